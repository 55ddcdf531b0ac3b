"""Periods in which a clock does not run."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import (
    Floats,
    Ints,
    floats,
    ints,
    is_first,
    keys,
    order_by,
    pick,
    running_max,
    running_total,
)


@dataclass(frozen=True)
class Stops:
    """Disjoint periods, sorted by clock and start. Ends are finite: close an open period at the horizon first."""

    clock: Ints
    start: Floats
    end: Floats
    stopped_by_end: Floats

    @classmethod
    def merged(cls, clock: ArrayLike = (), start: ArrayLike = (), end: ArrayLike = ()) -> Self:
        """The union of each clock's periods. Empty periods and those with an unknown bound are left out."""
        clock, start, end = ints(clock), floats(start), floats(end)
        rows = np.flatnonzero(end > start)
        rows = rows[order_by(clock[rows], start[rows])]
        clock, start = clock[rows], start[rows]
        reach = running_max(clock, end[rows])
        opens = is_first(clock) | (start > np.roll(reach, 1))
        clock, start, end = clock[opens], start[opens], reach[np.roll(opens, -1)]
        return cls(clock, start, end, running_total(clock, end - start))

    def latest(self, clock: Ints, time: Floats) -> Ints:
        """The last stop of that clock to start by `time`, or -1."""
        return self._last_at_or_before(self.start, clock, time)

    def running_time(self, clock: ArrayLike, time: ArrayLike) -> Floats:
        """Time less all that the clock has stood still by then."""
        time = floats(time)
        stop = self.latest(ints(clock, len(time)), time)
        return np.maximum(time, pick(self.end, stop, -np.inf)) - pick(self.stopped_by_end, stop, 0)

    def time_at(self, clock: ArrayLike, running: ArrayLike) -> Floats:
        """The first moment at which `running_time` reaches the given value."""
        running = floats(running)
        frozen_at = np.nextafter(self.end - self.stopped_by_end, np.inf)
        stop = self._last_at_or_before(frozen_at, ints(clock, len(running)), running)
        return running + pick(self.stopped_by_end, stop, 0)

    def _last_at_or_before(self, marks: Floats, clock: Ints, value: Floats) -> Ints:
        if not len(marks):
            return np.full(len(value), -1)
        stop = np.searchsorted(keys(self.clock, marks), keys(clock, value), side="right") - 1
        return np.where(self.clock[stop] == clock, stop, -1)
