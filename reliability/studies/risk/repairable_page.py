from datetime import datetime
from typing import Any

import numpy as np
from django.http import HttpRequest
from django.utils.translation import gettext as _

from common.charts import Chart, line, points
from common.formatting import figure, percent
from common.ragged import floats
from common.validation import moment
from reliability.charts.axes import log_axis
from reliability.models.results import Trend
from reliability.models.studies import Study
from reliability.stats.laplace import MIN_FAILURES
from reliability.studies.registry import Json
from reliability.studies.risk.sections import Section, page
from reliability.studies.risk.subjects import others_note
from reliability.tables.risk_studies import ChangeTable, CumulativeTable, StudiedUnitTable, TrendTestTable


def context(request: HttpRequest, study: Study) -> dict[str, Any]:
    data: Json = study.data or {}
    result: Json = study.result or {}
    units = sorted(result["units"], key=lambda row: -row["failures"] / row["exposure"])
    sections = [
        Section("mcf", _("How the failures add up"), charts=_charts(data, result), table=_cumulative(result)),
        _tests(result),
        _change(study.inputs, data, result["change"]),
        Section(
            "units",
            _("Each unit, the highest failure rate first"),
            table=StudiedUnitTable([row | {"unit": data["unit"]} for row in units], prefix="units-"),
        ),
    ]
    return page(request, [_trend(data, result), *_forecast(study.inputs, data, result)], sections, _notes(data))


def _trend(data: Json, result: Json) -> str:
    text = {
        Trend.INCREASING: _("Failures are coming more often: %(failures)s in %(exposure)s, crowded towards the end."),
        Trend.DECREASING: _("Failures are becoming rarer: %(failures)s in %(exposure)s, crowded towards the start."),
        Trend.CONSTANT: _("No change in the failure rate shows in these %(failures)s failures over %(exposure)s."),
        Trend.TOO_FEW_DATA: _(
            "A trend takes %(least)s failures to judge, and %(failures)s are on record. Import older failures, or "
            "study the whole fleet."
        ),
    }[Trend(result["trend"])]
    exposure = figure(result["exposure"], data["unit"])
    return text % {"failures": figure(result["failures"]), "exposure": exposure, "least": MIN_FAILURES}


def _forecast(inputs: Json, data: Json, result: Json) -> list[str]:
    if not result["ahead"]:
        return [_("There is no forecast, because none of these is in use.")]
    if not result["failures"]:
        return []
    forecast = result["forecast"]
    text = _(
        "Expect about %(expected)s failures in the %(days)s days after the records end (%(use)s of use in all): from "
        "%(low)s to %(high)s, with %(confidence)s confidence."
    ) % {
        **{name: figure(value, digits=2) for name, value in forecast.items()},
        "days": figure(inputs["days"]),
        "use": figure(result["ahead"], data["unit"]),
        "confidence": percent(data["confidence"], 0),
    }
    if forecast == result["steady_forecast"]:
        return [text]
    steady = _("That follows the trend. At the average rate so far it would be %(expected)s.")
    return [text, steady % {"expected": figure(result["steady_forecast"]["expected"], digits=2)}]


def _charts(data: Json, result: Json) -> list[Chart]:
    mcf, duane, exposure = result["mcf"], result["duane"], _("Exposure (%(unit)s)") % {"unit": data["unit"]}
    if not mcf["time"]:
        return []
    traces = [line(_("Failures for each unit"), [0, *mcf["time"]], [0, *mcf["mean"]], shape="hv")]
    if any(mcf["lower"]):
        level = {"confidence": percent(data["confidence"], 0)}
        traces += [
            line(_("Upper %(confidence)s bound") % level, mcf["time"], mcf["upper"], "dash", shape="hv", width=1),
            line(_("Lower %(confidence)s bound") % level, mcf["time"], mcf["lower"], "dot", shape="hv", width=1),
        ]
    summary = _("A straight line is a steady rate. One that bends upwards is getting worse.")
    charts = [Chart(_("Mean cumulative function"), summary, traces, exposure, _("Failures for each unit"))]
    if duane:
        ends = floats([duane["time"][0], duane["time"][-1]])
        fitted = line(_("Duane's line"), ends, np.exp(duane["intercept"] + duane["slope"] * np.log(ends)))
        summary = _("The slope is %(slope)s. Above 0 the units are improving, and below 0 they are getting worse.")
        charts.append(
            Chart(
                _("Duane plot"),
                summary % {"slope": figure(duane["slope"], digits=2)},
                [points(_("At each failure"), duane["time"], duane["mtbf"], size=5), fitted],
                exposure,
                _("MTBF so far (%(unit)s)") % {"unit": data["unit"]},
                {"xaxis": log_axis(ends), "yaxis": {"type": "log"}},
            )
        )
    return charts


