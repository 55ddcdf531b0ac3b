"""The lives of the parts in each position: from one failure or renewal to the next, on the unit's clock."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from assets.clocks.exposure import CALENDAR
from assets.models.periods import Renewal
from common.frames import Hours, read_frame
from common.ragged import Floats, Ints, ints, is_last, join, largest, offsets, order_by
from reliability.history.events import Event as Event
from reliability.history.records import History, difference
from reliability.history.rotables import with_rotables
from reliability.models.settings import LifeExclusion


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
    """By the forest's rows: each position's lives, packed, and the age of the part in it at the end."""

    packed: list[bytes]
    age: Floats


def find_lives(history: History, new_at_start: bool) -> PositionLives:
    forest = history.forest
    events = _events(history, new_at_start)
    row, time = events["row"].to_numpy(), events["time"].to_numpy()
    clock = history.clock_at(row, time)
    first = np.flatnonzero(~is_last(row))
    row = row[first]

    lives = np.zeros(len(first), dtype=LIFE)
    lives["last_ok"] = lives["oldest"] = lives["unplaced_after"] = np.nan
    lives["unplaced"] = -1
    lives["started_at"], lives["ended_at"] = time[first], time[first + 1]
    lives["start"] = clock[first] + _axis_shift(history)[row]
    lives["entry"] = events["next_age"].to_numpy()[first]
    lives["length"] = difference(clock[first], clock[first + 1])
    lives["failure"] = events["failure"].to_numpy()[first + 1]
    lives["ending"] = events["event"].to_numpy()[first + 1]
    excluded = read_frame(LifeExclusion.objects.all(), failure=("failure", int))["failure"]
    lives["left_out"] = np.select(
        [
            np.isnan(lives["length"]),
            np.isnan(lives["entry"]),
            np.isin(lives["failure"], excluded),
            lives["length"] == 0,
        ],
        [LeftOut.NO_READINGS, LeftOut.UNKNOWN_AGE, LeftOut.EXCLUDED, LeftOut.ZERO_LENGTH],
    )

    occupied = ~events["vacant"].to_numpy()[first]
    running = (lives["ending"] == Event.END) & occupied
    age = largest(row[running], (lives["entry"] + lives["length"])[running], forest.size)
    # The moment between a failure and the fitting of the next part is no life.
    real = (lives["ending"] == Event.FAILURE) | ((lives["length"] != 0) & occupied)
    data, bounds = lives[real].tobytes(), offsets(row[real], forest.size) * LIFE.itemsize
    return PositionLives([data[start:end] for start, end in pairwise(bounds.tolist())], age)


def unpack(packed: Iterable[bytes]) -> tuple[Ints, NDArray[np.void]]:
    """The lives of several positions, and for each the number of its position among them."""
    packed = list(packed)
    sizes = ints([len(data) // LIFE.itemsize for data in packed])
    return np.repeat(np.arange(len(packed)), sizes), np.frombuffer(b"".join(packed), dtype=LIFE)


def _events(history: History, new_at_start: bool) -> pd.DataFrame:
    """In order of position and time, each with the age of the part that is in the position after it."""
    forest, windows, failures = history.forest, history.windows, history.failures
    component = forest.assets["component"].to_numpy()
    positions = np.flatnonzero(component >= 0)

    own = component[failures["row"]]
    failures = failures.loc[(own >= 0) & ((failures["component"] == own) | (failures["component"] < 0))]
    failures = failures[["row", "time", "id"]].rename(columns={"id": "failure"}).assign(next_age=0.0)
    renewals = forest.read(
        Renewal.objects.filter(voided_at=None), time=(Hours("time"), float), next_age=("age", float), id=("pk", int)
    )
    renewals = renewals[component[renewals["row"]] >= 0].sort_values("id").drop(columns="id")
    changes = pd.concat([failures.assign(event=Event.FAILURE), renewals.assign(event=Event.RENEWAL, failure=-1)])

    gaps = history.unobserved
    position, gap = join(history.clocks.clock[positions], gaps.clock, forest.size)
    gapped = positions[position]
    overlaps = (gaps.end[gap] > windows.start[gapped]) & (gaps.start[gap] < windows.end[gapped])
    gap_start = np.maximum(gaps.start[gap], windows.start[gapped])

    def marks(event: Event, rows: Ints, time: Floats, age: Floats | float = np.nan) -> pd.DataFrame:
        return pd.DataFrame({"row": rows, "time": time, "next_age": age, "event": event.value, "failure": -1})

    first_age = _first_age(history, changes, new_at_start)
    events = pd.concat(
        [
            marks(Event.START, positions, windows.start[positions], first_age[positions]),
            changes[history.is_watched(changes["row"].to_numpy(), changes["time"].to_numpy(), windows.start)],
            marks(Event.UNOBSERVED, gapped[overlaps], gap_start[overlaps]),
            marks(Event.END, positions, windows.end[positions]),
        ]
    )
    return with_rotables(events.iloc[order_by(events["row"].to_numpy(), events["time"].to_numpy())], changes, history)


def _first_age(history: History, changes: pd.DataFrame, new_at_start: bool) -> Floats:
    """As entered; else 0 if new; else from a recorded fitting that is the last thing known before the window."""
    start = history.windows.start
    age = np.where(history.windows.new_at_start | new_at_start, 0.0, np.nan)
    earlier = changes[changes["time"].to_numpy() < start[changes["row"]]]
    last = earlier.sort_values(["time", "event"], kind="stable").drop_duplicates("row", keep="last")
    fitted = last[(last["event"] == Event.RENEWAL).to_numpy() & np.isnan(age[last["row"]])]
    rows = fitted["row"].to_numpy()
    age[rows] = fitted["next_age"] + history.use(rows, fitted["time"].to_numpy(), start[rows])
    entered = history.forest.assets["initial_age"].to_numpy()
    return np.where(np.isnan(entered), age, entered)


def _axis_shift(history: History) -> Floats:
    """Metered units are compared by their use since observation began, and the others along the calendar."""
    unit = history.forest.nearest(history.forest.is_unit | (history.clocks.meter == np.arange(history.forest.size)))
    began = history.windows.start[unit]
    origin = np.where(history.clocks.meter == CALENDAR, began, 0)
    return origin - np.nan_to_num(history.clock_at(np.arange(history.forest.size), began))
