"""The time that an organisation's records cover, which stands in for the bounds that nobody gave."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import Min
from django.utils import timezone

from assets.clocks.stops import Stops
from assets.models.periods import OutOfService
from assets.models.tree import Asset
from common.frames import Hours, read_frame, to_times
from common.ragged import Floats
from common.validation import CLOCK_SLACK
from reliability.history.record_kinds import MOVEMENTS, ORDERS, RENEWALS
from reliability.history.strays import late_first_failure, name_records, outermost, start_of_day
from reliability.notes import Note

STALE_AFTER = timedelta(days=90)
SILENCE_HOURS = 60 * 24
SILENCE_CHANCE = 0.01
_TIMES = ("first_day", "stale_end", "last_record", "registered", "failures_from")


@dataclass(frozen=True)
class Span:
    """`stale_end` is the newest record where that is over 90 days old: an imported history stops there.

    Stray dates set no bound. `strays` has a note for each, and `last_record` is set where some are later than it.
    `registered` is the day on which the first asset was entered, where that is before any record. `failures_from`
    is the day of the first failure, where planned changes reach much further back.
    """

    now: datetime
    first_day: datetime | None
    stale_end: datetime | None
    last_record: datetime | None = None
    registered: datetime | None = None
    strays: list[dict[str, Any]] = field(default_factory=list)
    failures_from: datetime | None = None

    @property
    def end(self) -> datetime:
        return self.stale_end or self.now

    @property
    def future(self) -> datetime:
        """A record after this time cannot have happened yet."""
        return max(self.now, timezone.now()) + CLOCK_SLACK

    def as_json(self) -> dict[str, Any]:
        bounds = {name: getattr(self, name) for name in _TIMES}
        return {**{name: bound and bound.isoformat() for name, bound in bounds.items()}, "strays": self.strays}

    @classmethod
    def from_json(cls, now: datetime, bounds: dict[str, Any]) -> "Span":
        times: dict[str, Any] = {name: bounds.get(name) and datetime.fromisoformat(bounds[name]) for name in _TIMES}
        return cls(now, **times, strays=bounds.get("strays", []))


def load_span(now: datetime) -> Span:
    future = Span(now, None, None).future
    (first, early), (last, late) = (outermost(future, newest=newest) for newest in (False, True))
    first_day, entered = first and start_of_day(first), Asset.objects.aggregate(at=Min("created_at"))["at"]
    registered = start_of_day(entered) if entered and (first_day is None or entered < first_day) else None
    stale_end = last if last and now - last > STALE_AFTER else None
    strays = early + late + name_records(gt=future)
    return Span(now, first_day, stale_end, last if late else None, registered, strays, late_first_failure(future))


def silent_stretches(known: Floats, watched_from: float, watched_until: float) -> list[dict[str, Any]]:
    """Stretches of 60 days or more with no record, too long to be chance at the organisation's usual pace.

    `known` are the times of failures and readings, which the caller has read already.
    """
    others = [read_frame(k.records, time=(Hours(k.time), float))["time"] for k in (RENEWALS, MOVEMENTS, ORDERS)]
    times = np.concatenate([known, *others])
    times = np.unique(times[(times >= watched_from) & (times <= watched_until)])
    days = len(np.unique(times // 24))
    if days < 2:
        return []
    marked = read_frame(
        OutOfService.objects.filter(asset=None, voided_at=None),
        start=(Hours("start"), float),
        end=(Hours("end"), float),
    )
    unobserved = Stops.merged(np.zeros(len(marked)), marked["start"], marked["end"].fillna(watched_until))
    times = np.concatenate(([watched_from], times, [watched_until]))
    gaps = np.diff(unobserved.running_time(0, times))
    # At a steady pace, each of the gaps takes more than a share s of the whole with chance (1 - s)^days.
    chance = (days + 1) * (1 - gaps / max(gaps.sum(), 1)) ** days
    silent = np.flatnonzero((gaps >= SILENCE_HOURS) & (chance < SILENCE_CHANCE))
    return [
        {"code": Note.SILENT_STRETCH.value, "start": start.isoformat(), "end": end.isoformat()}
        for start, end in zip(to_times(times[silent]), to_times(times[silent + 1]), strict=True)
        if start and end
    ]
