"""The charts of a result: Weibull plot, cost curve and cumulative failures."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from django.utils.translation import gettext as _

from common.charts import Chart, Trace, line, points
from common.formatting import figure, percent
from common.ragged import Floats, floats, ints
from reliability.charts.axes import log_axis
from reliability.life_words import about_points
from reliability.models.results import Advice, AssetResult, ComponentResult, Trend
from reliability.notes import Note
from reliability.services.proposals import costs_are_money
from reliability.stats.codes import Reason
from reliability.stats.component_advice import Basis
from reliability.stats.cost_optimum import cost_rate
from reliability.stats.life_models import Family, LifeModel
from reliability.stats.lives import Lives
from reliability.stats.ranks import adjusted_ranks

MOST_POINTS = 1500
SHARES = (1e-5, 1e-4, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.632, 0.9, 0.99)


def weibull_plot(result: ComponentResult, sample: Lives) -> Chart | None:
    sample = sample.settled()
    age, failed = sample.age, sample.failed
    if not failed.any():
        return None
    ranks = adjusted_ranks(sample)
    height = _weibull_scale(ranks.probability)
    floor, top = height.min() - 0.8, max(height.max(), 0) + 0.6
    failures = points(_("Failures"), thinned(ranks.age), thinned(height))
    failures |= {"customdata": thinned(ranks.probability), "hovertemplate": "%{x:,.4~r}: %{customdata:.1%}"}
    traces = [failures]
    if result.shape and result.scale:
        ends = floats([age.min() / 1.5, age.max() * 1.5])
        fitted = line(_("Weibull fit"), ends, result.shape * np.log(ends / result.scale))
        traces.append(fitted | {"hoverinfo": "skip"})
    if result.life_model and (model := LifeModel.from_json(result.life_model)).family != Family.COMPETING:
        ages = np.geomspace(age.min() / 1.5, age.max() * 1.5, 100)
        name = _("Adopted model") if any(note["code"] == Note.ADOPTED for note in result.notes) else _("Model")
        with np.errstate(divide="ignore"):
            adopted = line(name, ages, np.log(model.cumulative_hazard(ages)), "dash")
        traces.append(adopted | {"hoverinfo": "skip"})
    if len(suspended := thinned(np.sort(age[~failed]))):
        marks = points(_("Suspensions"), suspended, np.full(len(suspended), floor), "triangle-up-open")
        traces.append(marks | {"hovertemplate": "%{x:,.4~r}"})
    ticks = {"tickvals": _weibull_scale(floats(SHARES)), "ticktext": [f"{figure(100 * share)}%" for share in SHARES]}
    summary = _(
        "Failures near the line mean that the fit describes them. Triangles mark lives that ended with no failure."
    )
    return Chart(
        _("Weibull plot"),
        about_points(summary, bool(sample.in_interval.any())),
        traces,
        _("Age (%(unit)s)") % {"unit": result.unit},
        _("Share failed"),
        {"xaxis": log_axis(age), "yaxis": {**ticks, "range": [floor - 0.3, top], "zeroline": False}},
    )


def cost_chart(result: ComponentResult, currency: str = "") -> Chart | None:
    """Of the plain fit or the stored model, taken as exact. None where the fit is in doubt, or there is none."""
    if result.advice == Advice.INVESTIGATE:
        return None
    if not result.failure_cost_rate or (curve := _cost_curve(result)) is None:
        return None
    rate, typical = curve
    in_money = costs_are_money(result)
    per = 10 ** max(0, math.floor(math.log10(typical)))
    factor = per if in_money else 100 / result.failure_cost_rate
    left_alone = factor * result.failure_cost_rate
    reach = 3 * result.interval if result.interval else 2 * typical
    ages = np.linspace(0, max(reach, 1.2 * (result.present_interval or 0)), 241)[1:]
    costs = factor * rate(ages)
    traces = [
        line(_("Replacing at this age"), ages, costs),
        line(_("Running to failure"), [0, ages[-1]], [left_alone] * 2, "dash"),
    ]
    marked = [
        (_("Suggested"), result.interval, result.cost_rate, "star"),
        (_("Present plan"), result.present_interval, result.present_cost_rate, "square"),
    ]
    known = [(name, age, factor * cost, symbol) for name, age, cost, symbol in marked if age and cost]
    traces += [points(name, [age], [cost], symbol, size=13) for name, age, cost, symbol in known]
    # Where parts fail early, the whole curve lies far above the cost of leaving them alone.
    top = max([1.6 * left_alone, 1.6 * np.nanmin(costs), *(1.15 * mark[2] for mark in known)])
    layout = {"yaxis": {"range": [0, top]}}
    summary = _("What changing every part at a given age would cost in the long run.")
    if result.interval and result.cost_rate and result.cost_rate < result.failure_cost_rate:
        summary = _("Changing parts at %(interval)s costs %(share)s less than running them to failure.") % {
            "interval": figure(result.interval, result.unit),
            "share": percent(1 - result.cost_rate / result.failure_cost_rate, 0),
        }
    elif result.reason_code == Reason.NO_WEAR_OUT:
        summary += " " + _("Wear-out is not shown, so a dip below the dashed line may be chance.")
    y_title = _("Cost (running to failure = 100)")
    if in_money:
        y_title = _("%(currency)s per %(use)s") % {"currency": currency, "use": figure(per, result.unit)}
    x_title = _("Age at replacement (%(unit)s)") % {"unit": result.unit}
    return Chart(_("Cost curve"), summary, traces, x_title, y_title, layout)


def cumulative_failures(result: AssetResult, exposures: Sequence[float]) -> Chart | None:
    if not (len(exposures) and result.exposure):
        return None
    at, count, end = np.sort(floats(exposures)), len(exposures), result.exposure
    x, y = [0, *thinned(at), max(end, at[-1])], [0, *thinned(np.arange(1.0, count + 1)), count]
    traces: list[Trace] = [
        line(_("Failures"), x, y, shape="hv"),
        line(_("At a steady rate"), [0, end], [0, result.failures], "dash"),
    ]
    if result.crow_shape and result.trend in (Trend.INCREASING, Trend.DECREASING) and not result.asset.is_group:
        grid = np.linspace(0, end, 100)
        traces.append(line(_("Fitted trend"), grid, result.failures * (grid / end) ** result.crow_shape, "dot"))
    return Chart(
        _("Cumulative failures"),
        _("Steps that grow steeper mean that failures come more often; steps that flatten, less often."),
        traces,
        _("Exposure (%(unit)s)") % {"unit": result.unit},
        _("Failures"),
    )


def _cost_curve(result: ComponentResult) -> tuple[Callable[[Floats], Floats], float] | None:
    """The curve, and an age typical of the lives."""
    shape, scale, preventive, failure = result.shape, result.scale, result.cost_preventive, result.cost_failure
    if result.life_model and preventive:
        basis = Basis.from_json(result.life_model, preventive)
        return basis.curve.rate, float(basis.model.age_at_hazard(1.0)[0])
    if not (shape and scale and preventive and failure):
        return None
    return lambda age: cost_rate(age, shape, scale, preventive, failure), scale


def _weibull_scale(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))


def thinned(values: Floats) -> Floats:
    """Evenly by rank, keeping both ends."""
    return values if len(values) <= MOST_POINTS else values[ints(np.linspace(0, len(values) - 1, MOST_POINTS))]
