import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from assets.tables.tree import AssetColumn
from common.tables import FigureColumn, Table
from reliability.tables.columns import ScoreColumn, ShareColumn, link_column


class ShiftTable(Table):
    """The headings are ones that the import knows."""

    time = tables.DateTimeColumn(verbose_name=_("Shift start"), linkify=True)
    asset = AssetColumn()
    shift = tables.Column(_("Shift"))
    product = tables.Column(_("Product"))
    planned_minutes = FigureColumn(_("Planned (min)"))
    breakdown_minutes = FigureColumn(_("Breakdowns (min)"))
    setup_minutes = FigureColumn(_("Set-up (min)"))
    minor_stop_minutes = FigureColumn(_("Minor stops (min)"))
    ideal_cycle_seconds = FigureColumn(_("Ideal cycle (s)"))
    total_count = FigureColumn(_("Pieces made"))
    rejects = FigureColumn(_("Rejects"))
    startup_rejects = FigureColumn(_("Start-up rejects"))
    voided_at = tables.DateColumn(verbose_name=_("Voided"))

    class Meta(Table.Meta):
        empty_text = _("None yet. Record a shift, or import a file of shifts.")


class OeeTable(Table):
    asset = link_column(_("Asset"), "asset-detail", "asset_id")
    start = tables.DateColumn(verbose_name=_("From"))
    oee = ShareColumn(_("OEE"))
    availability = ShareColumn(_("Availability"))
    performance = ShareColumn(_("Performance"))
    quality = ShareColumn(_("Quality"))
    planned = ScoreColumn(_("Planned (h)"))
    breakdowns = ScoreColumn(_("Breakdowns (h)"))
    setup = ScoreColumn(_("Set-up (h)"))
    minor_stops = ScoreColumn(_("Minor stops (h)"))
    reduced_speed = ScoreColumn(_("Reduced speed (h)"))
    rejects = ScoreColumn(_("Rejects (h)"))
    startup_rejects = ScoreColumn(_("Start-up rejects (h)"))
