import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import FigureColumn, Table
from reliability.charts.ram import absence_kinds
from reliability.fleet.ram import Line
from reliability.models.ram import RamSettings
from reliability.models.results import Trend
from reliability.tables.columns import Computed, LabelColumn, ShareColumn
from reliability.tables.meanings import UNITS


def _unit_url(record: Line) -> str | None:
    return link("asset-detail", record.asset) if record.asset else None


class LineTable(Computed):
    meanings = UNITS
    code = tables.Column(_("Unit"), linkify=_unit_url)
    unit = tables.Column(_("Unit of measure"), visible=False)
    exposure = FigureColumn(_("Exposure"), unit_from="unit")
    failures = FigureColumn(_("Failures"))
    incidents = FigureColumn(_("Incidents"), visible=False)
    laplace_z = FigureColumn(_("Laplace z"), visible=False)
    trend = LabelColumn(_("Trend"), Trend.choices)
    mtbf = FigureColumn(_("MTBF"), unit_from="unit")
    mtbf_lower = FigureColumn(_("MTBF, lower bound"), unit_from="unit")
    incident_mtbf = FigureColumn(_("MTBF of incidents"), visible=False)
    mttr = FigureColumn(_("MTTR (h)"))
    mwt = FigureColumn(_("Mean waiting (h)"))
    inherent = ShareColumn(_("Inherent availability"), places=2)
    availability = ShareColumn(_("With waiting"), places=2)
    operational = ShareColumn(_("Operational availability"), places=2)
    out_of_service = FigureColumn(_("Out of service (h)"), visible=False)
    use_lost = FigureColumn(_("Use not run"), visible=False)
    operational_by_use = FigureColumn(_("Share of use run"), visible=False)


class DayTable(Computed):
    day = tables.Column(_("Day"))
    mean = FigureColumn(_("Mean units available"))
    lowest = FigureColumn(_("Fewest units available"))
    in_fleet = FigureColumn(_("Units under observation"))


class AbsenceTable(Computed):
    code = tables.Column(_("Unit"))
    kind = tables.Column(_("Kind"))
    start = tables.Column(_("Start"))
    end = tables.Column(_("End"))

    def render_kind(self, value: str) -> str:
        return str(absence_kinds()[value])


class RamSettingsTable(Table):
    asset = tables.Column(
        _("Fleet, site or unit"), empty_values=(), linkify=lambda record: link("ramsettings-edit", record.pk)
    )
    units_needed = FigureColumn(_("Units that service needs"))
    recipients = tables.Column(_("E-mailed monthly to"), orderable=False)
    next_month = tables.DateColumn("F Y", verbose_name=_("Next month to report"))

    class Meta(Table.Meta):
        empty_text = _("None yet. Add them to say how many units service needs, and who gets the monthly report.")

    def render_asset(self, record: RamSettings) -> str:
        return str(record)

    def render_recipients(self, record: RamSettings) -> str:
        return ", ".join(str(member) for member in record.recipients.all())
