"""From when to when each asset was watched, and which of those bounds are assumed."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from common.frames import Hours, to_hours
from common.ragged import Bools, Floats, largest, pick, smallest
from reliability.history.own_bounds import find_own_bounds
from reliability.history.span import Span
from reliability.notes import Note
from workorders.clocks import AssetClocks
from workorders.models.failures import Failure


@dataclass(frozen=True)
class Windows:
    """Lives are followed from `start`; MTBF and trend from `restart`, which an overhaul can make later."""

    start: Floats
    restart: Floats
    end: Floats
    new_at_start: Bools
    assumed: dict[Note, Bools]
    # Where the start is the organisation's: the day on which it entered its assets, if that came before any record.
    registered: Floats | float = np.nan

    @property
    def parts_from(self) -> Floats:
        """When parts began to age, which they do before the first record is made."""
        return np.fmin(self.start, self.registered)


def known_starts(clocks: AssetClocks) -> Floats:
    """Return the latest of each asset's stated start, in-service date and first reading, or NaN with none."""
    stated = (clocks.forest.inherit(clocks.forest.assets[name]) for name in ("observed_from", "in_service_from"))
    # Use before the first reading is unknown, so the window waits for it; a lone reading measures nothing.
    has_rate = ~np.isnan(pick(clocks.meters.recent_rate, clocks.meter))
    return np.fmax(np.fmax(*stated), np.where(has_rate, pick(clocks.meters.first_time, clocks.meter), np.nan))


def find_windows(clocks: AssetClocks, span: Span, failures: pd.DataFrame | None = None) -> Windows:
    """An asset takes the bounds that it lacks from its nearest ancestor, else its unit's records or the organisation's.

    `failures` has the `row` and `time` of all that are not void. They are read if it is not given.
    """
    if failures is None:
        failures = clocks.forest.read(Failure.objects.filter(voided_at=None), time=(Hours("time"), float))
    forest, (below, above) = clocks.forest, clocks.forest.lineage
    given_start, given_end, in_service = (
        forest.inherit(forest.assets[name]) for name in ("observed_from", "observed_until", "in_service_from")
    )
    now = to_hours(span.now)
    given_end[given_end > now] = np.nan
    retired = smallest(below, forest.assets["retired_at"].to_numpy()[above], forest.size)
    start = known_starts(clocks)
    own = find_own_bounds(clocks, failures, span, np.fmax(given_start, in_service), np.fmin(given_end, retired))

    # No assumed end comes before a stated start.
    common_end = np.where(given_start > to_hours(span.end), now, to_hours(span.end))
    own_end = np.isnan(given_end) & ~np.isnan(own.end) & ~(own.end <= start)
    open_end = np.select([own_end, np.isnan(given_end)], [own.end, common_end], given_end)
    end = np.fmin(open_end, retired)
    own_start = np.isnan(start) & (own.start < end)
    from_records = np.isnan(start) & ~own_start
    start = np.select([own_start, from_records], [own.start, to_hours(span.first_day or span.end)], start)
    from_failures = (own_start | from_records) & (start < to_hours(span.failures_from))
    start = np.minimum(np.where(from_failures, to_hours(span.failures_from), start), end)
    own_start, from_records = own_start & ~from_failures, from_records & ~from_failures

    row, _, back = clocks.inherited(clocks.periods[clocks.periods["restarts"]], np.ones(forest.size, dtype=bool))
    restart = np.fmax(start, largest(row, np.where(back <= end[row], back, np.nan), forest.size))
    assumed_start = (restart == start) & (start != given_start)
    assumed_end = np.isnan(given_end) & (end == open_end)
    first_reading = pick(clocks.meters.first_time, clocks.meter)
    assumed = {
        Note.START_OVERHAUL: restart > start,
        Note.START_IN_SERVICE: assumed_start & (start == in_service),
        Note.START_FIRST_READING: assumed_start & (start == first_reading) & (start != in_service),
        Note.START_FIRST_RECORD: assumed_start & from_records & (span.first_day is not None),
        Note.START_FIRST_FAILURE: assumed_start & from_failures,
        Note.START_OWN_RECORD: assumed_start & own_start,
        Note.END_RETIRED: end < open_end,
        Note.END_NOW: assumed_end & (end == now),
        Note.END_NEWEST_RECORD: assumed_end & (end != now) & ~own_end,
        Note.END_OWN_RECORD: assumed_end & (end != now) & own_end,
    }
    registered = np.where(from_records, to_hours(span.registered), np.nan)
    return Windows(start, restart, end, start == in_service, assumed, registered)
