"""The lives of the parts in each position: from one failure or renewal to the next, on the unit's clock."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assets.clocks.exposure import CALENDAR, difference
from common.frames import read_frame, to_hours
from common.ragged import Bools, Floats, Ints, count, ints, is_last, keys, largest, offsets, pick, ratio
from reliability.history.records import History
from reliability.history.repeats import find_repeats
from reliability.models.settings import LifeExclusion
from reliability.notes import Note
from workorders.parts.changes import read_renewals
from workorders.parts.events import Event as Event
from workorders.parts.placing import possible_positions
from workorders.parts.timeline import Timeline, follow_parts

# A lone fitting dated so long before all other records would put one absurd age into the fit.
MISTYPED_HOURS = 5 * 8766


class LeftOut(IntEnum):
    NO = 0
    UNKNOWN_AGE = 1
    ZERO_LENGTH = 2
    EXCLUDED = 3
    NO_READINGS = 4


# Stored with each position's result, so that one new failure refits its component without reading the other units.
# A change here needs a new METHOD_VERSION, and a migration of the stored lives.
LIFE = np.dtype(
    [
        # `start` is on the axis along which positions are compared for trend. `entry` is the part's age then.
        *((name, "<f8") for name in ("started_at", "ended_at", "start", "entry", "length")),
        ("failure", "<i8"),
        ("ending", "i1"),
        ("left_out", "i1"),
        # How much of `length` had passed when the part was last seen sound. NaN where its failure's time is exact.
        ("last_ok", "<f8"),
        # Where `entry` is unknown: the most that it can be, which is the unit's use since new. Else, or unknown, NaN.
        ("oldest", "<f4"),
        # The first failure of this component during the life that names no position and could be this part's: its
        # id or -1, how much of `length` had passed or NaN, and the number of positions that it could belong to.
        ("unplaced", "<i8"),
        ("unplaced_after", "<f8"),
        ("unplaced_among", "<i2"),
        # The failure that ended it was repaired, so the next row is the same part, entered at the age reached.
        ("repaired", "?"),
        # The failure that ended it came within days of the one before, in the same position.
        ("repeat", "?"),
    ]
)


@dataclass(frozen=True)
class PositionLives:
    """By the forest's rows: each position's lives, packed, and the age of the part in it at the end.

    `repeats` has the ids of the failures that were repeat visits.
    """

    packed: list[bytes]
    age: Floats
    repeats: Ints = field(default_factory=lambda: ints([]))


def find_lives(history: History, new_at_start: bool) -> PositionLives:
    forest, windows, failures = history.forest, history.windows, history.failures
    positions = np.flatnonzero(forest.assets["component"].to_numpy() >= 0)
    start, new, renewals = windows.parts_from, windows.new_at_start | new_at_start, read_renewals(forest, positions)
    events = follow_parts(history.clocks, positions, failures, renewals, start, windows.end, new, history.span.now)
    is_change = (events.event == Event.FAILURE) | (events.event == Event.RENEWAL)
    watched = history.is_watched(events.row, events.time, start)
    seen = np.flatnonzero(np.where(is_change, watched, events.time >= start[events.row]))
    opens = np.flatnonzero(~is_last(events.row[seen]))
    first, last = seen[opens], seen[opens + 1]
    length = difference(events.clock[first], events.clock[last])
    # The moment between a failure and the fitting of the next part is no life.
    real = (events.event[last] == Event.FAILURE) | ((length != 0) & ~events.vacant[first])
    first, last, row = first[real], last[real], events.row[first[real]]

    lives = np.zeros(len(first), dtype=LIFE)
    lives["started_at"], lives["ended_at"] = events.time[first], events.time[last]
    lives["start"] = events.clock[first] + _axis_shift(history)[row]
    lives["entry"], lives["length"] = events.age[first], length[real]
    lives["failure"], lives["ending"] = events.failure[last], events.event[last]
    lives["entry"][_doubtful_ages(history, events, first, last)] = np.nan
    excluded = read_frame(LifeExclusion.objects.all(), failure=("failure", int))["failure"]
    lives["left_out"] = np.select(
        [
            np.isnan(lives["length"]),
            np.isin(lives["failure"], excluded),
            np.isnan(lives["entry"]),
            lives["length"] == 0,
        ],
        [LeftOut.NO_READINGS, LeftOut.EXCLUDED, LeftOut.UNKNOWN_AGE, LeftOut.ZERO_LENGTH],
    )
    failed, failure = lives["ending"] == Event.FAILURE, pd.Index(failures["id"]).get_indexer(lives["failure"])
    last_ok, downtime = (pick(failures[name].to_numpy(), failure) for name in ("last_ok", "downtime"))
    lives["repaired"] = failed & (events.birth[last] != last)
    lives["repeat"] = find_repeats(row, failed, lives["started_at"], lives["ended_at"], downtime)
    lives["last_ok"] = lives["oldest"] = np.nan
    between = np.flatnonzero(last_ok < lives["ended_at"])
    lives["last_ok"][between] = _passed(history, row[between], lives[between], last_ok[between])
    # A rotable may have come from an older unit.
    unknown = np.flatnonzero(np.isnan(lives["entry"]) & ~events.has_serial[first])
    lives["oldest"][unknown] = _use_since_new(history, row[unknown], lives["started_at"][unknown])
    _mark_unplaced(history, row, lives)

    ends = events.event == Event.END
    age = largest(events.row[ends], events.age[ends], forest.size)
    data, bounds = lives.tobytes(), offsets(row, forest.size) * LIFE.itemsize
    packed = [data[start:end] for start, end in pairwise(bounds.tolist())]
    return PositionLives(packed, age, lives["failure"][lives["repeat"]])


def unpack(packed: Iterable[bytes]) -> tuple[Ints, NDArray[np.void]]:
    """The lives of several positions, and for each the number of its position among them."""
    packed = list(packed)
    sizes = ints([len(data) // LIFE.itemsize for data in packed])
    return np.repeat(np.arange(len(packed)), sizes), np.frombuffer(b"".join(packed), dtype=LIFE)


def _doubtful_ages(history: History, events: Timeline, first: Ints, last: Ints) -> Bools:
    """Mark the lives, between these events, whose age follows from a date that says nothing about the part."""
    birth = events.birth[first]
    is_first_seen = events.event[birth] == Event.START
    mistyped = ~is_first_seen & (events.time[birth] < to_hours(history.span.first_day) - MISTYPED_HOURS)
    # A window that starts on the day of its unit's first failure would make that part fail when hours old.
    opens_window = is_first_seen & history.windows.assumed[Note.START_OWN_RECORD][events.row[first]]
    opens_window &= (events.event[last] == Event.FAILURE) & (events.time[last] - events.time[birth] < 24)
    return np.where(events.age[first] > 0, mistyped, opens_window)


def _passed(history: History, row: Ints, lives: NDArray[np.void], time: Floats) -> Floats:
    """Return how much of each life had passed at its time, which is 0 before the life began."""
    return history.use(row, lives["started_at"], np.clip(time, lives["started_at"], lives["ended_at"]))


def _use_since_new(history: History, row: Ints, time: Floats) -> Floats:
    """Return the use from the in-service date to each time. Before its first reading, a meter ran at its mean rate."""
    clocks, meters = history.clocks, history.clocks.meters
    new = history.forest.inherit(history.forest.assets["in_service_from"])[row]
    watched = (history.unobserved.running_time(clocks.clock[row], each) for each in (time, new))
    use = history.use(row, new, time) + (time - new) - np.subtract(*watched)
    metered = clocks.meter[row] != CALENDAR
    meter, new, time = clocks.meter[row[metered]], new[metered], time[metered]
    first, last = meters.first_time[meter], meters.last_time[meter]
    rate = ratio(meters.use_at(meter, last) - meters.use_at(meter, first), last - first)
    at_new, at_time = (
        meters.use_at(meter, np.maximum(each, first)) - rate * np.maximum(first - each, 0) for each in (new, time)
    )
    use[metered] = at_time - at_new
    return np.maximum(use, 0)


def _mark_unplaced(history: History, row: Ints, lives: NDArray[np.void]) -> None:
    """Give each life the first failure during it that names its component and no position."""
    lives["unplaced"], lives["unplaced_after"] = -1, np.nan
    failure, position = possible_positions(history.forest, history.failures)
    if not len(failure):
        return
    time = history.failures["time"].to_numpy()[failure]
    life = np.searchsorted(keys(row, lives["ended_at"]), keys(position, time))
    during = (np.append(row, -1)[life] == position) & (np.append(lives["started_at"], np.nan)[life] <= time)
    during &= history.is_watched(position, time, history.windows.start)
    among = count(failure, len(history.failures))[failure]
    by_time = np.flatnonzero(during)[np.argsort(time[during], kind="stable")]
    life, earliest = np.unique(life[by_time], return_index=True)
    pair = by_time[earliest]
    lives["unplaced"][life] = history.failures["id"].to_numpy()[failure[pair]]
    lives["unplaced_after"][life] = _passed(history, row[life], lives[life], time[pair])
    lives["unplaced_among"][life] = np.minimum(among[pair], np.iinfo(np.int16).max)


def _axis_shift(history: History) -> Floats:
    """Metered units are compared by their use since observation began, and the others along the calendar."""
    unit = history.forest.nearest(history.forest.is_unit | (history.clocks.meter == np.arange(history.forest.size)))
    began = history.windows.start[unit]
    origin = np.where(history.clocks.meter == CALENDAR, began, 0)
    return origin - np.nan_to_num(history.clock_at(np.arange(history.forest.size), began))
