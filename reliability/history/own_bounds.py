"""When each unit joined and left the records, where the organisation's own bounds cannot be its bounds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from common.frames import Hours, to_hours, to_times
from common.ragged import Bools, Floats, Ints, count, largest, offsets, pick, ratio, smallest
from reliability.history.record_kinds import MOVEMENTS, ORDERS, RENEWALS
from reliability.history.span import SILENCE_CHANCE, SILENCE_HOURS, STALE_AFTER, Span
from reliability.history.strays import MOST_DAYS, is_far, start_of_day
from workorders.clocks import AssetClocks

# A unit has a pace of its own once its records fall on so many dates, over so long.
LEAST_DAYS = 4
LEAST_HOURS = 21 * 24
# A failure with a stray date still counts if it lengthens its own unit's window by no more than this share.
STRETCH = 0.5
_DAY = 24


@dataclass(frozen=True)
class OwnBounds:
    """By the forest's rows, in hours. NaN where the organisation's bound holds."""

    start: Floats
    end: Floats


def find_own_bounds(clocks: AssetClocks, failures: pd.DataFrame, span: Span, since: Floats, until: Floats) -> OwnBounds:
    """Return each unit's first or last record, where its silence beyond that is implausible at its own pace.

    `since` and `until` are the bounds that are known, by row, or NaN. Records outside them are passed over.
    """
    forest, size = clocks.forest, clocks.forest.size
    top = forest.nearest(forest.is_top)
    unit, time, is_failure, is_order = _read_records(clocks, failures, top)
    now, oldest, newest, future = to_hours([span.now, span.first_day, span.last_record, span.future])
    kept = (unit >= 0) & (time <= future) & ~(time < since[unit]) & ~(time > until[unit])
    unit, time, is_failure, is_order = unit[kept], np.minimum(time[kept], now), is_failure[kept], is_order[kept]

    # What was logged lately is believed for its own unit, though it be the first record for years.
    is_recent = (time >= to_hours(span.now - STALE_AFTER)) & ~is_order
    usual = ~(time < oldest) & ~(time > newest)
    first, last, days = _without_strays(unit[usual], time[usual], size)
    reach = STRETCH * np.where(days >= LEAST_DAYS, last - first, np.fmin(newest, now) - oldest)[unit]
    low, high = (np.where(days >= LEAST_DAYS, own, common)[unit] for own, common in ((first, oldest), (last, newest)))
    believed = is_recent | (is_failure & (time >= low - reach) & (time <= high + reach))
    first = np.fmin(first, smallest(unit[believed], time[believed], size))
    last = np.fmax(last, largest(unit[believed], time[believed], size))

    end = np.fmin(until, to_hours(span.end))
    joined = _is_implausible(first - oldest, last - first, days) | (first < oldest)
    left = _is_implausible(end - last, last - first, days)
    goes_on = last > end
    start = np.full(size, np.nan)
    start[joined] = to_hours(start_of_day(each) for each in to_times(first[joined]) if each)
    last[goes_on & (last >= to_hours(span.now - STALE_AFTER))] = now
    return OwnBounds(pick(start, top), pick(np.where(left | goes_on, last, np.nan), top))


def _is_implausible(silence: Floats, spread: Floats, days: Ints) -> Bools:
    """At a steady pace, all the other dates fall in a share s of the whole time with chance s^(days - 1)."""
    chance = ratio(spread, spread + np.maximum(silence, 0)) ** np.maximum(days - 1, 0)
    return (days >= LEAST_DAYS) & (spread >= LEAST_HOURS) & (silence >= SILENCE_HOURS) & (chance < SILENCE_CHANCE)


def _read_records(clocks: AssetClocks, failures: pd.DataFrame, top: Ints) -> tuple[Ints, Floats, Bools, Bools]:
    """Return each record's unit and time, and whether it is a failure or an order."""
    forest = clocks.forest
    others = [forest.read(k.records, k.asset, time=(Hours(k.time), float)) for k in (RENEWALS, MOVEMENTS, ORDERS)]
    frames = [failures, clocks.readings, *others]
    row, time = (np.concatenate([frame[name].to_numpy() for frame in frames]) for name in ("row", "time"))
    number = np.arange(len(row))
    return top[row], time, number < len(failures), number >= len(row) - len(others[-1])


def _without_strays(unit: Ints, time: Floats, size: int) -> tuple[Floats, Floats, Ints]:
    """Return the first and last time of each unit and its number of dates, leaving out strays at either end."""
    day = np.floor(time / _DAY).astype(np.int64)
    origin = day.min(initial=0)
    width = day.max(initial=0) - origin + 1
    owner, dates = np.divmod(np.sort(pd.unique(unit * width + day - origin)), width)
    dates = np.append(dates + origin, 0)
    days = count(owner, size)
    low, high = offsets(owner, size)[:-1], offsets(owner, size)[1:] - 1
    for near, far, step in ((low, high, 1), (high, low, -1)):
        dropped = np.zeros(size, dtype=np.int64)
        for strays in range(1, MOST_DAYS + 1):
            rows = np.flatnonzero(days > strays)
            edge = near[rows] + step * strays
            gap, spread = np.abs(dates[edge] - dates[edge - step]), np.abs(dates[far[rows]] - dates[edge])
            dropped[rows[is_far(gap, days[rows] - strays, spread, strays)]] = strays
        near += step * dropped
        days -= dropped
    kept = (day >= dates[low[unit]]) & (day <= dates[high[unit]])
    return smallest(unit[kept], time[kept], size), largest(unit[kept], time[kept], size), days
