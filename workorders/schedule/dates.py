"""`work_out` is the one function behind every due date, shown or generated."""

from collections.abc import Sequence
from datetime import datetime, timedelta

import numpy as np
from django.utils import timezone

from common.frames import to_hours, to_times
from common.validation import LATEST
from workorders.clocks import AssetClocks
from workorders.models.plans import Plan
from workorders.schedule.calendar import add_periods, first_after, mean_period, start_of
from workorders.schedule.tracks import Due, Track

INSTANT = timedelta(microseconds=1)


def work_out(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> None:
    """Give each track the `due` that follows from its cursor. It makes no query."""
    using = [track for track in tracks if track.follows_use]
    by_use = _at_readings([track for track in using if _goes_by_reading(track)], clocks)
    for own in {track.fallback for track in using}:
        by_use |= _after_use([t for t in using if t.fallback is own and not _goes_by_reading(t)], own or clocks)
    for track in tracks:
        limits = [due for due in (_by_calendar(track), by_use.get(track)) if due and due.at < LATEST]
        track.due = min(limits, key=lambda due: due.at, default=None)
        track.use_is_undated = track in by_use and by_use[track] is None
        # What was past its age before there was a plan is due at once, not years overdue.
        if track.due and track.birth and track.due.at < (earliest := min(track.plan.created_at, now)):
            track.due = Due(earliest, track.due.by_use, is_forecast=track.due.is_forecast)


def _not_before(track: Track) -> datetime | None:
    """Nothing fell due while the plan was paused, or before an asset joined it."""
    joined = track.asset.created_at if track.asset.created_at > track.plan.created_at else None
    latest = max(filter(None, [track.plan.resumed_at, joined]), default=None)
    return start_of(timezone.localdate(latest)) if latest and track.plan.period != Plan.Period.HOURS else latest


def _by_calendar(track: Track) -> Due | None:
    plan, cursor = track.plan, track.cursor
    is_first = cursor.time is None or (track.age_is_unknown and not track.was_skipped)
    if not plan.period:
        return Due(plan.first_due) if plan.first_due and is_first else None
    if cursor.time and not plan.is_fixed:
        at = add_periods(plan, cursor.time)
        # Without a meter, the age that a part came with is in calendar hours.
        if track.birth and not (track.is_metered or track.was_skipped):
            at -= timedelta(hours=min(track.birth.age, (at - cursor.time) / timedelta(hours=1)))
        return Due(min(at, plan.first_due) if plan.first_due and is_first else at, cycle=mean_period(plan))
    origin = cursor.origin or plan.first_due or track.start
    after = cursor.time or (plan.first_due - INSTANT if plan.first_due else track.start)
    if not_before := _not_before(track):
        after = max(after, not_before - INSTANT)
    return Due(first_after(plan, origin, after), cycle=mean_period(plan))


def _goes_by_reading(track: Track) -> bool:
    return track.is_metered and (track.plan.is_fixed or track.cursor.time is None)


def _waits_for_first_date(track: Track) -> bool:
    plan = track.plan
    return track.cursor.time is None and plan.first_due is not None and not plan.period and plan.first_due_use is None


def _at_readings(tracks: list[Track], clocks: AssetClocks) -> dict[Track, Due | None]:
    """Due when the meter shows a value: the first is a multiple of the interval, which lines nested visits up."""
    tracks = [track for track in tracks if not _waits_for_first_date(track)]
    if not tracks:
        return {}
    meters, meter = clocks.meters, clocks.meter[clocks.forest.rows([track.asset.pk for track in tracks])]
    first_time = meters.first_time[meter]
    first_value = meters.use_at(meter, first_time)
    interval = np.array([track.plan.interval for track in tracks], dtype=float)

    def given(values: list[float | None], otherwise: np.ndarray) -> np.ndarray:
        found = np.array(values, dtype=float)
        return np.where(np.isnan(found), otherwise, found)

    def reading_at(times: list[datetime | None]) -> np.ndarray:
        return meters.use_at(meter, np.maximum(to_hours(times), first_time))

    at_start = given([track.first_reading for track in tracks], first_value)
    first = given([track.plan.first_due_use for track in tracks], (np.floor(at_start / interval + 1e-9) + 1) * interval)
    last = given([track.cursor.use for track in tracks], reading_at([track.cursor.time for track in tracks]))
    mark = np.where([track.cursor.time is None for track in tracks], first, last + interval)
    behind = np.nan_to_num(reading_at([_not_before(track) for track in tracks]) - mark)
    mark += np.ceil(np.maximum(behind, 0) / interval) * interval
    at, then = (np.where(m <= first_value, first_time, meters.time_at(meter, m)) for m in (mark, mark + interval))
    return _dues(tracks, clocks, to_times(at), to_times(then), mark.tolist())


def _after_use(tracks: list[Track], clocks: AssetClocks) -> dict[Track, Due | None]:
    """Due when the asset's clock has run for the interval, less the age that there was to begin with."""
    tracks = [track for track in tracks if not _waits_for_first_date(track)]
    if not tracks:
        return {}
    ids = [track.asset.pk for track in tracks]
    since = []
    for track, known in zip(tracks, clocks.known_from(ids), strict=True):
        resumed = track.plan.resumed_at if track.plan.is_fixed else None
        since.append(max(filter(None, [track.cursor.time or track.start, known, resumed])))
    interval = np.array([track.plan.interval for track in tracks], dtype=float)
    left = interval - [track.birth.age if track.birth and not track.was_skipped else 0.0 for track in tracks]
    reached, then = (clocks.time_reached(ids, since, np.maximum(use, 0)) for use in (left, left + interval))
    at = [start if rest <= 0 else time for start, rest, time in zip(since, left, reached, strict=True)]
    return _dues(tracks, clocks, at, then, [None] * len(tracks))


def _dues(
    tracks: list[Track],
    clocks: AssetClocks,
    times: list[datetime | None],
    next_times: list[datetime | None],
    readings: Sequence[float | None],
) -> dict[Track, Due | None]:
    times = [_to_second(time) for time in times]
    second = timedelta(seconds=1)
    projected = clocks.is_projected([track.asset.pk for track in tracks], [t - second if t else None for t in times])
    return {
        track: Due(at, True, reading, bool(forecast), then - at if then else timedelta()) if at else None
        for track, at, then, reading, forecast in zip(tracks, times, next_times, readings, projected, strict=True)
    }


def _to_second(time: datetime | None) -> datetime | None:
    """Rounding in the clocks must not move midnight into the day before."""
    return (time + timedelta(seconds=0.5)).replace(microsecond=0) if time and time < LATEST else None
