import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import Table
from inventory.models.purchases import PurchaseOrder
from inventory.tables.stock import QuantityColumn
from tenants.tables.money import MoneyColumn


class PurchaseTable(Table):
    number = tables.Column(_("Number"), linkify=True)
    supplier = tables.Column(_("Supplier"), accessor="supplier__name")
    store = tables.Column(_("Store"), accessor="store__code")
    state = tables.Column(_("State"))
    ordered_on = tables.DateColumn(verbose_name=_("Ordered"))
    expected_on = tables.DateColumn(verbose_name=_("Expected"))
    total = MoneyColumn(_("Total"), orderable=False)
    reference = tables.Column(_("Reference"))

    def render_number(self, record: PurchaseOrder) -> str:
        return str(record)

    def value_number(self, value: int) -> int:
        return value


class LineTable(Table):
    part = tables.Column(_("Part"), linkify=True)
    supplier_code = tables.Column(_("Supplier's code"), accessor="part__supplier_code")
    quantity = QuantityColumn(_("Quantity"))
    received = QuantityColumn(_("Received"))
    unit_price = MoneyColumn(_("Unit price"))
    amount = MoneyColumn(_("Amount"))
    edit = tables.Column("", empty_values=(), linkify=lambda record: link("purchaseline-edit", record.pk))
    remove = tables.Column("", empty_values=(), linkify=lambda record: link("purchaseline-delete", record.pk))

    def render_edit(self) -> str:
        return str(_("Edit"))

    def render_remove(self) -> str:
        return str(_("Remove"))
