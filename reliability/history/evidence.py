"""The records behind one stored result, for its page."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from assets.forest import load_forest
from common.frames import Among, to_times
from common.ragged import Bools
from reliability.history.lives import Event, LeftOut, unpack
from reliability.history.records import load_history
from reliability.history.span import Span
from reliability.history.unread import leaves_out_unread
from reliability.models.results import AssetResult, ComponentResult, PackedLives
from reliability.models.settings import LifeExclusion
from reliability.stats.lives import Lives
from workorders.models.failures import Failure


# Not frozen, which takes several times as long to make: a component can have tens of thousands.
@dataclass
class Life:
    """`failed` is for the result's mode: a life that another mode ended has its `failure_id` but is a suspension.

    `ended_at` is the end of observation for a part still `running`. An unknown age is None. With a
    `last_ok_age`, the part failed between that and `age`. A `repaired` part goes on in the next life.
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
    last_ok_age: float | None = None
    repaired: bool = False
    repeat: bool = False


def lives_of(result: ComponentResult) -> list[Life]:
    """By position, then time."""
    positions = PackedLives.objects.filter(asset__component=result.component_id, asset__result__unit=result.unit)
    stored = list(positions.order_by("asset_id").values_list("asset", "lives"))
    position, lives = unpack(data for _pk, data in stored)
    if leaves_out_unread(result):
        unread = list(positions.exclude(asset__result__unread_meter="").values_list("asset", flat=True))
        lives = lives.copy()
        lives["left_out"][np.isin([pk for pk, _data in stored], unread)[position]] = LeftOut.NO_READINGS
    with_mode = Failure.objects.filter(Among("pk", lives["failure"])).exclude(mode="")
    modes = dict(with_mode.order_by().values_list("pk", "mode"))
    excuses = dict(LifeExclusion.objects.values_list("failure", "reason"))
    why = {
        LeftOut.NO: "",
        LeftOut.UNKNOWN_AGE: _("The part's age at the start is unknown."),
        LeftOut.ZERO_LENGTH: _("The life has no length."),
        LeftOut.EXCLUDED: _("Excluded by a planner."),
        LeftOut.NO_READINGS: _("The meter has too few readings."),
    }
    # Column by column: a component can have tens of thousands of lives.
    failures = _or_none(lives["failure"], lives["ending"] != Event.FAILURE)
    named = [modes.get(pk, "") for pk in failures]
    reasons = [why[code] for code in lives["left_out"].tolist()]
    for row in np.flatnonzero(lives["left_out"] == LeftOut.EXCLUDED):
        reasons[row] = excuses.get(failures[row], reasons[row])
    last_ok = lives["entry"] + lives["last_ok"]
    return list(
        map(
            Life,
            [stored[index][0] for index in position.tolist()],
            to_times(lives["started_at"]),
            to_times(lives["ended_at"]),
            *(_or_none(age, np.isnan(age)) for age in (lives["entry"], lives["entry"] + lives["length"])),
            [pk is not None and result.mode in ("", mode) for pk, mode in zip(failures, named, strict=True)],
            (lives["ending"] == Event.END).tolist(),
            named,
            failures,
            reasons,
            _or_none(last_ok, np.isnan(last_ok)),
            *(lives[name].tolist() for name in ("repaired", "repeat")),
        )
    )


def ends_a_life(failure: Failure) -> bool:
    """Tell whether a failure that was logged above the positions of its component was taken as one of theirs."""
    below = PackedLives.objects.filter(failure.asset.subtree("asset"), asset__component=failure.component_id)
    return bool(failure.component_id) and failure.pk in unpack(below.values_list("lives", flat=True))[1]["failure"]


def _or_none(values: np.ndarray, missing: Bools) -> list[Any]:
    found = values.astype(object)
    found[missing] = None
    return found.tolist()


def sample_of(lives: list[Life]) -> Lives:
    """The lives that were fitted, as the estimators take them."""
    kept = [(life.age, life.failed, life.entry_age, life.last_ok_age) for life in lives if not life.left_out]
    age, failed, entry, last_ok = np.array(kept, dtype=float).reshape(-1, 4).T
    return Lives.of(age, failed, entry=entry, last_ok=last_ok)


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
