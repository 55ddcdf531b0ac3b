"""Tables of the fleet studies. Most hold computed rows, which come in their own order."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.formatting import percent
from common.links import link
from common.tables import FigureColumn, Table
from reliability.charts.diagram_layout import chance
from reliability.charts.fleet import absence_kinds
from reliability.fleet.pareto import STEPS_DOWN, Bar, By
from reliability.fleet.ram import Line
from reliability.fleet.scenarios import Effect, describe_change, selection_of
from reliability.models.ram import RamSettings
from reliability.models.results import Trend
from reliability.models.scenarios import Scenario
from reliability.tables.advice import MoneyColumn, ShareColumn
from reliability.tables.meanings import UNITS


class Computed(Table):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, orderable=False, **kwargs)


class AvailabilityColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return percent(value, 2)


class ChanceColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return chance(value)


class BarTable(Computed):
    label = tables.Column(_("Name"))
    value = FigureColumn(_("Total"))
    share = ShareColumn(_("Share"))
    cumulative = ShareColumn(_("Cumulative share"))
    failures = FigureColumn(_("Failures"), linkify=lambda record: link("pareto-failures", **record.query))
    unknown = FigureColumn(_("Failures without this figure"))

    def __init__(self, *args: Any, by: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.splits_further = by not in (*STEPS_DOWN, By.ASSET)

    def render_label(self, record: Bar) -> str:
        route = "pareto" if record.goes_deeper or self.splits_further else "pareto-failures"
        query = record.query | ({"by": By.BREAKDOWN.value} if self.splits_further else {})
        return format_html('<a href="{}">{}</a>', link(route, **query), record.label)

    def value_label(self, value: str) -> str:
        return value


class ScenarioTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    asset = tables.Column(_("Fleet, site or unit"), default=_("All units"))
    since = tables.DateColumn(verbose_name=_("From"))
    until = tables.DateColumn(verbose_name=_("Until"))
    action_count = FigureColumn(_("Actions"))

    class Meta(Table.Meta):
        empty_text = _("No scenario yet. Add one, then choose actions on the components that fail most.")


class EffectTable(Computed):
    what = tables.Column(_("Action"), empty_values=())
    description = tables.Column(_("What is done"), "action__description", visible=False)
    failures_before = FigureColumn(_("Failures on record"))
    rate_before = FigureColumn(_("Rate per million"))
    failures_after = FigureColumn(_("With the action"))
    failure_cost = MoneyColumn(_("Cost of a failure"))
    yearly_saving = MoneyColumn(_("Yearly saving"))
    investment = MoneyColumn(_("Investment"), "action__investment")
    payback_years = FigureColumn(_("Payback (years)"), digits=2)
    next = tables.TemplateColumn(
        template_name="reliability/fleet/action_links.html", verbose_name=_("Next"), exclude_from_export=True
    )

    class Meta(Table.Meta):
        empty_text = _("No action yet. The Pareto shows which components fail most.")

    def __init__(self, *args: Any, unit: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.unit = unit

    def render_what(self, record: Effect) -> str:
        note = '{}<br><span class="small fw-normal text-body-secondary">{}</span>'
        return format_html(note, self.value_what(record), record.action.description)

    def value_what(self, record: Effect) -> str:
        return describe_change(record.action, self.unit)


class OutcomeTable(Computed):
    scenario = tables.Column(_("Scenario"), linkify=True)
    records = tables.Column(_("Records"), "scenario")
    failures_before = FigureColumn(_("Failures on record"))
    failures_after = FigureColumn(_("With the actions"), digits=4)
    unit = tables.Column(_("Unit of measure"), visible=False)
    mtbf_before = FigureColumn(_("MTBF on record"), unit_from="unit")
    mtbf_after = FigureColumn(_("MTBF with the actions"), unit_from="unit")
    mtbf_gain = ShareColumn(_("MTBF gain"))
    yearly_saving = MoneyColumn(_("Yearly saving"))
    investment = MoneyColumn(_("Investment"))
    payback_years = FigureColumn(_("Payback (years)"), digits=2)

    class Meta(Table.Meta):
        empty_text = _("No scenario yet. Add one, then choose actions on the components that fail most.")

    def render_records(self, value: Scenario) -> str:
        return str(selection_of(value))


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
    trend = tables.Column(_("Trend"))
    mtbf = FigureColumn(_("MTBF"), unit_from="unit")
    mtbf_lower = FigureColumn(_("MTBF, lower bound"), unit_from="unit")
    incident_mtbf = FigureColumn(_("MTBF of incidents"), visible=False)
    mttr = FigureColumn(_("MTTR (h)"))
    mwt = FigureColumn(_("Mean waiting (h)"))
    inherent = AvailabilityColumn(_("Inherent availability"))
    availability = AvailabilityColumn(_("With waiting"))
    operational = AvailabilityColumn(_("Operational availability"))
    out_of_service = FigureColumn(_("Out of service (h)"), visible=False)
    use_lost = FigureColumn(_("Use not run"), visible=False)
    operational_by_use = FigureColumn(_("Share of use run"), visible=False)

    def render_trend(self, value: str) -> str:
        return str(Trend(value).label)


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

    def render_asset(self, record: RamSettings) -> str:
        return str(record)

    def render_recipients(self, record: RamSettings) -> str:
        return ", ".join(str(member) for member in record.recipients.all())


class DiagramTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    model = tables.Column(_("Asset model"), linkify=True)
    mission = FigureColumn(_("Mission length"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("No diagram yet. Add one for an asset model, then give it parts and groups.")


class BlockTable(Computed):
    name = tables.Column(_("Block"), "block")
    group = tables.Column(_("In the group"), "block__parent")
    copies = FigureColumn(_("Copies"), "block__copies")
    basis = tables.Column(_("Basis"))
    reliability = ChanceColumn(_("Reliability of one"))
    gain = FigureColumn(_("Gain if it never failed"))
