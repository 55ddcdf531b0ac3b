import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.tables import FigureColumn, Table


class MeterTable(Table):
    meter = tables.Column(_("Meter"), accessor="pk", linkify=True, order_by="asset__code")
    last_value = FigureColumn(_("Last reading"), unit_from="unit", digits=9)
    last_time = tables.DateTimeColumn(verbose_name=_("Read at"))
    is_clock = tables.BooleanColumn(verbose_name=_("Measures age"))

    def render_meter(self, record: object) -> str:
        return str(record)


class ReadingTable(Table):
    time = tables.DateTimeColumn(verbose_name=_("Read at"), linkify=True)
    asset = AssetColumn("meter__asset")
    value = FigureColumn(_("Value"), digits=9)
    unit = tables.Column(_("Unit of measure"), accessor="meter__unit")
    voided_at = tables.DateColumn(verbose_name=_("Voided"))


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
    voided_at = tables.DateColumn(verbose_name=_("Voided"))
