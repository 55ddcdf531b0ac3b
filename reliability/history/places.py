"""Where each position is: the sites and fleets above its unit, and that unit's model."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from assets.forest import load_groups
from assets.models.catalogue import AssetModel
from assets.models.tree import GROUP_LEVELS, Asset
from common.ragged import Bools, Ints, ints


@dataclass(frozen=True)
class Scope:
    """The units below one site or fleet, or those of one model. With neither, all units."""

    asset: int | None = None
    model: int | None = None

    @classmethod
    def of(cls, record: Any) -> "Scope":
        """Of a plan or a suggestion for a component type."""
        return cls(record.asset_id, record.model_id)


@dataclass(frozen=True)
class Place:
    """`ancestors` are from the root down."""

    ancestors: tuple[int, ...]
    model: int | None

    def scopes(self) -> list[Scope]:
        """Those that hold it, the narrowest first."""
        return [*map(Scope, reversed(self.ancestors)), Scope(model=self.model), Scope()]


class Places:
    """The distinct places of an organisation's units."""

    def __init__(self, units: pd.DataFrame) -> None:
        """`units` has the `asset`, `parent`, `model` and `is_top` of every unit."""
        tops, groups = units[units["is_top"]], load_groups()
        parents = dict(zip(groups.ids.tolist(), groups.assets["parent"].tolist(), strict=True))
        pairs, number = np.unique(ints(tops[["parent", "model"]]).reshape(-1, 2), axis=0, return_inverse=True)
        self.places = [Place(_line(parent, parents), model if model >= 0 else None) for parent, model in pairs.tolist()]
        self.places.append(Place((), None))
        self._tops, self._number = pd.Index(tops["asset"]), np.append(number.ravel(), len(pairs))

    def numbers(self, tops: pd.Series) -> Ints:
        """For each top unit's id, the number of its place in `places`."""
        return self._number[self._tops.get_indexer(tops)]

    def within(self, scope: Scope, numbers: Ints) -> Bools:
        return np.array([scope in place.scopes() for place in self.places])[numbers]

    def partitions(self, numbers: Ints) -> Iterator[dict[int, Scope]]:
        """Each way to divide these places, by site, by fleet or by model, that a plan for each part could follow."""
        used = {number: self.places[number] for number in np.unique(numbers).tolist()}
        depths = range(min((len(place.ancestors) for place in used.values()), default=0))
        ways = [{number: Scope(place.ancestors[depth]) for number, place in used.items()} for depth in depths]
        inner = {pk for place in used.values() for pk in place.ancestors[:-1]}
        if all(place.ancestors and place.ancestors[-1] not in inner for place in used.values()):
            ways.append({number: Scope(place.ancestors[-1]) for number, place in used.items()})
        if all(place.model for place in used.values()):
            ways.append({number: Scope(model=place.model) for number, place in used.items()})
        return (way for index, way in enumerate(ways) if len(set(way.values())) > 1 and way not in ways[:index])

    def name(self, scope: Scope) -> str:
        return self._names[scope]

    @cached_property
    def _names(self) -> dict[Scope, str]:
        groups = Asset.objects.filter(level__in=GROUP_LEVELS).only("code", "name")
        models = {Scope(model=each.pk): str(each) for each in AssetModel.objects.all()}
        return {Scope(): "", **models, **{Scope(each.pk): str(each) for each in groups}}


def _line(pk: int, parents: dict[int, int]) -> tuple[int, ...]:
    line = []
    while pk in parents:
        line.append(pk)
        pk = parents[pk]
    return tuple(reversed(line))
