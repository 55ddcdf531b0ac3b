"""Exposure: the use of a meter, or calendar hours, less what passes while the clock is stopped."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from assets.clocks.meters import Meters
from assets.clocks.stops import Stops
from common.ragged import Floats, Ints, floats, ints

CALENDAR = -1
# Clock values are differences of large sums; anything smaller than this share of them is rounding.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Clocks:
    """Clock c follows meter[c], or the calendar. Only differences between its values mean anything."""

    meter: Ints
    meters: Meters
    uncounted: Stops

    @classmethod
    def build(cls, meter: ArrayLike, meters: Meters, stops: Stops) -> Self:
        meter = ints(meter)
        follows = meter[stops.clock]
        known_from = np.append(meters.first_time, -np.inf)[follows]
        start, end = (_use_at(meters, follows, np.maximum(time, known_from)) for time in (stops.start, stops.end))
        return cls(meter, meters, Stops.merged(stops.clock, start, end))

    def at(self, clock: ArrayLike, time: ArrayLike) -> Floats:
        time = floats(time)
        clock = ints(clock, len(time))
        return self.uncounted.running_time(clock, _use_at(self.meters, self.meter[clock], time))

    def exposure(self, clock: ArrayLike, start: ArrayLike, end: ArrayLike) -> Floats:
        return self.at(clock, end) - self.at(clock, start)

    def time_at(self, clock: ArrayLike, value: ArrayLike) -> Floats:
        """When the clock first shows the value, past or forecast; NaN if it is not known to get there."""
        value = floats(value)
        clock = ints(clock, len(value))
        out = self.uncounted.time_at(clock, value)
        metered = self.meter[clock] != CALENDAR
        out[metered] = self.meters.time_at(self.meter[clock[metered]], out[metered])
        return out


def difference(earlier: Floats, later: Floats) -> Floats:
    return np.where(later - earlier <= ROUNDING * np.abs(later), 0, later - earlier)


def _use_at(meters: Meters, meter: Ints, time: Floats) -> Floats:
    out = np.array(time)
    metered = meter != CALENDAR
    out[metered] = meters.use_at(meter[metered], time[metered])
    return out
