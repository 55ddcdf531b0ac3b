"""Use on a meter at any moment, and the moment at which a use is reached."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from assets.clocks.stops import Stops
from common.ragged import (
    Floats,
    Ints,
    floats,
    ints,
    is_last,
    keys,
    largest,
    offsets,
    order_by,
    pick,
    ratio,
    running_max,
    smallest,
)

RECENT_HOURS = 90 * 24.0


@dataclass(frozen=True)
class Meters:
    """Cumulative use, linear between readings and projected at the recent rate after the last.

    A meter stands still while its asset is idle, so the use between two readings is spread over the rest of that time.
    Use before the first reading is unknown, as is use after a lone reading.
    """

    meter: Ints
    running: Floats
    use: Floats
    bounds: Ints
    first_time: Floats
    last_time: Floats
    recent_rate: Floats
    idle: Stops

    @classmethod
    def from_readings(
        cls,
        meter: ArrayLike,
        time: ArrayLike,
        use: ArrayLike,
        size: int,
        idle: Stops | None = None,
        recent: float = RECENT_HOURS,
    ) -> Self:
        """`use` is already continuous across rollovers and meter changes; a value below an earlier one is ignored."""
        meter, time, use, idle = ints(meter), floats(time), floats(use), idle or Stops.merged()
        rows = order_by(meter, time)
        rows = rows[use[rows] >= running_max(meter[rows], use[rows])]
        meter, time, use = meter[rows], time[rows], use[rows]
        running = running_max(meter, idle.running_time(meter, time))
        bounds = offsets(meter, size)

        last = np.flatnonzero(is_last(meter))
        since = np.searchsorted(keys(meter, running), keys(meter[last], running[last] - recent), side="right") - 1
        since = np.maximum(since, bounds[meter[last]])
        rate = np.full(size, np.nan)
        rate[meter[last]] = ratio(use[last] - use[since], running[last] - running[since])
        return cls(meter, running, use, bounds, smallest(meter, time, size), largest(meter, time, size), rate, idle)

    def use_at(self, meter: ArrayLike, time: ArrayLike) -> Floats:
        time = floats(time)
        meter = ints(meter, len(time))
        running = self.idle.running_time(meter, time)
        row = np.searchsorted(keys(self.meter, self.running), keys(meter, running), side="right") - 1
        row = np.where((row >= self.bounds[meter]) & (time >= self.first_time[meter]), row, -1)
        elapsed = running - pick(self.running, row)
        return pick(self.use, row) + np.where(elapsed == 0, 0, elapsed * self._rate_after(meter, row))

    def time_at(self, meter: ArrayLike, use: ArrayLike) -> Floats:
        """When the use is first reached; NaN if that was before the first reading or the meter is not moving."""
        use = floats(use)
        meter = ints(meter, len(use))
        row = np.searchsorted(keys(self.meter, self.use), keys(meter, use)) - 1
        at_first = (row < self.bounds[meter]) & (pick(self.use, np.minimum(row + 1, len(self.use))) == use)
        row = np.where((row >= self.bounds[meter]) & ~np.isnan(use), row, -1)
        rate = self._rate_after(meter, row)
        jumps = np.isnan(rate) & (row + 1 < self.bounds[meter + 1])
        running = pick(self.running, row) + np.where(jumps, 0, ratio(use - pick(self.use, row), rate))
        return np.where(at_first, self.first_time[meter], self.idle.time_at(meter, running))

    def _rate_after(self, meter: Ints, row: Ints) -> Floats:
        between = pick(ratio(np.diff(self.use), np.diff(self.running)), np.where(row < len(self.use) - 1, row, -1))
        return np.where(row + 1 < self.bounds[meter + 1], between, self.recent_rate[meter])
