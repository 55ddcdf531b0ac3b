"""The time that an organisation's records cover, which stands in for the bounds that nobody gave."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

import numpy as np
from django.db.models import Max, Min, QuerySet
from django.utils import timezone

from assets.clocks.stops import Stops
from assets.models.meters import Reading
from assets.models.periods import OutOfService, Renewal
from assets.models.rotables import Movement
from common.frames import Hours, read_frame, to_times
from common.ragged import Floats
from reliability.notes import Note
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder

STALE_AFTER = timedelta(days=90)
SILENCE_HOURS = 60 * 24
SILENCE_CHANCE = 0.01


@dataclass(frozen=True)
class Span:
    """`stale_end` is the newest record where that is over 90 days old: an imported history stops there."""

    now: datetime
    first_day: datetime | None
    stale_end: datetime | None

    @property
    def end(self) -> datetime:
        return self.stale_end or self.now

    def as_json(self) -> dict[str, str | None]:
        bounds = {"first_day": self.first_day, "stale_end": self.stale_end}
        return {name: bound.isoformat() if bound else None for name, bound in bounds.items()}

    @classmethod
    def from_json(cls, now: datetime, bounds: dict[str, str | None]) -> "Span":
        return cls(now, **{name: datetime.fromisoformat(bound) if bound else None for name, bound in bounds.items()})


def _records() -> list[tuple[QuerySet[Any], str]]:
    return [
        (Failure.objects.filter(voided_at=None), "time"),
        (Reading.objects.filter(total__isnull=False), "time"),
        (Renewal.objects.filter(voided_at=None), "time"),
        (Movement.objects.filter(voided_at=None), "time"),
        (WorkOrder.objects.filter(state=WorkOrder.State.DONE, completed_at__isnull=False), "completed_at"),
    ]


def load_span(now: datetime) -> Span:
    (failures, _), *others = _records()
    # Failures have an index on time, which SQLite uses for an ordering but not for two aggregates at once.
    extremes = [failures.order_by(order).values_list("time", flat=True).first() for order in ("time", "-time")]
    extremes += [moment for records, field in others for moment in records.aggregate(Min(field), Max(field)).values()]
    times = [moment for moment in extremes if moment]
    if not times:
        return Span(now, None, None)
    first_day = datetime.combine(timezone.localdate(min(times)), time.min, timezone.get_current_timezone())
    return Span(now, first_day, max(times) if now - max(times) > STALE_AFTER else None)


def silent_stretches(known: Floats, watched_from: float, watched_until: float) -> list[dict[str, Any]]:
    """Stretches of 60 days or more with no record, too long to be chance at the organisation's usual pace.

    `known` are the times of failures and readings, which the caller has read already.
    """
    others = [read_frame(records, time=(Hours(field), float))["time"] for records, field in _records()[2:]]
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
