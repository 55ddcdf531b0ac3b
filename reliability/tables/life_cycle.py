import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from reliability.tables.columns import LabelColumn, MoneyColumn, ShareColumn, link_column
from reliability.tables.meanings import LIFE_CYCLE, UNITS

DECISIONS = {
    "replace": _("Replace"),
    "repair": _("Keep repairing for now"),
    "keep": _("Keep"),
    "unknown": _("Cannot be told"),
}


class AppraisalTable(Table):
    meanings = LIFE_CYCLE
    asset = link_column(_("Asset"), "lifecycle-detail", "id")
    total = MoneyColumn(_("Life-cycle cost"))
    annual = MoneyColumn(_("For each year"))
    decision = LabelColumn(_("Decision"), DECISIONS.items())
    reason = tables.Column(_("Why"))

    class Meta(Table.Meta):
        empty_text = _("No asset has its costs yet. Enter what one cost to buy, and what it costs to run and to fail.")


class RisingTable(Table):
    meanings = UNITS
    asset = tables.Column(_("Asset"), linkify=lambda record: record["url"])
    failures = FigureColumn(_("Failures"))
    mtbf = FigureColumn(_("MTBF"), unit_from="unit")
    current_mtbf = FigureColumn(_("Current MTBF"), unit_from="unit")


class PartsTable(Table):
    part = tables.Column(_("Cost"))
    amount = MoneyColumn(_("Present value"))
    share = ShareColumn(_("Share"))


class YearsTable(Table):
    year = FigureColumn(_("Year from now"))
    failures = FigureColumn(_("Expected failures"))
    keeping = MoneyColumn(_("Keeping it"))
    new = MoneyColumn(_("A new one"))
