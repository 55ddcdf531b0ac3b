"""The plots of the life studies, from their stored figures."""

import math
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from common.charts import Chart, Trace, line, points
from common.formatting import figure, percent
from common.ragged import Floats, floats
from reliability.charts.advice import SHARES
from reliability.charts.axes import log_axis
from reliability.life_words import FAMILIES, about_points
from reliability.stats.life_models import Family, LifeModel
from reliability.stats.life_study.regression import paper
from reliability.studies.registry import Json

BAND = "rgba(100, 116, 139, 0.2)"
# Plotly's template gives the colours by turn, and a second trace of one population must not take the next.
COLOURS = ("#0d9488", "#ea580c")


def of_fit(result: Json, fit: Json, data: Json, currency: str) -> list[Chart]:
    unit, name = data["unit"], FAMILIES[fit["model"]["family"]]
    ages, curves, x_title = fit["ages"], fit["curves"], _age_title(unit)
    bounds = _("%(confidence)s bounds") % {"confidence": percent(data["confidence"], 0)}

    def curve(key: str, factor: float = 1.0) -> list[Trace]:
        value, lower, upper = (factor * floats(curves[key][part]) for part in ("value", "lower", "upper"))
        return [line(name, ages, value), *_band(bounds, ages, lower, upper), *_suspensions(result, 0)]

    def framed(key: str) -> Json:
        top = 1.6 * np.nanmax(floats(curves[key]["value"]))
        return {"yaxis": {"range": [-0.04 * top, top], "exponentformat": "power"}}

    surviving = curve("reliability")
    about = _("The share of parts that reach each age. The Kaplan-Meier steps assume no distribution.")
    if falls := result.get("turnbull"):
        ends = np.column_stack([falls["start"], falls["age"]]).ravel()
        shares = np.repeat([1, *falls["survival"]], 2)[:-1]
        surviving.append(line(_("Turnbull"), [0, *ends], shares, "dash"))
        about = _(
            "The share of parts that reach each age. Turnbull's estimate assumes no distribution. Where it slopes, "
            "only its two ends are known."
        )
    if steps := result["kaplan_meier"]:
        x = [0, *steps["age"]]
        surviving.append(line(_("Kaplan-Meier"), x, [1, *steps["reliability"]], "dash", shape="hv"))
        limits = [*x, None, *x], [1, *steps["lower"], None, 1, *steps["upper"]]
        surviving.append(line(_("Its bounds"), *limits, "dot", shape="hv", width=1))
    per_use = _("per %(unit)s") % {"unit": unit} if unit else ""
    return [
        _probability_plot(result, fit, unit, bounds),
        Chart(
            _("Reliability"),
            about,
            surviving,
            x_title,
            _("Share surviving"),
            {"yaxis": {"tickformat": ".0%", "range": [-0.04, 1.02]}},
        ),
        Chart(
            _("Density"),
            _("The ages at which failures are commonest."),
            curve("density"),
            x_title,
            per_use,
            framed("density"),
        ),
        Chart(
            _("Hazard"),
            _("The failure rate of the parts that have reached each age. Only where it rises can a change by age pay."),
            curve("hazard"),
            x_title,
            per_use,
            framed("hazard"),
        ),
        *_cost_chart(fit, data, currency, curve),
    ]


def contours(sides: list[Json], unit: str, confidence: float) -> Chart:
    traces: list[Trace] = []
    for side, colour, dash, symbol in zip(sides, COLOURS, ("solid", "dash"), ("circle", "square"), strict=True):
        traces.append(line(side["side"], side["contour"]["scale"], side["contour"]["shape"], dash, color=colour))
        best = points(side["side"], side["scale"]["value"], side["shape"]["value"], symbol, color=colour)
        traces.append(best | {"showlegend": False})
    scales = floats([scale for side in sides for scale in side["contour"]["scale"] if scale])
    return Chart(
        _("Likelihood contours"),
        _(
            "Each curve holds its population's shape and scale with %(confidence)s confidence. Curves that lie apart "
            "show a difference; ones that overlap do not rule it out."
        )
        % {"confidence": percent(confidence, 0)},
        traces,
        _("Scale η (%(unit)s)") % {"unit": unit} if unit else _("Scale η"),
        _("Shape β"),
        {"xaxis": log_axis(scales)} if scales.max() > 5 * scales.min() else {},
    )


