"""A Markov chain over named and classed states, solved and explained."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assets.models.states import StateClass
from common.formatting import figure
from common.ragged import Floats, ints
from reliability.models.chains import RateTable
from reliability.stats import markov
from reliability.unknowns import known

Row = dict[str, Any]
CLASSES = list(StateClass.values)
MOST_STATES = 300
_NAMED = 10


@dataclass(frozen=True)
class Chain:
    """Durations are in `unit`, and frequencies per `unit`. Without a long run its figures are None."""

    unit: str
    start: str
    availability: float | None
    frequency: float | None
    mean_up: float | None
    mean_not_up: float | None
    states: list[Row]
    classes: list[Row]
    curve: list[Row]
    explanations: list[str]


def named(codes: Iterable[str]) -> str:
    codes = list(codes)
    return ", ".join(codes[:_NAMED]) + ("…" if len(codes) > _NAMED else "")


def matrix(table: RateTable) -> Floats:
    """In the order of the table's `codes`."""
    codes = {code: at for at, code in enumerate(table.codes)}
    rates = np.zeros((len(codes), len(codes)))
    for each in table.rates:
        rates[codes[each["from"]], codes[each["to"]]] = each["rate"]
    return rates


def solve_table(table: RateTable) -> Chain:
    codes, rates = table.codes, matrix(table)
    classes = [table.classes.get(code, "") for code in codes]
    start = codes.index(table.start) if table.start else classes.index("up") if "up" in classes else 0
    return solve(codes, classes, rates, start, table.unit)


def solve(codes: Sequence[str], classes: Sequence[str], rates: Floats, start: int, unit: str) -> Chain:
    share, is_up = markov.steady_state(rates), np.array([each == StateClass.UP for each in classes])
    explanations = _explanations(codes, rates, start, unit)
    if unclassed := [code for code, each in zip(codes, classes, strict=True) if not each]:
        explanations.append(no_class(unclassed))

    def rows(group: Iterable[int], size: int, wanted: bool = True) -> list[Row]:
        run = markov.long_run(rates, share, list(group), size) if share is not None and wanted else None
        names = ("share", "frequency", "mean_stay", "cycle")
        return [{name: known(getattr(run, name)[at]) if run else None for name in names} for at in range(size)]

    by_state = rows(range(len(codes)), len(codes))
    by_class = rows((CLASSES.index(each) for each in classes), len(CLASSES), not unclassed)
    up, rest = rows(ints(~is_up), 2, not unclassed)
    times = [] if unclassed else markov.telling_times(rates, start).tolist()
    curve = markov.point_availability(rates, start, is_up, times).tolist()
    return Chain(
        unit,
        codes[start],
        up["share"],
        up["frequency"],
        up["mean_stay"],
        rest["mean_stay"],
        [{"state": c, "state_class": k or None, **row} for c, k, row in zip(codes, classes, by_state, strict=True)],
        [{"state_class": each, **row} for each, row in zip(CLASSES, by_class, strict=True)],
        [{"time": time, "availability": value} for time, value in zip(times, curve, strict=True)],
        explanations,
    )


def no_class(codes: Iterable[str]) -> str:
    message = _("Availability is unknown until these states are classed as up, degraded or down: %(codes)s.")
    return message % {"codes": named(codes)}


def _explanations(codes: Sequence[str], rates: Floats, start: int, unit: str) -> list[str]:
    found, sentences = markov.structure(rates), []

    def say(sentence: str, states: Iterable[int]) -> None:
        if listed := named(codes[state] for state in states):
            sentences.append(sentence % {"codes": listed})

    say(
        _(
            "No transition leaves these absorbing states: %(codes)s. Once there, the model stays, so it has no "
            "long-run availability. It needs a way back, such as a repair, or a log that goes on after them."
        ),
        found.absorbing,
    )
    if len(found.closed) > 1:
        groups = "; ".join(named(codes[state] for state in group) for group in found.closed[:_NAMED])
        message = _("No transition joins these groups of states, so the long run depends on the start: %(groups)s.")
        sentences.append(message % {"groups": groups})
    say(
        _("No transition leads to these unreachable states, so the long run has no time in them: %(codes)s."),
        found.unreachable,
    )
    if found.has_long_run:
        passing = np.setdiff1d(found.transient, found.unreachable)
        say(
            _("These states are left for good sooner or later, so the long run has no time in them: %(codes)s."),
            passing,
        )
    elif settles := markov.time_to_settle(rates, start):
        message = _("From %(state)s it takes %(time)s on average to get where there is no way back.")
        sentences.append(message % {"state": codes[start], "time": figure(settles, unit)})
    return sentences
