"""The parts now in place, as the last recompute left them, with their life models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from assets.models.tree import Level, ancestor_ids
from common.frames import Hours, read_frame
from common.ragged import Bools
from reliability.history.unread import leaves_out_unread
from reliability.models.results import AssetResult, ComponentResult
from reliability.services.life_models import models_of
from reliability.stats.life_models import LifeModel
from workorders.models.plans import Plan
from workorders.schedule.targets import governing

POSITIONS = AssetResult.objects.filter(asset__component__isnull=False, asset__retired_at=None).exclude(
    asset__level=Level.UNIT
)


@dataclass(frozen=True)
class Fitted:
    """One population's positions in service, or those of one site, fleet or model whose lives differ from the rest.

    With too few data there is no `model`. `unrated` counts the further positions whose use is unknown on this clock.
    """

    result: ComponentResult
    model: LifeModel | None
    positions: pd.DataFrame
    unrated: int = 0


def fitted_parts(positions: QuerySet[AssetResult]) -> Iterator[Fitted]:
    """A position whose observation has ended is `stale`: its age is the one it had then."""
    found = read_frame(
        positions,
        asset=("asset", int),
        code=("asset__code", str),
        component=("asset__component", int),
        path=("asset__path", str),
        top_model=("top__model", int),
        unit=("unit", str),
        metered=("metered", bool),
        unread_meter=("unread_meter", str),
        age=("age", float),
        use_rate=("use_rate", float),
        window_end=(Hours("window_end"), float),
        computed_at=(Hours("computed_at"), float),
    ).dropna(subset="use_rate")
    found["stale"] = found["computed_at"] - found["window_end"] > 24
    results = list(ComponentResult.objects.filter(mode="").select_related("component").order_by("component__code"))
    populations = dict(list(found.groupby(["component", "unit"])))
    for result, model in zip(results, models_of(results), strict=True):
        if (own := populations.get((result.component_id, result.unit))) is None:
            continue
        unrated = (own["unread_meter"] != "") & leaves_out_unread(result)
        first, *others = _by_group(result, model, own[~unrated])
        yield from (replace(first, unrated=int(unrated.sum())), *others)


def governed(plans: Sequence[Plan], positions: pd.DataFrame, unit: str | None = None) -> dict[Plan, Bools]:
    """Return, for each of one component type's replacement plans, which of a `Fitted`'s positions it governs."""
    found = {plan: np.full(len(positions), not any(each.is_narrowed for each in plans)) for plan in plans}
    if any(plan.is_narrowed for plan in plans):
        places: dict[Any, Any] = positions.groupby(["path", "top_model"]).indices
        for (path, model), rows in places.items():
            for plan in governing(plans, ancestor_ids(path), model, unit):
                found[plan][rows] = True
    return found


def _by_group(result: ComponentResult, model: LifeModel | None, positions: pd.DataFrame) -> list[Fitted]:
    """A group holds the positions that a plan for it would govern. With no model of its own it has the type's."""
    groups = {
        Plan(pk=number, component_id=result.component_id, asset_id=group["asset"], model_id=group["model"]): group
        for number, group in enumerate(result.groups)
    }
    found, left = [], np.ones(len(positions), dtype=bool)
    for plan, held in governed(list(groups), positions).items():
        if held.any() and (stored := groups[plan].get("life_model")):
            found.append(Fitted(result, LifeModel.from_json(stored), positions[held]))
            left &= ~held
    return [*found, Fitted(result, model, positions[left])] if left.any() or not found else found
