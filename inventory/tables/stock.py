from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from common.formatting import exact_money
from common.links import link
from common.tables import FigureColumn, Table
from inventory.models.purchases import PurchaseOrder
from inventory.services.reorder import quantity_to_order
from tenants.scoping import current_organisation


class QuantityColumn(FigureColumn):
    """Stock is counted, not estimated: every digit is shown."""

    def __init__(self, *args: Any, part: str = "part", **kwargs: Any) -> None:
        super().__init__(*args, unit_from=f"{part}__unit" if part else "unit", digits=12, **kwargs)

    def render(self, value: Any, record: Any) -> str:
        return super().render(round(value, 3), record)

    def value(self, value: Any) -> Decimal:
        """Without the trailing zeros, for 1.000 is a thousand to half of Europe's spreadsheets."""
        return Decimal(f"{Decimal(round(value, 3)).normalize():f}")


class MoneyColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return exact_money(value, current_organisation().currency)


class CodedTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))


class StoreTable(CodedTable):
    is_active = tables.BooleanColumn(verbose_name=_("In use"))


class SupplierTable(CodedTable):
    email = tables.Column(_("E-mail address"))
    phone = tables.Column(_("Telephone"))
    address = tables.Column(_("Address"), visible=False)
    is_active = tables.BooleanColumn(verbose_name=_("In use"))


class PartTable(CodedTable):
    on_hand = QuantityColumn(_("On hand"), part="")
    unit = tables.Column(_("Unit of measure"), visible=False)
    price = MoneyColumn(_("Price"))
    lead_time_days = FigureColumn(_("Lead time (days)"))
    supplier = tables.Column(_("Supplier"), accessor="supplier__name")
    supplier_code = tables.Column(_("Supplier's code"), visible=False)
    component = tables.Column(_("Component type"), accessor="component__code")
    is_active = tables.BooleanColumn(verbose_name=_("In use"), visible=False)


class LevelTable(Table):
    part = tables.Column(_("Part"), linkify=lambda record: record.get_absolute_url(), order_by="part__code")
    store = tables.Column(_("Store"), accessor="store__code", linkify=lambda record: record.get_absolute_url())
    bin = tables.Column(_("Bin"))
    unit = tables.Column(_("Unit of measure"), accessor="part__unit", visible=False)
    on_hand = QuantityColumn(_("On hand"))
    reserved = QuantityColumn(_("Reserved"))
    available = QuantityColumn(_("Available"), orderable=False)
    on_order = QuantityColumn(_("On order"))
    reorder_point = QuantityColumn(_("Reorder point"))
    value = MoneyColumn(_("Value"), orderable=False)


class ReorderTable(LevelTable):
    drafted = QuantityColumn(_("In drafts"))
    to_order = QuantityColumn(_("To order"), empty_values=(), orderable=False)
    supplier = tables.Column(_("Supplier"), accessor="part__supplier__name")

    class Meta(Table.Meta):
        exclude = ["bin", "value", "available"]
        empty_text = _("Nothing needs ordering.")

    def value_to_order(self, record: Any, column: QuantityColumn) -> Decimal:
        return column.value(quantity_to_order(record))

    def render_to_order(self, record: Any, column: QuantityColumn) -> str:
        return column.render(quantity_to_order(record), record)


class AtLevelTable(Table):
    part = tables.Column(
        _("Part"),
        accessor="level__part",
        linkify=lambda record: record.get_absolute_url(),
        order_by="level__part__code",
    )
    store = tables.Column(_("Store"), accessor="level__store__code")


class EntryTable(AtLevelTable):
    created_at = tables.DateTimeColumn(verbose_name=_("Time"))
    kind = tables.Column(_("Kind"))
    change = QuantityColumn(pgettext_lazy("of a quantity", "Change"), part="level__part")
    balance = QuantityColumn(_("Balance"), part="level__part")
    unit_cost = MoneyColumn(_("Unit cost"), visible=False)
    value = MoneyColumn(_("Value"), orderable=False)
    cause = tables.Column(_("For"), orderable=False)
    note = tables.Column(_("Note"))
    user = tables.Column(_("By"), order_by="user__username")


class ReservationTable(AtLevelTable):
    purpose = tables.Column(_("For"))
    quantity = QuantityColumn(_("Reserved"), part="level__part")
    held = QuantityColumn(_("Set aside"), part="level__part")
    missing = QuantityColumn(_("Missing"), part="level__part", orderable=False)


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
