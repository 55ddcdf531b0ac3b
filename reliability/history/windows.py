"""From when to when each asset was watched, and which of those bounds are assumed."""

from dataclasses import dataclass

import numpy as np

from common.frames import to_hours
from common.ragged import Bools, Floats, largest, pick, smallest
from reliability.history.span import Span
from reliability.notes import Note
from workorders.clocks import AssetClocks


@dataclass(frozen=True)
class Windows:
    """Lives are followed from `start`; MTBF and trend from `restart`, which an overhaul can make later."""

    start: Floats
    restart: Floats
    end: Floats
    new_at_start: Bools
    assumed: dict[Note, Bools]


def find_windows(clocks: AssetClocks, span: Span) -> Windows:
    """An asset takes the bounds that it lacks from its nearest ancestor."""
    forest, (below, above) = clocks.forest, clocks.forest.lineage
    given_start, given_end, in_service = (
        forest.inherit(forest.assets[name]) for name in ("observed_from", "observed_until", "in_service_from")
    )
    given_end[given_end > to_hours(span.now)] = np.nan
    retired = smallest(below, forest.assets["retired_at"].to_numpy()[above], forest.size)
    open_end = np.where(np.isnan(given_end), to_hours(span.end), given_end)
    end = np.fmin(open_end, retired)

    # Use before the first reading is unknown, so the window waits for it; a lone reading measures nothing.
    has_rate = ~np.isnan(pick(clocks.meters.recent_rate, clocks.meter))
    first_reading = np.where(has_rate, pick(clocks.meters.first_time, clocks.meter), np.nan)
    start = np.fmax(np.fmax(given_start, in_service), first_reading)
    from_records = np.isnan(start)
    start = np.minimum(np.where(from_records, to_hours(span.first_day or span.end), start), end)

    row, _, back = clocks.inherited(clocks.periods[clocks.periods["restarts"]], np.ones(forest.size, dtype=bool))
    restart = np.fmax(start, largest(row, np.where(back <= end[row], back, np.nan), forest.size))
    assumed_start = (restart == start) & (start != given_start)
    assumed_end = np.isnan(given_end) & (end == open_end)
    assumed = {
        Note.START_OVERHAUL: restart > start,
        Note.START_IN_SERVICE: assumed_start & (start == in_service),
        Note.START_FIRST_READING: assumed_start & (start == first_reading) & (start != in_service),
        Note.START_FIRST_RECORD: assumed_start & from_records & (span.first_day is not None),
        Note.END_RETIRED: end < open_end,
        Note.END_NEWEST_RECORD if span.stale_end else Note.END_NOW: assumed_end,
    }
    return Windows(start, restart, end, start == in_service, assumed)
