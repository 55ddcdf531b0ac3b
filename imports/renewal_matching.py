"""Tells a file's planned changes from those on record, whichever source recorded them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from operator import attrgetter

from assets.models.periods import Renewal
from common.frames import Among
from imports.sap.times import day_of, is_day

TIME = attrgetter("time")
_HOUR, _LONGEST_DAY = timedelta(hours=1), timedelta(hours=25)


def stored_renewals(position_ids: Iterable[int]) -> dict[int, list[Renewal]]:
    """The planned changes of these positions, void ones too, by position id and in order of time."""
    found = defaultdict(list)
    for renewal in Renewal.objects.filter(Among("asset", list(set(position_ids)))).order_by("time", "pk"):
        found[renewal.asset_id].append(renewal)
    return found


def around(renewals: list[Renewal], time: datetime, within: timedelta = _LONGEST_DAY) -> list[Renewal]:
    """Those of a position's changes, which are in order of time, that lie so near this time."""
    start, end = bisect_left(renewals, time - within, key=TIME), bisect_right(renewals, time + within, key=TIME)
    return renewals[start:end]


def is_same_change(one: datetime, other: datetime) -> bool:
    """Whether two times of one position are within an hour, or on one day where either is only a date."""
    apart = abs(one - other)
    if apart > _LONGEST_DAY:
        return False
    return day_of(one) == day_of(other) if is_day(one) or is_day(other) else apart <= _HOUR
