"""The records behind one stored result, for its page."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from django.utils.translation import gettext as _

from assets.forest import load_forest
from common.frames import to_times
from reliability.history.lives import Event, LeftOut, unpack
from reliability.history.records import load_history
from reliability.history.span import Span
from reliability.models.results import AssetResult, ComponentResult, PackedLives
from reliability.models.settings import LifeExclusion
from reliability.stats.lives import Lives
from workorders.models.failures import Failure


# Not frozen, which takes several times as long to make: a component can have tens of thousands.
@dataclass
class Life:
    """`failed` is for the result's mode: a life that another mode ended has its `failure_id` but is a suspension.

    `ended_at` is the end of observation for a part still `running`. An unknown age is None.
    """

    position_id: int
    started_at: datetime | None
    ended_at: datetime | None
    entry_age: float | None
    age: float | None
    failed: bool
    running: bool
    mode: str
    failure_id: int | None
    left_out: str


def lives_of(result: ComponentResult) -> list[Life]:
    """By position, then time."""
    positions = PackedLives.objects.filter(asset__component=result.component_id, asset__result__unit=result.unit)
    stored = list(positions.order_by("asset_id").values_list("asset", "lives"))
    position, lives = unpack(data for _pk, data in stored)
    modes = dict(
        Failure.objects.filter(asset__component=result.component_id).exclude(mode="").values_list("pk", "mode")
    )
    exclusions = LifeExclusion.objects.filter(failure__asset__component=result.component_id)
    excuses = dict(exclusions.values_list("failure", "reason"))
    why = {
        LeftOut.NO: "",
        LeftOut.UNKNOWN_AGE: _("The part's age at the start is unknown."),
        LeftOut.ZERO_LENGTH: _("The life has no length."),
        LeftOut.EXCLUDED: _("Excluded by a planner."),
        LeftOut.NO_READINGS: _("The meter has too few readings."),
    }
    found = []
    times = zip(to_times(lives["started_at"]), to_times(lives["ended_at"]), strict=True)
    values = lives[["entry", "length", "failure", "ending", "left_out"]].tolist()
    owners = [stored[index][0] for index in position.tolist()]
    for owner, (start, end), (entry, length, failure, ending, left_out) in zip(owners, times, values, strict=True):
        mode = modes.get(failure, "")
        found.append(
            Life(
                position_id=owner,
                started_at=start,
                ended_at=end,
                entry_age=None if math.isnan(entry) else entry,
                age=None if math.isnan(entry + length) else entry + length,
                failed=ending == Event.FAILURE and result.mode in ("", mode),
                running=ending == Event.END,
                mode=mode,
                failure_id=failure if ending == Event.FAILURE else None,
                left_out=excuses.get(failure, why[left_out]) if left_out == LeftOut.EXCLUDED else why[left_out],
            )
        )
    return found


def sample_of(lives: list[Life]) -> Lives:
    """The lives that were fitted, as the estimators take them."""
    kept = [(life.age, life.failed, life.entry_age) for life in lives if not life.left_out]
    age, failed, entry = np.array(kept, dtype=float).reshape(-1, 3).T
    return Lives.of(age, failed, entry=entry)


def failure_exposures(result: AssetResult) -> list[float]:
    """In rising order, over the result's window. Empty for a site or fleet, whose units each have their own clock."""
    if result.asset.is_group or result.exposure is None:
        return []
    forest = load_forest([(result.asset.pk, result.asset.path)])
    settings = result.run.settings
    history = load_history(forest, Span.from_json(result.computed_at, settings["span"]), settings["incident_delay"])
    series = history.series()
    own = series.watched & (forest.ids[series.row] == result.asset_id)
    exposures = history.exposure_at(series.row[own], series.time[own])
    return sorted(exposures[~np.isnan(exposures)].tolist())
