from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from assets.models.states import StateClass
from common.charts import Chart, bars, line
from reliability.charts.axes import MOST_RANKED, SHARE_AXIS, ranked_axis, sideways
from reliability.operations.chains import Chain, Row


def _lost_classes() -> list[tuple[str, Any, str]]:
    return [
        ("down", StateClass.DOWN.label, ""),
        ("degraded", StateClass.DEGRADED.label, "/"),
        ("unclassed", _("No class"), "."),
    ]


def costliest_states(rows: Sequence[Row]) -> Chart | None:
    lost = sorted((row for row in rows if row["state_class"] != "up" and row["share"]), key=lambda row: -row["share"])
    if not (lost := lost[:MOST_RANKED]):
        return None
    traces = [
        sideways(bars(label, [lost[at]["share"] for at in own], own, pattern))
        for name, label, pattern in _lost_classes()
        if (own := [at for at, row in enumerate(lost) if (row["state_class"] or "unclassed") == name])
    ]
    labels = [f"{row['state']} {row.get('name') or ''}".strip() for row in lost]
    return Chart(
        _("The states that cost most availability"),
        _("Each bar is the share of all time spent in that state."),
        traces,
        layout={
            "xaxis": SHARE_AXIS | {"nticks": 4},
            "yaxis": ranked_axis(labels),
            "barmode": "stack",
            "showlegend": True,
        },
    )


def losses_over_time(periods: Sequence[Row]) -> Chart | None:
    days = [row["start"] for row in periods]
    traces = [
        bars(label, days, shares, pattern)
        for name, label, pattern in _lost_classes()
        if any(shares := [row[name] for row in periods])
    ]
    if not traces or len(periods) < 2:
        return None
    return Chart(
        _("Time that was not up"),
        _("As a share of the time observed on each day, or in each month for a long log."),
        traces,
        layout={"yaxis": SHARE_AXIS, "barmode": "stack", "showlegend": True},
    )


def availability_curve(chain: Chain) -> Chart | None:
    if not chain.curve:
        return None
    times = [row["time"] for row in chain.curve]
    traces = [line("A(t)", times, [row["availability"] for row in chain.curve])]
    if chain.availability is not None:
        traces.append(line(_("Long run"), [times[0], times[-1]], [chain.availability] * 2, "dash"))
    return Chart(
        _("Availability over time, A(t)"),
        _("The chance of being up at each time after starting in %(state)s.") % {"state": chain.start},
        traces,
        _("Time (%(unit)s)") % {"unit": chain.unit},
        layout={"xaxis": {"type": "log", "dtick": 1, "tickformat": ",~g"}, "yaxis": SHARE_AXIS},
    )
