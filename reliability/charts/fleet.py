"""The charts of the fleet studies."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from assets.models.periods import OutOfService
from common.charts import Chart, bars, line, points
from common.formatting import figure, percent
from reliability.charts.diagram_layout import chance
from reliability.fleet.diagrams import Solution
from reliability.fleet.outages import Day
from reliability.fleet.pareto import Ranking
from reliability.fleet.ram import Report
from reliability.fleet.scenarios import Outcome

MOST_BARS = 20
MOST_UNITS = 25
LABEL_LETTERS = 18


def absence_kinds() -> dict[str, StrOrPromise]:
    return {**dict(OutOfService.Kind.choices), "open": _("Failure not yet restored")}


def _named(labels: Sequence[object]) -> dict[str, Any]:
    """An axis by position, since plotly would merge equal names and take codes such as 2301 for numbers."""
    names = [Truncator(str(label)).chars(LABEL_LETTERS) for label in labels]
    ticks = {"tickmode": "array", "tickvals": list(range(len(names))), "ticktext": names}
    return ticks | {"zeroline": False, "ticklabeloverflow": "allow"}


def pareto_chart(ranking: Ranking, measure: StrOrPromise) -> Chart | None:
    shown = [bar for bar in ranking.bars if bar.cumulative is not None][:MOST_BARS]
    if not shown:
        return None
    few = next((n for n, bar in enumerate(ranking.bars, 1) if (bar.cumulative or 0) >= 0.8 - 1e-12), 1)
    names = {"few": figure(few), "all": figure(len(ranking.bars)), "share": percent(ranking.bars[few - 1].cumulative)}
    summary = _("The first %(few)s of %(all)s make up %(share)s of the total on record.") % names
    places = range(len(shown))
    columns = bars(measure, places, [bar.value for bar in shown]) | {"hovertext": [bar.label for bar in shown]}
    running = line(_("Cumulative share"), places, [bar.cumulative for bar in shown])
    share_axis = {"overlaying": "y", "side": "right", "range": [0, 1.05], "tickformat": ".0%", "showgrid": False}
    return Chart(
        _("The largest first"),
        summary,
        [columns, running | {"yaxis": "y2", "mode": "lines+markers"}],
        y_title=measure,
        layout={"xaxis": _named([bar.code or bar.name for bar in shown]), "yaxis2": share_axis | {"dtick": 0.2}},
    )


def effects_chart(outcome: Outcome) -> Chart:
    effects, places = outcome.effects, range(len(outcome.effects))
    names = {"before": figure(outcome.failures_before), "after": figure(outcome.failures_after, digits=4)}
    return Chart(
        _("Failures by action"),
        _("Failures in the period go from %(before)s to %(after)s in all.") % names,
        [
            bars(_("On record"), places, [each.failures_before for each in effects]),
            bars(_("With the action"), places, [each.failures_after for each in effects], "/"),
        ],
        y_title=_("Failures"),
        layout={"xaxis": _named([each.action.component.code for each in effects])},
    )


def comparison_charts(outcomes: list[Outcome], currency: str) -> list[Chart]:
    places, axis = range(len(outcomes)), _named([each.scenario for each in outcomes])
    gains = [bars(_("MTBF gain"), places, [each.mtbf_gain for each in outcomes])]
    money = [
        bars(_("Investment"), places, [each.investment for each in outcomes]),
        bars(_("Yearly saving"), places, [each.yearly_saving for each in outcomes], "/"),
    ]
    layout = {"xaxis": axis, "yaxis": {"tickformat": ".0%"}}
    charts = [Chart(_("MTBF gain"), _("Each scenario against its own records."), gains, layout=layout)]
    if any(each.investment or each.yearly_saving for each in outcomes):
        summary = _("What each costs once, and what it saves a year.")
        charts.append(Chart(_("Investment and saving"), summary, money, y_title=currency, layout={"xaxis": axis}))
    return charts


def available_chart(title: str, days: list[Day], needed: int | None) -> Chart | None:
    seen = [day.lowest for day in days if day.lowest is not None]
    if not seen:
        return None
    dates, mode = [day.day.isoformat() for day in days], {"mode": "lines+markers" if len(days) <= 31 else "lines"}
    traces = [
        line(_("Day's mean"), dates, [day.mean for day in days], width=1.5) | mode,
        line(_("Day's lowest"), dates, [day.lowest for day in days], "dot", width=1.5, shape="hvh") | mode,
    ]
    names = {"lowest": figure(min(seen)), "days": figure(len(seen)), "needed": figure(needed)}
    summary = _("At the worst moment of these %(days)s days: %(lowest)s available.") % names
    if needed:
        traces.append(line(_("Needed"), [dates[0], dates[-1]], [needed] * 2, "dash"))
        names["short"] = figure(sum(lowest < needed for lowest in seen))
        summary += " " + _("Days with fewer than the %(needed)s needed: %(short)s.") % names
    return Chart(title, summary, traces, y_title=_("Units"), layout={"xaxis": {"type": "date"}})


def mtbf_chart(report: Report) -> Chart | None:
    total = report.total
    if total is None or total.mtbf is None:
        return None
    units = sorted((each for each in report.units if each.mtbf), key=lambda each: each.mtbf or 0)[:MOST_UNITS]
    if len(report.units) < 2 or not units:
        return None
    places, hover = range(len(units)), {"hovertext": [each.code for each in units]}
    names = {"unit": units[0].code, "mtbf": figure(units[0].mtbf, total.unit), "all": figure(total.mtbf, total.unit)}
    return Chart(
        _("The units with the shortest MTBF"),
        _("%(unit)s has the shortest, %(mtbf)s, against %(all)s for all together.") % names,
        [
            bars(_("MTBF"), places, [each.mtbf for each in units]) | hover,
            points(_("Lower bound"), places, [each.mtbf_lower for each in units], "diamond") | hover,
            line(_("All units"), [-0.5, len(units) - 0.5], [total.mtbf] * 2, "dash"),
        ],
        y_title=total.unit,
        layout={"xaxis": _named([each.code for each in units]) | {"tickfont": {"size": 9}}},
    )


def timeline_chart(report: Report) -> Chart | None:
    hours: dict[str, float] = {}
    absences = [(each.code, each.kind, each.start, each.end) for each in report.timeline if each.start and each.end]
    for code, _kind, start, end in absences:
        hours[code] = hours.get(code, 0) + (end - start).total_seconds() / 3600
    codes = sorted(sorted(hours, key=lambda code: -hours[code])[:MOST_BARS])
    if not (codes and report.start and report.end):
        return None
    traces = []
    for (kind, label), pattern in zip(absence_kinds().items(), ["", "/", ".", "x"], strict=False):
        if own := [(code, start, end) for code, each, start, end in absences if each == kind and code in codes]:
            lengths = [(end - start).total_seconds() * 1000 for _code, start, end in own]
            lying = {"orientation": "h", "base": [_local(start) for _code, start, _end in own], "hoverinfo": "text"}
            lying["hovertext"] = [f"{code}: {_local(start)} – {_local(end)}" for code, start, end in own]
            trace = bars(label, lengths, [codes.index(code) for code, *_times in own], pattern) | lying
            # An outline keeps a short period visible on an axis of years.
            trace["marker"]["line"] = {"width": 1, "color": "grey"}
            traces.append(trace)
    names = {"periods": figure(len(absences)), "units": figure(len(hours)), "shown": figure(len(codes))}
    summary = _("Periods: %(periods)s. Units: %(units)s.") % names
    if len(codes) < len(hours):
        summary += " " + _("The %(shown)s that were out longest are drawn; the download has them all.") % names
    layout = {
        "barmode": "overlay",
        "showlegend": True,
        "xaxis": {"type": "date", "range": [_local(report.start), _local(report.end)]},
        "yaxis": _named(codes) | {"autorange": "reversed"},
    }
    return Chart(_("Out-of-service periods"), summary, traces, layout=layout)


def _local(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def diagram_charts(solution: Solution) -> list[Chart]:
    if solution.curve is None or solution.reliability is None:
        return []
    diagram, parts = solution.diagram, solution.ranking[:MOST_BARS]
    names = {"reliability": chance(solution.reliability), "mission": figure(diagram.mission, diagram.unit)}
    charts = [
        Chart(
            _("Reliability over the mission"),
            _("The chance of no system failure is %(reliability)s at %(mission)s.") % names,
            [line(_("System"), solution.times[::10], solution.curve[::10])],
            x_title=diagram.unit,
            y_title=_("Reliability"),
        )
    ]
    if len(parts) > 1:
        gains = [bars(_("Gain"), range(len(parts)), [node.gain for node in parts])]
        summary = _("How much the system's reliability would rise if that part never failed.")
        layout = {"xaxis": _named([node.block for node in parts]), "yaxis": {"exponentformat": "e"}}
        charts.append(Chart(_("Which part matters most"), summary, gains, layout=layout))
    return charts
