"""The positions that a failure can belong to, where it names a component and is logged on an asset above."""

import numpy as np
import pandas as pd

from assets.forest import Forest
from common.ragged import Ints, count, ints, smallest


def possible_positions(forest: Forest, failures: pd.DataFrame) -> tuple[Ints, Ints]:
    """Pair each failure that names no position with every position of its component that was in service below it.

    `failures` has `row`, `time` and `component`. Return the failures' row numbers and the positions' rows. A failure
    of a site or fleet is in no pair, because nothing outside a unit bears on its parts.
    """
    component, (below, above) = forest.assets["component"].to_numpy(), forest.lineage
    row, time, named = (failures[name].to_numpy() for name in ("row", "time", "component"))
    loose = np.flatnonzero((named >= 0) & (named != component[row]) & ~forest.is_group[row])
    if not len(loose):
        return ints([]), ints([])
    inside = pd.DataFrame({"row": above, "component": component[below], "position": below})
    pairs = pd.DataFrame({"failure": loose, "row": row[loose], "component": named[loose]}).merge(inside)
    failure, position = pairs["failure"].to_numpy(), pairs["position"].to_numpy()
    added = forest.inherit(forest.assets["in_service_from"])
    retired = smallest(below, forest.assets["retired_at"].to_numpy()[above], forest.size)
    there = ~(time[failure] < added[position]) & ~(time[failure] > retired[position])
    return failure[there], position[there]


def placed_rows(forest: Forest, failures: pd.DataFrame) -> Ints:
    """Return each failure's row, or that of the only position which it can mean."""
    failure, position = possible_positions(forest, failures)
    alone = count(failure, len(failures))[failure] == 1
    rows = failures["row"].to_numpy().copy()
    rows[failure[alone]] = position[alone]
    return rows