def _cumulative(result: Json) -> CumulativeTable:
    mcf = result["mcf"]
    return CumulativeTable([dict(zip(mcf, row, strict=True)) for row in zip(*mcf.values(), strict=True)])


def _tests(result: Json) -> Section:
    about = {
        "laplace": (_("Laplace"), _("A rate that drifts steadily")),
        "military_handbook": (_("MIL-HDBK-189"), _("A rate that changes most at the start")),
        "lewis_robinson": (_("Lewis-Robinson"), _("A drift, even where failures come in bursts or at regular gaps")),
    }
    tests = result["tests"]
    rows = [{**tests[name], "test": test, "finds": finds} for name, (test, finds) in about.items()]
    sentences = []
    if result["trend"] in (Trend.INCREASING, Trend.DECREASING) and tests["lewis_robinson"]["trend"] == Trend.CONSTANT:
        sentences = [_("Lewis-Robinson does not confirm the trend: failures that come in bursts can look like one.")]
    elif len({test["trend"] for test in tests.values()} - {Trend.TOO_FEW_DATA}) > 1:
        sentences = [_("The tests disagree, so look at the chart. The answer above and the forecast follow Laplace.")]
    return Section("tests", _("Is the trend real?"), sentences, table=TrendTestTable(rows))


def _change(inputs: Json, data: Json, change: Json | None) -> Section:
    heading = _("Did the modification help?") if inputs["change_on"] else _("Did the overhaul help?")
    if change is None:
        missing = _("No overhaul is on record. Record one as an out-of-service period, or enter a modification's day.")
        return Section("change", heading, [missing])
    steady = change["steady"]
    if not steady or steady["p"] is None:
        missing = _("Nothing to compare: it takes a unit that failed, and was observed both before and after.")
        return Section("change", heading, [missing])
    sentences = [_verdict(steady, data["alpha"])]
    if (trending := change["with_trend"]) and trending["p"] is not None:
        drift = _("The rate was drifting anyway, which can pass for an effect or hide one. Allowing for that drift:")
        sentences.append(f"{drift} {_verdict(trending, data['alpha'])}")
    sentences.append(_("Work done because of a bad spell is often followed by a better one, by chance alone."))
    rows = [
        {"period": label, "failures": n, "exposure": use, "mtbf": use / n if n else None, "unit": data["unit"]}
        for label, n, use in (
            (_("Before"), steady["failures_before"], steady["exposure_before"]),
            (_("After"), steady["failures_after"], steady["exposure_after"]),
        )
    ]
    return Section("change", heading, sentences, table=ChangeTable(rows))


def _verdict(change: Json, alpha: float) -> str:
    if change["p"] < alpha and change["ratio"] is not None and change["ratio"] < 1:
        text = _("The failure rate fell, to %(ratio)s times what it was (%(level)s bounds: %(lower)s to %(upper)s).")
    elif change["p"] < alpha:
        text = _("The failure rate rose, to %(ratio)s times what it was (%(level)s bounds: %(lower)s to %(upper)s).")
    elif change["powerful"]:
        text = _("No change shows: the rate is %(ratio)s times what it was (%(level)s bounds: %(lower)s to %(upper)s).")
    else:
        text = _(
            "Too few failures to tell: the rate is %(ratio)s times what it was (%(level)s bounds: %(lower)s to "
            "%(upper)s)."
        )
    figures = {n: "∞" if change[n] is None else figure(change[n], digits=2) for n in ("ratio", "lower", "upper")}
    return text % (figures | {"level": percent(1 - alpha, 0)})


def _notes(data: Json) -> list[str]:
    window = {name: moment(datetime.fromisoformat(data[name])) for name in ("start", "end")}
    notes = [_("The records run from %(start)s to %(end)s. Each unit's exposure counts from its own start.") % window]
    if data["restarted"]:
        text = _("Units counted from an overhaul that restarted their statistics: %(count)s.")
        notes.append(text % {"count": figure(data["restarted"])})
    if len(data["assets"]) < 10:
        notes.append(_("The chart's bounds come from the differences between units: none for one, rough under ten."))
    return notes + others_note(data)
