"""The asset tree as arrays, for work on many assets at once."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import Q, QuerySet
from numpy.typing import ArrayLike

from assets.models.tree import GROUP_LEVELS, Asset, Level, ancestor_ids
from common.frames import Among, Hours, read_frame
from common.ragged import Bools, Floats, Ints, floats, ints

# Beyond this many, reading everything is quicker than naming them.
MOST_IDS = 20_000


class Forest:
    """Assets with all their ancestors. Everything is by row number, and -1 is none."""

    def __init__(self, assets: pd.DataFrame, *, whole: bool) -> None:
        self.assets = assets.sort_values("id", ignore_index=True)
        self.whole = whole
        self.size = len(assets)
        self.ids: Ints = self.assets["id"].to_numpy()
        self._index = pd.Index(self.ids)
        self.parent = self.rows(self.assets["parent"])
        self.is_group: Bools = self.assets["level"].isin(GROUP_LEVELS).to_numpy()
        # A top is an asset with only sites and fleets above it. Nothing outside its subtree bears on its figures.
        self.is_top: Bools = ~self.is_group & ((self.parent < 0) | self.is_group[self.parent])
        self.is_unit: Bools = self.is_top | (self.assets["level"] == Level.UNIT).to_numpy()

    def rows(self, ids: ArrayLike) -> Ints:
        return self._index.get_indexer(ints(ids))

    @cached_property
    def lineage(self) -> tuple[Ints, Ints]:
        """Every pair of an asset and one of its ancestors or itself."""
        below, above = [np.arange(self.size)], [np.arange(self.size)]
        while (more := self.parent[above[-1]] >= 0).any():
            below.append(below[-1][more])
            above.append(self.parent[above[-1][more]])
        return np.concatenate(below), np.concatenate(above)

    def nearest(self, marked: Bools) -> Ints:
        """The asset itself if it is marked, else its nearest marked ancestor."""
        found = np.arange(self.size)
        climbing = np.flatnonzero(~marked)
        while len(climbing):
            found[climbing] = self.parent[found[climbing]]
            climbing = climbing[(found[climbing] >= 0) & ~marked[found[climbing]]]
        return found

    def inherit(self, values: ArrayLike) -> Floats:
        """Fills each NaN from the nearest ancestor that has a value."""
        values = floats(values)
        return np.append(values, np.nan)[self.nearest(~np.isnan(values))]

    def read(self, queryset: QuerySet[Any], through: str = "asset", **columns: tuple[Any, type]) -> pd.DataFrame:
        """The records of these assets, with each one's `row`."""
        if not self.whole:
            queryset = queryset.filter(Among(through, self.ids))
        records = read_frame(queryset, row=(through, int), **columns)
        records["row"] = self.rows(records["row"])
        return records[records["row"] >= 0].reset_index(drop=True)


def load_forest(paths: Iterable[tuple[int, str]] | None = None) -> Forest:
    """The whole units around the assets given as (id, path), with the sites and fleets above them; or all assets."""
    return _everything() if paths is None else with_whole_units(load_lines(paths))


def load_lines(paths: Iterable[tuple[int, str]]) -> Forest:
    """At least the assets given as (id, path) and their ancestors."""
    ids = {each for pk, path in paths for each in (pk, *ancestor_ids(path))}
    return Forest(_read_assets(Q(Among("pk", sorted(ids)))), whole=False) if len(ids) <= MOST_IDS else _everything()


def with_whole_units(forest: Forest) -> Forest:
    if forest.whole:
        return forest
    # One query for each depth, by the index on parent; a prefix search on path would scan the table in SQLite.
    found = layer = forest.assets
    while parents := layer.loc[~layer["level"].isin(GROUP_LEVELS), "id"].tolist():
        layer = _read_assets(Q(Among("parent", parents)))
        layer = layer[~layer["id"].isin(found["id"])]
        found = pd.concat([found, layer])
        if len(found) > MOST_IDS:
            return _everything()
    return Forest(found, whole=False)


def load_groups() -> Forest:
    """Only the sites and fleets."""
    return Forest(_read_assets(Q(level__in=GROUP_LEVELS)), whole=False)


def _everything() -> Forest:
    return Forest(_read_assets(Q()), whole=True)


def _read_assets(which: Q) -> pd.DataFrame:
    return read_frame(
        Asset.objects.filter(which),
        id=("pk", int),
        parent=("parent", int),
        level=("level", str),
        model=("model", int),
        component=("component", int),
        initial_age=("initial_age", float),
        **{name: (Hours(name), float) for name in ("in_service_from", "observed_from", "observed_until", "retired_at")},
    )