def two_on_paper(sides: list[Json], unit: str) -> Chart:
    heights = [paper(Family.WEIBULL, floats(side["points"]["share"])) for side in sides]
    floor, traces = min(height.min() for height in heights) - 0.8, []
    ages = floats([age for side in sides for age in (*side["points"]["age"], *side["suspended_at"])])
    ends = floats([ages.min() / 1.5, ages.max() * 1.5])
    styles = zip(sides, heights, COLOURS, ("solid", "dash"), ("circle", "square"), strict=True)
    for side, height, colour, dash, symbol in styles:
        model = LifeModel.weibull(side["shape"]["value"][0], side["scale"]["value"][0])
        fitted = model.values[0] * np.log(ends / model.values[1])
        marks = side["suspended_at"], [floor] * len(side["suspended_at"])
        traces += [
            _failures(side["side"], side, height, symbol, color=colour),
            line(side["side"], ends, fitted, dash, color=colour) | {"showlegend": False, "hoverinfo": "skip"},
            points(side["side"], *marks, "triangle-up-open", color=colour) | {"showlegend": False, "hoverinfo": "x"},
        ]
    top = max(0, *(height.max() for height in heights)) + 0.6
    return Chart(
        _("Weibull plot"),
        about_points(
            _(
                "The further right a line lies, the longer its parts last. Triangles mark lives that ended with no "
                "failure."
            ),
            any(side.get("in_intervals") for side in sides),
        ),
        traces,
        _age_title(unit),
        _("Share failed"),
        {"xaxis": log_axis(ages), "yaxis": _paper_axis(Family.WEIBULL, floor, top)},
    )


def _probability_plot(result: Json, fit: Json, unit: str, bounds: str) -> Chart:
    family, ages = fit["model"]["family"], floats(fit["plot_ages"])
    height = paper(family, floats(result["points"]["share"]))
    floor, top = height.min() - 0.6, max(height.max(), 0) + 0.6
    value, upper, lower = (
        paper(family, 1 - floats(fit["plot_reliability"][part])) for part in ("value", "lower", "upper")
    )
    traces = [
        line(FAMILIES[family], ages, value) | {"hoverinfo": "skip"},
        *_band(bounds, ages, lower, upper),
        *_suspensions(result, floor),
        _failures(_("Failures"), result, height, "circle", size=6),
    ]
    x_axis = {} if family == Family.NORMAL else log_axis(ages)
    return Chart(
        _("Probability plot"),
        about_points(
            _(
                "Failures near the line mean that the fit describes them. Triangles mark lives that ended with no "
                "failure."
            ),
            result.get("in_intervals", False),
        ),
        traces,
        _age_title(unit),
        _("Share failed"),
        {"xaxis": x_axis, "yaxis": _paper_axis(family, floor, top)},
    )


def _cost_chart(fit: Json, data: Json, currency: str, curve: Any) -> list[Chart]:
    best, unit, end = fit["optimum"], data["unit"], fit["ages"][-1]
    if not best["run_to_failure_rate"]:
        return []
    per = 10 ** max(0, math.floor(math.log10(end)))
    factor, y_title = 100 / best["run_to_failure_rate"], _("Cost (running to failure = 100)")
    if data["costs"]["in_money"]:
        factor, y_title = per, _("%(currency)s per %(use)s") % {"currency": currency, "use": figure(per, unit)}
    left_alone = factor * best["run_to_failure_rate"]
    top = 1.6 * max(left_alone, factor * (fit["curves"]["cost"]["value"][-1] or 0))
    traces = [*curve("cost", factor), line(_("Running to failure"), [0, end], [left_alone] * 2, "dash")]
    if best["interval"] and best["interval"] <= end:
        traces.append(points(_("Cheapest"), [best["interval"]], [factor * best["cost_rate"]], "star", size=13))
    if present := data["costs"]["present_interval"]:
        traces.append(line(_("Present plan"), [present] * 2, [0, top], "dot"))
    summary = _("What changing every part at a given age would cost in the long run.")
    return [
        Chart(_("Cost curve"), summary, traces, _age_title(unit), y_title, {"yaxis": {"range": [-0.04 * top, top]}})
    ]


def _failures(name: str, plotted: Json, height: Floats, symbol: str, **style: Any) -> Trace:
    hover = {"customdata": plotted["points"]["share"], "hovertemplate": "%{x:,.4~r}: %{customdata:.1%}"}
    return points(name, plotted["points"]["age"], height, symbol, **style) | hover


def _band(name: str, ages: Any, lower: Floats, upper: Floats) -> list[Trace]:
    known = np.isfinite(lower) & np.isfinite(upper)
    x, y = floats(ages)[known], [*lower[known], *upper[known][::-1]]
    outline = line(name, [*x, *x[::-1]], y, width=0) | {"fill": "toself", "fillcolor": BAND, "hoverinfo": "skip"}
    return [outline] if known.any() else []


def _suspensions(result: Json, height: float) -> list[Trace]:
    ages = result["suspended_at"]
    return (
        [points(_("Suspensions"), ages, [height] * len(ages), "triangle-up-open") | {"hoverinfo": "x"}] if ages else []
    )


def _paper_axis(family: str, floor: float, top: float) -> Json:
    ticks = {"tickvals": paper(family, floats(SHARES)), "ticktext": [f"{figure(100 * share)}%" for share in SHARES]}
    return {**ticks, "range": [floor - 0.3, top], "zeroline": False}


def _age_title(unit: str) -> str:
    return _("Age (%(unit)s)") % {"unit": unit} if unit else _("Age")
