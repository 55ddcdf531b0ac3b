"""Total time on test, which turns the failures of many positions into one series."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, Ints, floats, ints, keys, order_by, running_total, total
from reliability.stats.laplace import Laplace, laplace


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
        row = np.searchsorted(keys(self.group, self.knot), keys(group, time), side="right") - 1
        reached = self.reached[row] + self.open_windows[row] * (floats(time) - self.knot[row])
        # Rounding must not hide that a failure ends the observation.
        exposure = self.exposure[self.group[row]]
        return np.where(reached > exposure * (1 - 1e-12), exposure, reached)

    def laplace(self, group: ArrayLike, time: ArrayLike) -> Laplace:
        return laplace(group, self.at(group, time), self.exposure)
