import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from inventory.tables.stock import QuantityColumn
from tenants.tables.money import MoneyColumn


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
