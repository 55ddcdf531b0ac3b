"""State changes and overlapping alarms of many assets, resolved into one state for each asset at each moment.

Times are whole milliseconds. Each asset gets its own stretch of one long axis, so all are sorted and swept at once.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, floats, ints

MS_PER_HOUR = 3_600_000
OPEN = np.iinfo(np.int64).min
_LANE = 2**45  # over 1,000 years
_NOTHING = -1


class Rank(IntEnum):
    """Of states that overlap, the highest wins. One with no class may be down, so it hides those that are not."""

    UP = 0
    DEGRADED = 1
    UNCLASSED = 2
    DOWN = 3


@dataclass(frozen=True)
class Log:
    """Rows in the order in which they were logged. Assets and states are numbered from 0; no end is `OPEN`."""

    asset: Ints
    state: Ints
    start: Ints
    end: Ints
    is_alarm: Bools


@dataclass(frozen=True)
class Spans:
    asset: Ints
    start: Ints
    end: Ints


@dataclass(frozen=True)
class Stays(Spans):
    """Sorted by asset and time, and never overlapping."""

    state: Ints

    @property
    def hours(self) -> Floats:
        return (self.end - self.start) / MS_PER_HOUR

    @property
    def follows(self) -> Bools:
        """Whether a stay begins just as the one before it ends, on the same asset."""
        touching = (self.asset[1:] == self.asset[:-1]) & (self.start[1:] == self.end[:-1])
        return np.concatenate(([False], touching))[: len(self.start)]

    def merged(self, state: Ints) -> "Stays":
        """With each stay in the state given for it, and repeats of a state joined."""
        first = ~(self.follows & (state == np.roll(state, 1)))
        return Stays(self.asset[first], self.start[first], self.end[np.roll(first, -1)], state[first])


def resolve(log: Log, rank: ArrayLike, quiet: int, windows: Spans, holes: Spans) -> Stays:
    """The stays inside the `windows` (one for each asset, in order) and outside the `holes`.

    A change holds until the asset's next one, or its own end. An alarm holds until its end, or the window's. The worst
    rank wins, and within a rank whatever began first. An asset with alarms alone is in the state `quiet` between them.
    """
    rank = ints(rank)
    start = _on_axis(log.asset, log.start)
    end = _on_axis(log.asset, np.where(log.end == OPEN, windows.end[log.asset], log.end))
    changes = np.flatnonzero(~log.is_alarm)
    changes = changes[np.argsort(start[changes], kind="stable")]
    end[changes[:-1]] = np.minimum(end[changes[:-1]], start[changes[1:]])

    quiet_assets = np.setdiff1d(windows.asset, log.asset[changes])
    layers = [_layer(*_ends(windows, quiet_assets), np.full(len(quiet_assets), quiet))]
    layers += [_layer(start[own], end[own], log.state[own]) for own in (rank[log.state] == each for each in Rank)]
    layers.append(_layer(*_ends(holes), np.full(len(holes.asset), _NOTHING)))
    watched = _layer(*_ends(windows), np.zeros(len(windows.asset), np.int64))

    cuts = np.sort(np.concatenate([bound for layer in (*layers, watched) for bound in layer[:2]]))
    cuts = cuts[np.diff(cuts, prepend=cuts[:1] - 1) > 0]
    state = np.full(len(cuts), _NOTHING)
    for layer in layers:
        state = _paint(state, cuts, *layer)
    kept = np.flatnonzero((state != _NOTHING) & (_paint(np.full(len(cuts), _NOTHING), cuts, *watched) == 0))
    asset = cuts[kept] // _LANE
    origin = _on_axis(asset, np.zeros_like(asset))
    return Stays(asset, cuts[kept] - origin, cuts[kept + 1] - origin, state[kept]).merged(state[kept])


def _on_axis(asset: Ints, time: Ints) -> Ints:
    return asset * _LANE + _LANE // 2 + time


def _ends(spans: Spans, which: Ints | slice = slice(None)) -> tuple[Ints, Ints]:
    return _on_axis(spans.asset, spans.start)[which], _on_axis(spans.asset, spans.end)[which]


def _layer(start: Ints, end: Ints, state: Ints) -> tuple[Ints, Ints, Ints]:
    """Intervals that no longer overlap: each keeps what is left after all that began before it have ended."""
    order = np.flatnonzero(end > start)
    order = order[np.argsort(start[order], kind="stable")]
    start, end, state = start[order], end[order], state[order]
    start[1:] = np.maximum(start[1:], np.maximum.accumulate(end)[:-1])
    return start[end > start], end[end > start], state[end > start]


def _paint(below: Ints, cuts: Ints, start: Ints, end: Ints, state: Ints) -> Ints:
    if not len(start):
        return below
    at = np.searchsorted(start, cuts, side="right") - 1
    return np.where((at >= 0) & (cuts < end[at]), state[at], below)


@dataclass(frozen=True)
class Tally:
    """Time and number of stays in each state, and the transitions that were seen, all assets together."""

    hours: Floats
    stays: Ints
    source: Ints
    target: Ints
    transitions: Ints

    @property
    def rate(self) -> Floats:
        """Per hour: the transitions i → j over the time in i."""
        return self.transitions / self.hours[self.source]


def tally(stays: Stays, states: int) -> Tally:
    after = np.flatnonzero(stays.follows)
    pairs, counts = np.unique(stays.state[after - 1] * states + stays.state[after], return_counts=True)
    hours = floats(np.bincount(stays.state, stays.hours, states))
    return Tally(hours, np.bincount(stays.state, minlength=states), pairs // states, pairs % states, counts)


def hours_between(stays: Stays, edges: ArrayLike, states: int) -> Floats:
    """The time in each state (rows) between each two neighbouring edges (columns), all assets together."""
    edges = ints(edges)

    def passed(times: Ints) -> Floats:
        """The sum over `times` of how long before each edge they lie."""
        times = np.sort(times) - edges[0]
        before = np.searchsorted(times, edges - edges[0])
        sums = np.concatenate(([0.0], np.cumsum(times, dtype=float)))
        return before * floats(edges - edges[0]) - sums[before]

    own = [stays.state == state for state in range(states)]
    return np.diff([passed(stays.start[each]) - passed(stays.end[each]) for each in own]).clip(0) / MS_PER_HOUR


@dataclass(frozen=True)
class Stops(Stays):
    """`began` is when the asset went down, which can be before the state that makes the stop a failure."""

    began: Ints


def stops(stays: Stays, is_down: Bools, is_failure: Bools) -> Stops:
    """Each finished run of down stays that has a failure state in it, from the first such state to the run's end."""
    down = is_down[stays.state]
    joins = stays.follows & down & np.roll(down, 1)
    run = np.cumsum(~joins) - 1
    first, last = np.flatnonzero(~joins), np.flatnonzero(np.roll(~joins, -1))
    failed = np.flatnonzero(down & is_failure[stays.state])
    runs, at = np.unique(run[failed], return_index=True)
    finished = np.roll(stays.follows, -1)[last[runs]]
    runs, cause = runs[finished], failed[at[finished]]
    began = stays.start[first[runs]]
    return Stops(stays.asset[cause], stays.start[cause], stays.end[last[runs]], stays.state[cause], began)
