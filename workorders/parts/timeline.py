"""The age of the part in each position, at every event of its history."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from assets.clocks.exposure import difference
from common.frames import to_hours
from common.ragged import Bools, Floats, Ints, is_first, join, order_by
from common.validation import CLOCK_SLACK
from workorders.clocks import AssetClocks
from workorders.parts.changes import find_changes
from workorders.parts.events import Event
from workorders.parts.rotables import COLUMNS, with_rotables


@dataclass(frozen=True)
class Timeline:
    """Events in order of position and time. Each position has one START, and its last event is its END.

    The other fields describe the position just after each event. `age` is NaN where it is unknown. `birth` is the
    number of the event at which the part was fitted or first seen, and `stated` is the age on record for an event.
    """

    row: Ints
    time: Floats
    # As `time`, but a record from a device whose clock runs a little fast keeps its own.
    recorded_at: Floats
    event: Ints
    failure: Ints
    clock: Floats
    age: Floats
    birth: Ints
    stated: Floats
    vacant: Bools
    has_serial: Bools


def follow_parts(
    clocks: AssetClocks,
    positions: Ints,
    failures: pd.DataFrame,
    renewals: pd.DataFrame,
    start: Floats,
    end: Floats,
    new: Bools,
    now: datetime,
) -> Timeline:
    """Work out the timeline of these positions from their counted failures, planned changes and rotables.

    `start` and `end` bound the observation, and `new` says whether parts are taken as new at its start; all three are
    by the forest's rows. The age at the start is the logbook's for a rotable, else the one entered, else what follows
    from an earlier failure or fitting, and only then the assumed one.
    """
    forest = clocks.forest
    until = np.where(end >= to_hours(now), to_hours(now + CLOCK_SLACK), end)
    wanted = np.zeros(forest.size, dtype=bool)
    wanted[positions] = True
    changes = find_changes(forest, failures, renewals)
    changes = changes[wanted[changes["row"]]]
    events = pd.concat(
        [
            _marks(Event.START, positions, start[positions]),
            changes[~changes["is_repair"]].assign(vacant=False, has_serial=False)[COLUMNS],
            _unobserved(clocks, positions, start, end),
            _marks(Event.END, positions, until[positions]),
        ]
    )
    events = events.iloc[order_by(events["row"].to_numpy(), events["time"].to_numpy())]
    events = with_rotables(events, changes, forest, positions, now)
    kept = events["time"].to_numpy() <= until[events["row"]]
    row, at, event, failure, stated, keeps, vacant, has_serial = (events[name].to_numpy()[kept] for name in COLUMNS)
    time = np.minimum(at, end[row])

    opening = np.flatnonzero((event == Event.START) & np.isnan(stated) & ~vacant)
    entered = forest.assets["initial_age"].to_numpy()[row[opening]]
    fitting = _latest(~keeps | is_first(row))[opening]
    is_recorded = ~keeps[fitting]
    # An entered age is that of the stated start. The part may have been changed before its meter was first read.
    given = np.fmax(*(forest.inherit(forest.assets[name]) for name in ("observed_from", "in_service_from")))
    entered[is_recorded & (time[fitting] >= given[row[opening]])] = np.nan
    assumed = np.where(new[row[opening]] & ~is_recorded, 0.0, np.nan)
    stated[opening] = np.where(np.isnan(entered), assumed, entered)
    keeps[opening] = is_recorded & np.isnan(entered)

    # Whatever was recorded while nobody kept records may not have been the last change.
    sure = np.where(clocks.is_unobserved(row, time) & ~has_serial, np.nan, stated)
    source = _latest(~keeps | ~np.isnan(stated) | (event == Event.UNOBSERVED) | is_first(row))
    clock = clocks.clocks.at(clocks.clock[row], time)
    # An age on record is in the unit of the meter, so it says nothing on the calendar that stands in for it.
    on_meter = clocks.falls_back[row] & (stated > 0)
    sure[on_meter] = stated[on_meter] = np.nan
    age = sure[source] + np.where(source == np.arange(len(row)), 0, difference(clock[source], clock))
    birth = _latest(~keeps | is_first(row))
    return Timeline(row, time, at, event, failure, clock, age, birth, stated, vacant, has_serial)


def _latest(marked: Bools) -> Ints:
    """For each row, return the number of the last marked row up to it."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def _marks(event: Event, rows: Ints, time: Floats) -> pd.DataFrame:
    return pd.DataFrame(dict(zip(COLUMNS, (rows, time, event.value, -1, np.nan, True, False, False), strict=True)))


def _unobserved(clocks: AssetClocks, positions: Ints, start: Floats, end: Floats) -> pd.DataFrame:
    """Mark where each unobserved period begins. One that covers the start of observation begins with it."""
    gaps = clocks.unobserved
    position, gap = join(clocks.clock[positions], gaps.clock, clocks.forest.size)
    row = positions[position]
    time = np.where(gaps.end[gap] > start[row], np.maximum(gaps.start[gap], start[row]), gaps.start[gap])
    return _marks(Event.UNOBSERVED, row, time)[gaps.start[gap] < end[row]]
