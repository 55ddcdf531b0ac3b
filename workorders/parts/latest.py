"""Reads only the failures that decide which part a position holds now, since plans need no earlier life."""

from typing import Any

import numpy as np
import pandas as pd
from django.db.models import F, OuterRef, Q, QuerySet, Subquery

from assets.forest import Forest, with_whole_units
from assets.models.rotables import Movement
from assets.models.tree import Asset
from common.frames import Among, Hours, read_frame
from common.ragged import Ints, largest, order_by
from workorders.models.failures import COUNTED, Failure
from workorders.parts.changes import is_own, may_be_repair
from workorders.parts.placing import placed_rows

_COLUMNS: dict[str, Any] = {
    "id": ("pk", int),
    "time": (Hours("time"), float),
    "component": ("component", int),
    "downtime": ("downtime_hours", float),
    "action": ("action", str),
}


def deciding_failures(forest: Forest, positions: Ints, renewals: pd.DataFrame, until: float) -> pd.DataFrame:
    """Return counted failures of these positions, in order of asset and time, as `follow_parts` takes them.

    A position's last failure is enough where it plainly renewed the part by `until`. Otherwise all are read.
    """
    counted, ids = Failure.objects.filter(COUNTED), forest.ids[positions]
    newest = counted.filter(asset=OuterRef("pk")).order_by("-time", "-pk").values("pk")[:1]
    lasts = Asset.objects.filter(Among("pk", ids)).annotate(last=Subquery(newest)).order_by().values("last")
    last = _read(forest, Failure.objects.filter(pk__in=lasts))
    placed = _placed(forest, positions)

    row, time = last["row"].to_numpy(), last["time"].to_numpy()
    changed = largest(renewals["row"].to_numpy(), renewals["time"].to_numpy(), forest.size)[row]
    moved = read_frame(Movement.objects.filter(Among("position", ids)), position=("position", int))["position"]
    doubtful = last["repaired"].to_numpy() | ~is_own(forest, last) | (time > until)
    doubtful |= may_be_repair(changed - time, last["downtime"].to_numpy()) | (changed > until)
    doubtful |= np.isin(forest.ids[row], moved) | np.isin(row, placed["row"])
    whole = _read(forest, counted.filter(Among("asset", forest.ids[row[doubtful]])))
    failures = pd.concat([last[~doubtful], whole, placed]).sort_values("id")
    return failures.iloc[order_by(failures["row"].to_numpy(), failures["time"].to_numpy())]


def _placed(forest: Forest, positions: Ints) -> pd.DataFrame:
    """Return the failures logged above these positions that can mean only one of them, with that position's row."""
    below, above = forest.lineage
    holders = np.unique(above[np.isin(below, positions) & (below != above) & ~forest.is_group[above]])
    components = np.unique(forest.assets["component"].to_numpy()[positions])
    loose = Failure.objects.filter(COUNTED, Among("asset", forest.ids[holders]), Among("component", components))
    failures = _read(forest, loose.filter(Q(asset__component=None) | ~Q(component=F("asset__component"))))
    if failures.empty:
        return failures
    lines = forest.assets.iloc[np.unique(above[np.isin(below, failures["row"])])]
    units = with_whole_units(Forest(lines, whole=False))
    logged = units.rows(forest.ids[failures["row"]])
    found = placed_rows(units, failures.assign(row=logged))
    rows = forest.rows(units.ids[found])
    return failures.assign(row=rows)[(found != logged) & np.isin(rows, positions)]


def _read(forest: Forest, records: QuerySet[Failure]) -> pd.DataFrame:
    failures = read_frame(records, row=("asset", int), **_COLUMNS)
    failures["row"] = forest.rows(failures["row"])
    failures["repaired"] = failures.pop("action").to_numpy() == Failure.Action.REPAIRED.value
    return failures
