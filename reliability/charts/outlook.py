"""The charts of the advice itself: survival and cost with their bounds, and last year's forecasts."""

import math
from collections.abc import Sequence

import numpy as np
from django.utils.translation import gettext as _

from common.charts import Chart, Trace, line, points
from common.ragged import Floats, floats
from common.round_intervals import PERIOD_HOURS
from reliability.backtests import is_outside
from reliability.models.results import ComponentResult
from reliability.services.proposals import costs_are_money
from reliability.stats.outlook import Outlook


def survival_chart(result: ComponentResult, outlook: Outlook) -> Chart | None:
    if not (curves := outlook.survival):
        return None
    per, unit = _age_axis(result, curves["ages"][-1])
    ages = floats(curves["ages"]) / per
    traces = [line(_("Model"), ages, curves["model"])]
    if observed := curves.get("observed"):
        traces.append(line(_("Observed"), ages[: len(observed)], observed, "dot", shape="hv"))
    if result.interval:
        share = np.interp(result.interval / per, ages, curves["model"])
        traces.append(points(_("Interval"), [result.interval / per], [share], "star", size=13))
    traces.append(_band(ages, floats(curves["low"]), floats(curves["high"])))
    summary = _("The share of parts that reach each age. The model should follow the observed steps.")
    layout = {"yaxis": {"range": [0, 1.03], "tickformat": ".0%"}}
    return Chart(_("Survival"), summary, traces, _("Age (%(unit)s)") % {"unit": unit}, _("Share still working"), layout)


def expected_cost_chart(result: ComponentResult, outlook: Outlook, currency: str) -> Chart | None:
    if not result.failure_cost_rate:
        return None
    ages, marks = floats(outlook.costs["ages"]), [result.interval, result.present_interval, outlook.limit]
    shown = ages <= (1.5 * max(filter(None, marks), default=math.inf) if outlook.limit else 0.6 * ages[-1])
    per, unit = _age_axis(result, ages[shown].max(initial=0))
    factor, y_title = 100 / result.failure_cost_rate, _("Cost (running to failure = 100)")
    if costs_are_money(result) and result.yearly_use:
        factor, y_title = result.yearly_use, _("%(currency)s a year") % {"currency": currency}
    cost, high, low = (factor * (outlook.today - floats(outlook.costs[name])) for name in ("saving", "low", "high"))
    seen, left_alone = shown & (ages <= (outlook.limit or math.inf)), factor * result.failure_cost_rate
    traces = [
        line(_("Replacing at this age"), ages[seen] / per, cost[seen]),
        line(_("Running to failure"), [0, ages[shown].max(initial=0) / per], [left_alone] * 2, "dash"),
    ]
    marked = [(_("Suggested"), result.interval, "star"), (_("Present plan"), result.present_interval, "square")]
    heights = [(name, age, float(np.interp(age, ages, cost)), symbol) for name, age, symbol in marked if age]
    heights = heights[result.interval == result.present_interval :]
    traces += [points(name, [age / per], [height], symbol, size=13) for name, age, height, symbol in heights]
    if (beyond := shown & (ages >= ages[seen].max(initial=0))).sum() > 1:
        traces.append(line(_("Beyond the ages seen"), ages[beyond] / per, cost[beyond], "dot"))
    if (high > low).any():
        traces.append(_band(ages[shown] / per, low[shown], high[shown]))
    top = max([1.5 * left_alone, 1.5 * cost[shown].min(initial=cost[0]), *(1.15 * each[2] for each in heights)])
    summary = _("What changing every part at a given age would cost in the long run.")
    x_title = _("Age at replacement (%(unit)s)") % {"unit": unit}
    return Chart(_("Cost curve"), summary, traces, x_title, y_title, {"yaxis": {"range": [0, top]}})


def forecast_against_actual(results: Sequence[ComponentResult]) -> Chart | None:
    if not results:
        return None
    traces = []
    for name, outside, symbol in ((_("Inside the bounds"), False, "circle"), (_("Outside"), True, "x")):
        if rows := [each for each in results if is_outside(each) == outside]:
            trace = points(
                name, [each.forecast_failures for each in rows], [each.actual_failures for each in rows], symbol
            )
            traces.append(trace | {"text": [each.component.code for each in rows]})
    top = 1.05 * max(max(each.forecast_failures or 0, each.actual_failures or 0) for each in results)
    traces.append(line(_("As forecast"), [0, top], [0, top], "dash"))
    summary = _("One point for each type of part. Points near the line failed as often as was forecast.")
    return Chart(_("Forecast against actual failures"), summary, traces, _("Forecast"), _("Actual"))


def _age_axis(result: ComponentResult, longest: float) -> tuple[float, str]:
    """How many of the result's units make one on the axis, and that one's name."""
    if not result.by_calendar or longest < 10 * PERIOD_HOURS["days"]:
        return 1, result.unit
    in_months = longest > 10 * PERIOD_HOURS["months"]
    return (PERIOD_HOURS["months"], _("months")) if in_months else (PERIOD_HOURS["days"], _("days"))


def _band(ages: Floats, low: Floats, high: Floats) -> Trace:
    outline = line(_("Bounds"), np.append(ages, ages[::-1]), np.append(low, high[::-1]), width=0)
    return outline | {"fill": "toself", "fillcolor": "rgba(128, 128, 128, 0.22)", "hoverinfo": "skip"}
