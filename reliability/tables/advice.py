"""The stored results of components, units and positions."""

from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from reliability import backtests, reasons
from reliability.models.results import Advice, AssetResult, ComponentResult
from reliability.tables.columns import Computed, LabelColumn, MoneyColumn, ScoreColumn, ShareColumn, with_note
from reliability.tables.meanings import LIVES, POSITIONS, SAVING, UNITS


def _use(label: Any, accessor: str) -> FigureColumn:
    return FigureColumn(label, accessor, unit_from="unit")


class IntervalColumn(FigureColumn):
    """In weeks or months where the row's ages are calendar time."""

    def render(self, value: Any, record: Any) -> str:
        return reasons.age_words(record["result"] if isinstance(record, dict) else record, value)


class ComponentTable(Table):
    meanings = LIVES | SAVING | {"repeats": UNITS["repeats"]}
    component = tables.Column(
        _("Component"), linkify=lambda record: record.get_absolute_url(), order_by=("component__code", "mode")
    )
    mode = tables.Column(_("Failure mode"), default=_("All modes"))
    failures = FigureColumn(_("Failures"), "failures")
    repeats = FigureColumn(_("Rework"), "repeats")
    suspensions = FigureColumn(_("Suspensions"), "suspensions")
    shape = FigureColumn(_("Shape β"), "shape")
    scale = _use(_("Scale η"), "scale")
    advice = tables.Column(_("Advice"))
    interval = IntervalColumn(_("Interval"), "interval")
    unit = tables.Column(_("Unit of measure"), visible=False)
    yearly_saving = MoneyColumn(_("Yearly saving"), "yearly_saving")

    class Meta(Table.Meta):
        empty_text = _("No results yet. They need failures that name a component.")


class ModeTable(ComponentTable):
    mode = tables.Column(_("Failure mode"), linkify=lambda record: record.get_absolute_url())

    class Meta(ComponentTable.Meta):
        exclude = ("component", "yearly_saving", "repeats")
        sequence = ("mode", "...")


class GroupTable(Computed):
    name = tables.Column(_("Where"), default=_("All other units"))
    positions = FigureColumn(_("Positions"), "positions")
    failures = FigureColumn(_("Failures"), "failures")
    advice = LabelColumn(_("Advice"), Advice.choices)
    present_interval = IntervalColumn(_("Present plan"), "present_interval")
    interval = IntervalColumn(_("Interval"), "interval")
    yearly_saving = MoneyColumn(_("Yearly saving"), "yearly_saving")


class BacktestTable(Table):
    component = tables.Column(
        _("Component"), linkify=lambda record: record.get_absolute_url(), order_by="component__code"
    )
    forecast_failures = ScoreColumn(_("Forecast"), "forecast_failures", places=1)
    bounds = tables.Column(_("Bounds"), empty_values=(), orderable=False)
    actual_failures = FigureColumn(_("Actual"), "actual_failures")
    check = tables.Column(_("Check"), empty_values=(), orderable=False)

    class Meta(Table.Meta):
        empty_text = _("The check needs two years of records on a part, and 5 failures before the last year.")

    def render_bounds(self, record: ComponentResult) -> str:
        return backtests.bounds(record)

    def render_check(self, record: ComponentResult) -> str:
        style = "warning" if backtests.is_outside(record) else "success"
        return format_html('<span class="badge text-bg-{}">{}</span>', style, self.value_check(record))

    def value_check(self, record: ComponentResult) -> str:
        return gettext("Outside") if backtests.is_outside(record) else gettext("Inside the bounds")


class UnitTable(Table):
    meanings = UNITS
    asset = tables.Column(_("Unit"), linkify=True, order_by="asset__code")
    failures = FigureColumn(_("Failures"), "failures")
    repeats = FigureColumn(_("Rework"), "repeats")
    exposure = _use(_("Exposure"), "exposure")
    mtbf = _use(_("MTBF"), "mtbf")
    current_mtbf = _use(_("Current MTBF"), "current_mtbf")
    unit = tables.Column(_("Unit of measure"), visible=False)
    laplace_z = ScoreColumn(_("Laplace z"), "laplace_z")
    trend = tables.Column(_("Trend"))
    availability = ShareColumn(_("Availability"), "availability")
    advice = tables.Column(_("Advice"))

    class Meta(Table.Meta):
        empty_text = _("No results yet. They appear a few minutes after the first units are recorded.")

    def render_trend(self, value: str, record: AssetResult) -> str:
        if not record.alert:
            return value
        return format_html('<span>{} <span class="badge text-bg-danger">{}</span></span>', value, gettext("Alert"))

    def value_trend(self, value: str) -> str:
        return value


class PositionTable(Table):
    meanings = POSITIONS
    asset = tables.Column(_("Position"), linkify=True, order_by="asset__code")
    advice = tables.Column(_("Advice"))
    interval = IntervalColumn(_("Interval"), "interval")
    age = FigureColumn(_("Age"), "age", unit_from="unit", empty_values=())
    due_on = tables.Column(_("Due"))
    unit = tables.Column(_("Unit of measure"), visible=False)

    class Meta(Table.Meta):
        empty_text = _("None yet. Positions come from an asset model's breakdown, or from failures that name a part.")

    def render_advice(self, value: str, record: AssetResult) -> str:
        return value if record.interval else with_note(value, reasons.reason(record))

    def value_advice(self, value: str) -> str:
        return value
