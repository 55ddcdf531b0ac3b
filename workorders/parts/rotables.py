"""The events of positions that have held rotables. There a life is a part's stint, entered at its own age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pandas as pd

from assets.forest import Forest
from assets.logbook import Stint
from common.frames import to_hours, to_times
from common.ragged import Ints, order_by
from workorders.models.removals import RemovalFailure
from workorders.parts.changes import SWAP_HOURS, repairs
from workorders.parts.events import Event
from workorders.rotable_ages import RotableAges, load_ages

COLUMNS = ["row", "time", "event", "failure", "age", "keeps", "vacant", "has_serial"]
# At one moment: the old part's failure, the movements, and then a replacement by a part with no serial number.
_TURN = {Event.START: 0, Event.FAILURE: 1, Event.RENEWAL: 3, Event.UNOBSERVED: 4, Event.END: 5}
_MOVEMENT = 2


@dataclass(frozen=True)
class Mark:
    """After it the position `keeps` its part, holds another of `age`, or is `vacant`."""

    row: int
    time: float
    event: int
    failure: int = -1
    age: float = math.nan
    keeps: bool = False
    is_repair: bool = False
    vacant: bool = False
    begins: Stint | None = None
    ends: Stint | None = None
    holds: Stint | None = None

    @property
    def order(self) -> tuple[float, int]:
        return self.time, _MOVEMENT if self.begins or self.ends else _TURN[Event(self.event)]

    @property
    def has_serial(self) -> bool:
        return self.holds is not None


def with_rotables(
    events: pd.DataFrame, changes: pd.DataFrame, forest: Forest, positions: Ints, now: datetime
) -> pd.DataFrame:
    """Put the movements of rotables among the events, which are in order of position and time and stay so."""
    ages = load_ages(forest.ids[positions].tolist(), now)
    rows = np.intersect1d(forest.rows([pk for pk, own in ages.logbook.in_position.items() if own]), positions).tolist()
    if not rows:
        return events
    stints = {row: ages.logbook.in_position[forest.ids[row]] for row in rows}
    changes = changes[changes["row"].isin(rows)]
    bounds = events[events["row"].isin(rows) & ~events["event"].isin([Event.FAILURE, Event.RENEWAL])]
    known = pd.concat([bounds.assign(is_repair=False), changes])[[*COLUMNS[:6], "is_repair"]]
    marks: dict[int, list[Mark]] = {row: [] for row in rows}
    for values in known.itertuples(index=False):
        marks[values[0]].append(Mark(*values))
    failure_of = _failures_of_removals(stints, changes[changes["event"] == Event.FAILURE])
    followed = [mark for row in rows for mark in _follow(_with_stints(marks[row], stints[row], failure_of), ages)]
    found = pd.DataFrame([[getattr(mark, name) for name in COLUMNS] for mark in followed], columns=COLUMNS)
    found["age"] = found["age"].fillna(_ages_reached(followed, ages, now))
    events = pd.concat([events[~events["row"].isin(rows)], found.astype(events.dtypes.to_dict())])
    return events.iloc[np.argsort(events["row"].to_numpy(), kind="stable")]


def _failures_of_removals(stints: dict[int, list[Stint]], failures: pd.DataFrame) -> dict[int, int]:
    """Map removals to failures by id. A planned removal recorded at a failure is that failure's repair."""
    linked = dict(RemovalFailure.objects.values_list("removal", "failure"))
    failures = failures[~failures["failure"].isin(list(linked.values()))]
    planned = [(row, s.removal) for row, own in stints.items() for s in own if s.removal and s.removal.pk not in linked]
    row, time = np.array([row for row, _ in planned], dtype=np.int64), to_hours(each.time for _, each in planned)
    order = order_by(row, time)
    failure = np.append(failures["failure"], -1)[repairs(failures, row[order], time[order])]
    return linked | {planned[index][1].pk: pk for index, pk in zip(order, failure.tolist(), strict=True) if pk >= 0}


def _with_stints(marks: list[Mark], stints: list[Stint], failure_of: dict[int, int]) -> list[Mark]:
    row, moves = marks[0].row, []
    failures = {mark.failure: mark for mark in marks if mark.event == Event.FAILURE}
    others = [mark for mark in marks if mark.event != Event.FAILURE]
    for stint in sorted(stints, key=lambda stint: (stint.start, stint.end, stint.install is not None)):
        start, end = to_hours([stint.start, stint.end]).tolist()
        others = [mark for mark in others if mark.event != Event.RENEWAL or not start <= mark.time < end]
        if stint.install:
            moves.append(Mark(row, start, Event.RENEWAL, begins=stint))
        if stint.removal is None:
            continue
        # The life ends when the part failed, even if it stayed in place for a while.
        if failure := failures.pop(failure_of.get(stint.removal.pk, -1), None):
            failed_at = min(max(failure.time, start) if stint.install else failure.time, end)
            moves.append(Mark(row, failed_at, Event.FAILURE, failure.failure, ends=stint))
        else:
            moves.append(Mark(row, end, Event.RENEWAL, ends=stint))
    return sorted([*others, *failures.values(), *moves], key=lambda mark: mark.order)


def _follow(marks: list[Mark], ages: RotableAges) -> Iterator[Mark]:
    fitted: Stint | None = None
    vacant = False
    for mark, following in zip(marks, [*marks[1:], None], strict=True):
        age, keeps = mark.age, mark.keeps
        if mark.begins:
            fitted, vacant, age = mark.begins, False, ages.entry[mark.begins]
        elif mark.ends:
            fitted, vacant = None, True
        elif mark.event == Event.RENEWAL:
            # A failure's repair is an event of its own only where it fills the place that a rotable left.
            if mark.is_repair and not vacant:
                continue
            vacant = False
        elif fitted:
            # A part that failed and stayed in place was mended, not renewed.
            age, keeps = math.nan, True
        # The hours between a failure or replacement and the installation that it led to are no part's life.
        awaits = not fitted and bool(following and following.begins and following.time - mark.time <= SWAP_HOURS)
        if vacant or awaits:
            age, keeps = math.nan, False
        yield replace(mark, age=age, keeps=keeps, vacant=vacant or awaits, holds=fitted)


def _ages_reached(marks: list[Mark], ages: RotableAges, now: datetime) -> pd.Series:
    """Return the logbook's age at the marks that a rotable stays through, by their numbers."""
    held = {n: m.holds for n, m in enumerate(marks) if m.holds and m.keeps and m.event != Event.UNOBSERVED}
    times = to_times(np.minimum([marks[n].time for n in held], to_hours(now)[0]))
    return pd.Series(ages.ages_at(list(held.values()), times), list(held), float)
