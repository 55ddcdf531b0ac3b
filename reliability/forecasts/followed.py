"""The assets that an accepted suggestion concerns, and for how long."""

from collections.abc import Sequence

import numpy as np

from assets.forest import Forest
from common.frames import to_hours
from common.ragged import Bools, Floats
from reliability.models.suggestions import Suggestion


def followed_until(suggestion: Suggestion, decided: Sequence[Suggestion], forest: Forest, until: float) -> Floats:
    """Return, by the forest's rows, the time up to which each asset follows the suggestion, or NaN if it never does.

    That is `until`, or sooner for a position that a narrower one of the `decided` gave a plan that is still active.
    """
    ends = np.where(_concerned(suggestion, forest), until, np.nan)
    question = suggestion.component_id, suggestion.unit, suggestion.plan_kind
    for other in decided if suggestion.component_id else ():
        is_rival = (other.component_id, other.unit, other.plan_kind) == question and other.plan and other.plan.is_active
        if is_rival and _narrowness(other) > _narrowness(suggestion):
            taken = _concerned(other, forest)
            ends[taken] = np.minimum(ends[taken], to_hours(other.decided_at)[0])
    return np.where(ends > to_hours(suggestion.decided_at)[0], ends, np.nan)


def _concerned(suggestion: Suggestion, forest: Forest) -> Bools:
    found = np.ones(forest.size, dtype=bool)
    if suggestion.component_id:
        found &= (forest.assets["component"] == suggestion.component_id).to_numpy()
    if suggestion.asset_id:
        found &= forest.nearest(forest.ids == suggestion.asset_id) >= 0
    if suggestion.model_id:
        found &= forest.nearest(forest.is_top & (forest.assets["model"] == suggestion.model_id).to_numpy()) >= 0
    return found


def _narrowness(suggestion: Suggestion) -> int:
    return 2 + len(suggestion.asset.ancestor_ids) if suggestion.asset else int(suggestion.model_id is not None)
