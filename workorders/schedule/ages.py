"""Since when the part in a position, or a unit since its overhaul, has been ageing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np
from django.db.models import Max
from django.utils import timezone

from assets.models.periods import OutOfService
from common.discovery import collect
from common.frames import to_hours, to_times
from common.ragged import Bools, Floats, Ints, pick
from workorders.clocks import AssetClocks
from workorders.models.plans import Plan
from workorders.parts.changes import is_own, read_renewals
from workorders.parts.events import Event
from workorders.parts.latest import deciding_failures
from workorders.parts.timeline import Timeline, follow_parts
from workorders.schedule.tracks import Birth, Track


def find_ages(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> set[Track]:
    """Give each track its `birth` and its `age` now. Return the tracks whose position stands empty."""
    overhauls = [track for track in tracks if track.plan.kind == Plan.Kind.OVERHAUL]
    parts = [track for track in tracks if track.plan.kind != Plan.Kind.OVERHAUL]
    if overhauls:
        _age_units(overhauls, clocks, now)
    return _age_parts(parts, clocks, now) if parts else set()


def _age_parts(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> set[Track]:
    """Take each part from the timeline that the statistics use. An age unknown there is at least the use on record."""
    forest, rows = clocks.forest, clocks.forest.rows([track.asset.pk for track in tracks])
    events = _timeline(clocks, np.unique(rows), now)
    ends = np.flatnonzero(events.event == Event.END)
    last = ends[np.searchsorted(events.row[ends], rows)]
    birth = events.birth[last]
    age, stated, born = events.age[last], events.stated[birth], events.recorded_at[birth]

    # A plan by the calendar counts from the stated dates, though the meter was first read later.
    in_service, watched = (forest.inherit(forest.assets[name])[rows] for name in ("in_service_from", "observed_from"))
    is_first = events.event[birth] == Event.START
    since = np.where(is_first & ~np.isnan(np.fmax(in_service, watched)), np.fmax(in_service, watched), born)
    first_read = pick(clocks.meters.first_time, clocks.meter[rows])
    is_unread = first_read > np.where(np.isnan(stated), since, born)
    was_unobserved = np.isnan(age) & ~np.isnan(stated + events.clock[last] - events.clock[birth])
    known = (~np.isnan(stated) | (is_first & (since == in_service))) & ~was_unobserved
    known &= ~(is_unread & np.array([track.follows_use for track in tracks]))
    used = events.clock[last] - clocks.clocks.at(clocks.clock[rows], np.fmax(since, first_read))
    age = np.where(np.isnan(age), np.nan_to_num(stated) + np.maximum(used, 0), age)

    births = zip(to_times(since), np.nan_to_num(stated).tolist(), known.tolist(), strict=True)
    for track, (time, entry, is_known), reached in zip(tracks, births, age.tolist(), strict=True):
        track.birth, track.age = Birth(time or now, entry, is_known), None if np.isnan(reached) else reached
    return {track for track, vacant in zip(tracks, events.vacant[last].tolist(), strict=True) if vacant}


def _timeline(clocks: AssetClocks, positions: Ints, now: datetime) -> Timeline:
    forest, end = clocks.forest, to_hours(now)[0]
    renewals = read_renewals(forest, positions)
    failures = deciding_failures(forest, positions, renewals, end)
    # The start of observation matters only where no part was fitted since, or where it has an age entered for it.
    fittings = (failures[~failures["repaired"] & is_own(forest, failures)], renewals)
    fitted = np.concatenate([each.loc[each["time"] <= end, "row"] for each in fittings])
    needed = ~np.isin(positions, fitted) | ~np.isnan(forest.assets["initial_age"].to_numpy()[positions])
    start, new = _starts(clocks, positions[needed], now)
    start = np.minimum(np.nan_to_num(start), end)
    return follow_parts(clocks, positions, failures, renewals, start, np.full(forest.size, end), new, now)


def _starts(clocks: AssetClocks, rows: Ints, now: datetime) -> tuple[Floats, Bools]:
    """Ask the app that keeps the statistics when observation began, and whether parts are taken as new then."""
    (find_starts,) = collect("services", "observation_starts")
    start, new = find_starts(clocks, rows, now)
    return start, new


def _age_units(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> None:
    ids = [track.asset.pk for track in tracks]
    forest, rows = clocks.forest, clocks.forest.rows(ids)
    overhauls = OutOfService.objects.filter(voided_at=None, kind=OutOfService.Kind.OVERHAUL, end__lte=timezone.now())
    overhauled = dict(overhauls.order_by().values_list("asset").annotate(Max("end")))
    dates = (to_times(forest.inherit(forest.assets[name])[rows]) for name in ("in_service_from", "observed_from"))
    assumed = to_times(_starts(clocks, rows, now)[0][rows])
    readings = clocks.readings.groupby("row")["total"].min().to_dict()
    since, ages = [], []
    facts = zip(tracks, clocks.known_from(ids), clocks.meter[rows], *dates, assumed, strict=True)
    for track, first_read, meter, new, watched, first_record in facts:
        asset = track.asset
        start = max(filter(None, [watched, new]), default=first_read) or first_record or now
        last = max((overhauled[pk] for pk in (asset.pk, *asset.ancestor_ids) if pk in overhauled), default=None)
        birth = Birth(last) if last else None
        if asset.initial_age is not None and (birth is None or birth.time < start):
            birth = Birth(start, asset.initial_age)
        if birth is None and new:
            # A unit's meter has run since it was new, so its first reading is its age then.
            birth = Birth(new, readings[meter] if first_read and first_read > new else 0.0)
        else:
            birth = birth or Birth(start, known=False)
            if track.follows_use and first_read and first_read > birth.time:
                birth = replace(birth, known=False)
        track.birth = birth
        since.append(max(birth.time, first_read or birth.time))
        ages.append(birth.age)
    for track, age in zip(tracks, ages + np.maximum(clocks.use_between(ids, since, now), 0), strict=True):
        track.age = None if np.isnan(age) else float(age)
