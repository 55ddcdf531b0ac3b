"""The events of positions that have held rotables. There a life is a part's stint, entered at its own age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from assets.logbook import Stint
from common.frames import to_hours, to_times
from reliability.history.events import Event
from reliability.history.records import History
from workorders.models.removals import RemovalFailure
from workorders.rotable_ages import RotableAges, load_ages
from workorders.services.movements import SWAP

COLUMNS = ["row", "time", "event", "failure", "next_age", "vacant"]
# At one moment: the old part's failure, the movements, and then a replacement by a part with no serial number.
_TURN = {Event.START: 0, Event.FAILURE: 1, Event.RENEWAL: 3, Event.UNOBSERVED: 4, Event.END: 5}
_MOVEMENT = 2


@dataclass(frozen=True)
class Mark:
    """After it the position holds a part of `next_age`, or is `vacant`."""

    row: int
    time: float
    event: int
    failure: int = -1
    next_age: float = math.nan
    vacant: bool = False
    begins: Stint | None = None
    ends: Stint | None = None

    @property
    def order(self) -> tuple[float, int]:
        return self.time, _MOVEMENT if self.begins or self.ends else _TURN[Event(self.event)]


def with_rotables(events: pd.DataFrame, changes: pd.DataFrame, history: History) -> pd.DataFrame:
    """`events` are in order of position and time, and stay so. `changes` also has those outside the windows."""
    forest, events = history.forest, events.assign(vacant=False)
    ages = load_ages(forest.ids[forest.assets["component"].to_numpy() >= 0].tolist(), history.span.now)
    ids = list(ages.logbook.in_position)
    rows = [row for row in forest.rows(ids).tolist() if row >= 0]
    if not rows:
        return events
    bounds = events[events["row"].isin(rows) & ~events["event"].isin([Event.FAILURE, Event.RENEWAL])]
    known = pd.concat([bounds, changes[changes["row"].isin(rows)].assign(vacant=False)])[COLUMNS]
    marks: dict[int, list[Mark]] = {row: [] for row in rows}
    for values in known.itertuples(index=False):
        marks[values[0]].append(Mark(*values))
    failure_of = dict(RemovalFailure.objects.values_list("removal", "failure"))
    followed = [
        [getattr(mark, name) for name in COLUMNS]
        for row, own in marks.items()
        for mark in _follow(_with_stints(own, ages.logbook.in_position[forest.ids[row]], failure_of), ages)
    ]
    found = pd.DataFrame(followed, columns=COLUMNS).astype(events[COLUMNS].dtypes.to_dict())
    row, time = found["row"].to_numpy(), found["time"].to_numpy()
    is_change = found["event"].isin([Event.FAILURE, Event.RENEWAL]).to_numpy()
    found = found[~is_change | history.is_watched(row, time, history.windows.start)]
    events = pd.concat([events[~events["row"].isin(rows)], found])
    return events.iloc[np.argsort(events["row"].to_numpy(), kind="stable")]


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
    vacant, swap_hours = False, SWAP.total_seconds() / 3600
    for mark, following in zip(marks, [*marks[1:], None], strict=True):
        age = mark.next_age
        if mark.begins:
            fitted, vacant, age = mark.begins, False, ages.entry[mark.begins]
        elif mark.ends:
            fitted, vacant = None, True
        elif mark.event == Event.RENEWAL:
            vacant = False
        elif fitted and mark.event in (Event.START, Event.FAILURE):
            # A part that failed and stayed in place was mended, not renewed.
            reached = ages.age_at(fitted, to_times([mark.time])[0] or fitted.start)
            age = age if mark.event == Event.START and math.isnan(reached) else reached
        # The hours between a failure or replacement and the installation that it led to are no part's life.
        awaits = not fitted and bool(following and following.begins and following.time - mark.time <= swap_hours)
        yield replace(mark, next_age=math.nan if vacant else age, vacant=vacant or awaits)
