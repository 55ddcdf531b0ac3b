"""Since when the part in a position, or a unit since its overhaul, has been ageing."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache, partial

import numpy as np
from django.db.models import F, Max, Min, Q
from django.utils import timezone

from assets.models.meters import Reading
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from common.frames import Among, to_times
from workorders.clocks import AssetClocks
from workorders.models.failures import COUNTED, Failure
from workorders.models.plans import Plan
from workorders.schedule.calendar import start_of
from workorders.schedule.tracks import Birth, Track


def find_ages(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> None:
    """Give each track its `birth` and its `age` now."""
    if not tracks:
        return
    ids = [track.asset.pk for track in tracks]
    forest, rows = clocks.forest, clocks.forest.rows(ids)
    renewed, first_record = _last_renewals(ids), cache(partial(_first_record, now))
    overhauls = OutOfService.objects.filter(voided_at=None, kind=OutOfService.Kind.OVERHAUL, end__lte=timezone.now())
    overhauled = dict(overhauls.order_by().values_list("asset").annotate(Max("end")))
    dates = (to_times(forest.inherit(forest.assets[name])[rows]) for name in ("in_service_from", "observed_from"))
    readings = clocks.readings.groupby("row")["total"].min().to_dict()
    since, ages = [], []
    facts = zip(tracks, clocks.known_from(ids), clocks.meter[rows], *dates, strict=True)
    for track, first_read, meter, new, watched in facts:
        asset = track.asset
        line = [asset.pk, *reversed(asset.ancestor_ids)]
        start = max(filter(None, [watched, new]), default=first_read) or first_record()
        is_overhaul = track.plan.kind == Plan.Kind.OVERHAUL
        last = max((overhauled[pk] for pk in line if pk in overhauled), default=None)
        birth = (Birth(last) if last else None) if is_overhaul else renewed.get(asset.pk)
        if asset.initial_age is not None and (birth is None or birth.time < start):
            birth = Birth(start, asset.initial_age)
        if birth is None and new and is_overhaul:
            # A unit's meter has run since it was new, so its first reading is its age then.
            birth = Birth(new, readings[meter] if first_read and first_read > new else 0.0)
        else:
            birth = birth or (Birth(new) if new and new >= start else Birth(start, known=False))
            if track.follows_use and first_read and first_read > birth.time:
                birth = replace(birth, known=False)
        track.birth = birth
        since.append(max(birth.time, first_read or birth.time))
        ages.append(birth.age)
    for track, age in zip(tracks, ages + np.maximum(clocks.use_between(ids, since, now), 0), strict=True):
        track.age = None if np.isnan(age) else float(age)


def _last_renewals(ids: list[int]) -> dict[int, Birth]:
    own = Q(component=F("asset__component")) | Q(component=None)
    failures = Failure.objects.filter(COUNTED, own, Among("asset", ids)).order_by()
    last = {pk: Birth(time) for pk, time in failures.values_list("asset").annotate(Max("time"))}
    renewals = Renewal.objects.filter(Among("asset", ids), voided_at=None).order_by("time", "pk")
    for pk, time, age in renewals.values_list("asset", "time", "age"):
        if pk not in last or time >= last[pk].time:
            last[pk] = Birth(time, age)
    return last


def _first_record(now: datetime) -> datetime:
    firsts = [model.objects.filter(voided_at=None).aggregate(at=Min("time"))["at"] for model in (Failure, Reading)]
    firsts.append(Asset.objects.aggregate(at=Min("created_at"))["at"])
    return start_of(timezone.localdate(min(filter(None, firsts), default=now)))
