"""The parts now in place, as the last recompute left them, with their life models."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd
from django.db.models import QuerySet

from assets.models.tree import Level
from common.frames import Hours, read_frame
from reliability.models.results import AssetResult, ComponentResult
from reliability.services.life_models import models_of
from reliability.stats.life_models import LifeModel

POSITIONS = AssetResult.objects.filter(asset__component__isnull=False, asset__retired_at=None).exclude(
    asset__level=Level.UNIT
)


@dataclass(frozen=True)
class Fitted:
    """One population's positions in service. With too few data there is no `model`."""

    result: ComponentResult
    model: LifeModel | None
    positions: pd.DataFrame


def fitted_parts(positions: QuerySet[AssetResult]) -> Iterator[Fitted]:
    """A position whose observation has ended is `stale`: its age is the one it had then."""
    found = read_frame(
        positions,
        asset=("asset", int),
        code=("asset__code", str),
        component=("asset__component", int),
        unit=("unit", str),
        age=("age", float),
        use_rate=("use_rate", float),
        window_end=(Hours("window_end"), float),
        computed_at=(Hours("computed_at"), float),
    ).dropna(subset="use_rate")
    found["stale"] = found["computed_at"] - found["window_end"] > 24
    results = list(ComponentResult.objects.filter(mode="").select_related("component").order_by("component__code"))
    groups = dict(list(found.groupby(["component", "unit"])))
    for result, model in zip(results, models_of(results), strict=True):
        if (key := (result.component_id, result.unit)) in groups:
            yield Fitted(result, model, groups[key])
