"""Dates that lie far from all the others, as one with a mistyped year does."""

import heapq
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby, islice
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone
from numpy.typing import ArrayLike

from common.ragged import Bools, floats
from reliability.history.record_kinds import FAILURES, KINDS, RENEWALS, RecordKind
from reliability.notes import Note

# At each end of a history: the most dates that can be strays, and the most records that these can have.
MOST_DAYS = 3
MOST_RECORDS = 20
CHANCE = 0.01
_DAYS_FOR_PACE = 30
_PAGE = 200


def is_far(gap: ArrayLike, others: ArrayLike, spread: ArrayLike, strays: int) -> Bools:
    """Tell whether so many dates are strays, `gap` days away from `others` dates that cover `spread` days.

    The gap must be half a year, or two years from under six dates, and too long to be chance at their pace. That pace
    is taken as weekly at most, since records come in bursts.
    """
    days, dates = np.maximum(floats(gap), 0), floats(others)
    covered = np.maximum(floats(spread), 7 * np.maximum(dates - 1, 1))
    unlikely = (covered / (covered + days)) ** np.maximum(dates - 1, 0) < CHANCE
    return unlikely & (dates > 2 * strays) & (days >= np.where(dates < 6, 730, 180))


def outermost(until: datetime, *, newest: bool) -> tuple[datetime | None, list[dict[str, Any]]]:
    """Return the time of the organisation's oldest or newest record that is no stray, and a note for each stray date.

    Records after `until` are passed over.
    """
    merged = heapq.merge(*(_days(kind, until, newest) for kind in KINDS), reverse=newest)
    days = _one_a_day(merged)
    found = list(islice(days, MOST_DAYS + 1))
    gaps = [abs(found[n] - found[n - 1]).days for n in range(1, len(found))]
    # Nearly always there is no long gap, and the pace need not be read.
    if is_far(gaps, _DAYS_FOR_PACE, 0, 1).any():
        found += islice(days, _DAYS_FOR_PACE)
    for strays in range(len(gaps), 0, -1):
        edge = found[strays]
        if is_far(gaps[strays - 1], len(found) - strays, abs(found[-1] - edge).days, strays)[0]:
            beyond = {"gt": edge, "lte": until} if newest else {"lt": edge}
            if sum(_records(kind, **beyond)[: MOST_RECORDS + 1].count() for kind in KINDS) <= MOST_RECORDS:
                return edge, name_records(**beyond)
    return (found[0] if found else None), []


def late_first_failure(until: datetime) -> datetime | None:
    """Return the day of the first failure, if planned changes are on record from implausibly long before it.

    The list of changes then reaches further back than the failure log, and that time only seems free of failures.
    """
    if (changed := next(_days(RENEWALS, until, newest=False), None)) is None:
        return None
    dates = _one_a_day(_days(FAILURES, until, newest=False))
    found = list(islice(dates, _DAYS_FOR_PACE))
    is_late = found and is_far((found[0] - changed).days, len(found), (found[-1] - found[0]).days, 1)[0]
    return start_of_day(found[0]) if is_late else None


def name_records(**when: datetime) -> list[dict[str, Any]]:
    """Return a note that names one record for each of the first few dates that pass these lookups."""
    notes: dict[date, dict[str, Any]] = {}
    for kind in KINDS:
        rows = _records(kind, **when).order_by(kind.time, "pk").values_list("pk", kind.time, kind.name)
        for pk, moment, name in rows[:MOST_RECORDS]:
            record = {"kind": kind.records.model._meta.model_name, "id": pk, "name": name, "start": moment.isoformat()}
            notes.setdefault(timezone.localdate(moment), {"code": Note.STRAY_DATE.value, **record})
    return [notes[day] for day in sorted(notes)[:MOST_DAYS]]


def start_of_day(moment: datetime) -> datetime:
    return datetime.combine(timezone.localdate(moment), time.min, timezone.get_current_timezone())


def _records(kind: RecordKind, **when: datetime) -> QuerySet[Any]:
    return kind.records.filter(**{f"{kind.time}__{lookup}": moment for lookup, moment in when.items()}).order_by()


def _one_a_day(times: Iterable[datetime]) -> Iterator[datetime]:
    return (next(own) for _day, own in groupby(times, timezone.localdate))


def _days(kind: RecordKind, until: datetime, newest: bool) -> Iterator[datetime]:
    """Yield times from one end inwards, a page at a time. The rest of the day on which a page ends is skipped."""
    beyond: dict[str, datetime] = {}
    while True:
        rows = _records(kind, lte=until, **beyond).order_by(f"-{kind.time}" if newest else kind.time)
        page = list(rows.values_list(kind.time, flat=True)[:_PAGE])
        yield from page
        if len(page) < _PAGE:
            return
        day = start_of_day(page[-1])
        beyond = {"lt": day} if newest else {"gte": day + timedelta(days=1)}
