from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from common.tables import FigureColumn, Table
from inventory.services.reorder import quantity_to_order
from tenants.tables.money import MoneyColumn


class QuantityColumn(FigureColumn):
    """Stock is counted, not estimated: every digit is shown."""

    def __init__(self, *args: Any, part: str = "part", **kwargs: Any) -> None:
        super().__init__(*args, unit_from=f"{part}__unit" if part else "unit", digits=12, **kwargs)

    def render(self, value: Any, record: Any) -> str:
        return super().render(round(value, 3), record)

    def value(self, value: Any) -> Decimal:
        """Without the trailing zeros, for 1.000 is a thousand to half of Europe's spreadsheets."""
        return Decimal(f"{Decimal(round(value, 3)).normalize():f}")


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
