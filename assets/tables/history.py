import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.tables import FigureColumn, Table


class MeterTable(Table):
    meter = tables.Column(_("Meter"), accessor="pk", linkify=True, order_by="asset__code")
    last_value = FigureColumn(_("Last reading"), unit_from="unit", digits=9)
    last_time = tables.DateTimeColumn(verbose_name=_("Read at"))
    total = FigureColumn(_("Total use"), unit_from="unit", digits=9)
    is_clock = tables.BooleanColumn(verbose_name=_("Measures age"))
    stale = tables.Column(_("Status"))

    def render_stale(self, value: bool) -> str:
        return format_html('<span class="badge text-bg-warning">{}</span>', _("Stale")) if value else "—"

    def value_stale(self, value: bool) -> str:
        return str(_("Stale")) if value else ""

    def value_meter(self, record: object) -> str:
        return str(record)

    def render_meter(self, record: object) -> str:
        return str(record)


class ReadingTable(Table):
    time = tables.DateTimeColumn(verbose_name=_("Read at"), linkify=True)
    asset = AssetColumn("meter__asset")
    value = FigureColumn(_("Value"), unit_from="meter__unit", digits=9)
    unit = tables.Column(_("Unit of measure"), accessor="meter__unit", visible=False)
    total = FigureColumn(_("Total use"), unit_from="meter__unit", digits=9)
    kind = tables.Column(_("Kind"))
    status = tables.Column(_("Status"), orderable=False)
    voided_at = tables.DateColumn(verbose_name=_("Voided"))


class HeldReadingTable(Table):
    time = tables.DateTimeColumn(verbose_name=_("Read at"), linkify=True)
    asset = AssetColumn("meter__asset")
    value = FigureColumn(_("Value"), unit_from="meter__unit", digits=9)
    held_reason = tables.Column(_("Held because"))


class PeriodTable(Table):
    start = tables.DateTimeColumn(verbose_name=_("Start"), linkify=True)
    end = tables.DateTimeColumn(verbose_name=_("End"))
    asset = AssetColumn()
    kind = tables.Column(_("Kind"))
    reason = tables.Column(_("Reason"))
    voided_at = tables.DateColumn(verbose_name=_("Voided"))


class RenewalTable(Table):
    time = tables.DateTimeColumn(verbose_name=_("Replaced at"), linkify=True)
    asset = AssetColumn(verbose_name=_("Position"))
    age = FigureColumn(_("Age of the part fitted"))
    reason = tables.Column(_("Reason"))
    reference = tables.Column(_("Reference"), visible=False)
    voided_at = tables.DateColumn(verbose_name=_("Voided"))
