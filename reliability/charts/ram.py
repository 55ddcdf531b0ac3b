from datetime import datetime

from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from assets.models.periods import OutOfService
from common.charts import Chart, bars, line, points
from common.formatting import figure
from reliability.charts.axes import MOST_BARS, named_axis
from reliability.fleet.outages import Day
from reliability.fleet.ram import Report

MOST_UNITS = 25


def absence_kinds() -> dict[str, StrOrPromise]:
    return {**dict(OutOfService.Kind.choices), "open": _("Failure not yet restored")}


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
    if len(set(sizes := [day.in_fleet for day in days])) > 1:
        traces.append(line(_("Under observation"), dates, sizes, "dashdot", width=1, shape="hvh"))
        text = _("The units under observation vary, from %(fewest)s to %(most)s.")
        summary += " " + text % {"fewest": figure(min(sizes)), "most": figure(max(sizes))}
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
        layout={"xaxis": named_axis([each.code for each in units]) | {"tickfont": {"size": 9}}},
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
        "yaxis": named_axis(codes) | {"autorange": "reversed"},
    }
    return Chart(_("Out-of-service periods"), summary, traces, layout=layout)


def _local(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"
