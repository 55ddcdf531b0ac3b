"""Total time on test, which turns the failures of many positions into one series."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, Ints, floats, ints, is_first, keys, order_by, running_total, total
from reliability.stats.laplace import Laplace, laplace

# Over runs of one group as long as this, searching each group's own knots is quicker than one search of pairs.
LONG_RUN = 200


@dataclass(frozen=True)
class TimeOnTest:
    """The exposure that all the windows of a group have had by each moment: Σ clip(t - start, 0, end - start)."""

    group: Ints
    knot: Floats
    open_windows: Floats
    reached: Floats
    exposure: Floats

    @classmethod
    def of_windows(cls, group: ArrayLike, start: ArrayLike, end: ArrayLike, size: int) -> Self:
        start, end = floats(start), floats(end)
        group = ints(group, len(start))
        owner, knot = np.tile(group, 2), np.concatenate((start, end))
        rows = order_by(owner, knot)
        owner, knot = owner[rows], knot[rows]
        open_windows = np.cumsum(np.repeat([1.0, -1.0], len(start))[rows])
        gained = np.roll(open_windows, 1) * (knot - np.roll(knot, 1))
        return cls(owner, knot, open_windows, running_total(owner, gained), total(group, end - start, size))

    def at(self, group: ArrayLike, time: ArrayLike) -> Floats:
        """`time` is not before the group's first window."""
        row = self._last_knot(ints(group, len(floats(time))), floats(time))
        reached = self.reached[row] + self.open_windows[row] * (floats(time) - self.knot[row])
        # Rounding must not hide that a failure ends the observation.
        exposure = self.exposure[self.group[row]]
        return np.where(reached > exposure * (1 - 1e-12), exposure, reached)

    def _last_knot(self, group: Ints, time: Floats) -> Ints:
        starts = np.flatnonzero(is_first(group))
        if not 0 < len(starts) * LONG_RUN <= len(group):
            return np.searchsorted(keys(self.group, self.knot), keys(group, time), side="right") - 1
        first, last = np.searchsorted(self.group, group[starts]), np.searchsorted(self.group, group[starts], "right")
        runs = zip(first, last, np.split(time, starts[1:]), strict=True)
        return np.concatenate([a + np.searchsorted(self.knot[a:b], times, side="right") - 1 for a, b, times in runs])

    def laplace(self, group: ArrayLike, time: ArrayLike) -> Laplace:
        return laplace(group, self.at(group, time), self.exposure)
