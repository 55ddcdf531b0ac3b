"""What rotables mean for replacement plans: the part brings its age, and an empty position has none."""

import math
from collections.abc import Sequence
from datetime import datetime

from assets.models.periods import Renewal
from workorders.clocks import AssetClocks
from workorders.models.plans import Plan
from workorders.rotable_ages import load_ages
from workorders.schedule.tracks import Birth, Track


def follow_rotables(tracks: Sequence[Track], clocks: AssetClocks, now: datetime) -> set[Track]:
    """Correct the `birth` and `age` of tracks whose position holds a rotable. Returns those whose position is empty."""
    tracks = [track for track in tracks if track.plan.kind == Plan.Kind.REPLACEMENT]
    ages = load_ages({track.asset.pk for track in tracks}, now)
    places = ages.logbook.in_position
    last = {t: max(places[t.asset.pk], key=lambda s: (s.end, s.start)) for t in tracks if places[t.asset.pk]}
    if not last:
        return set()
    renewals = Renewal.objects.filter(voided_at=None, asset__movements__isnull=False).order_by("time", "pk")
    renewed = {pk: Birth(time, age) for pk, time, age in renewals.values_list("asset", "time", "age")}
    empty, born = set(), []
    for track, stint in last.items():
        if stint.removal is None:
            entry = ages.entry[stint]
            track.birth = Birth(stint.start, known=False) if math.isnan(entry) else Birth(stint.start, entry)
            born.append((track, track.birth))
        elif (renewal := renewed.get(track.asset.pk)) is None or renewal.time < stint.end:
            empty.add(track)
    ids, since = [track.asset.pk for track, _birth in born], []
    for (track, birth), first_read in zip(born, clocks.known_from(ids), strict=True):
        since.append(max(birth.time, first_read or birth.time))
        if track.follows_use and since[-1] > birth.time:
            track.birth = Birth(birth.time, birth.age, known=False)
    for (track, birth), use in zip(born, clocks.use_between(ids, since, now).clip(0).tolist(), strict=True):
        track.age = None if math.isnan(use) else birth.age + use
    return empty
