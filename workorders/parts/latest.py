"""Reads only the failures that decide which part a position holds now, since plans need no earlier life."""

from typing import Any

import numpy as np
import pandas as pd
from django.db.models import F, Max, Min, Q, QuerySet

from assets.forest import Forest, with_whole_units
from assets.models.rotables import Movement
from common.frames import Among, Hours, read_frame
from common.ragged import Ints, largest, order_by
from workorders.models.failures import COUNTED, Failure
from workorders.parts.changes import may_be_repair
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

    The time of a position's last failure is enough where that plainly renewed the part by `until`.
    Otherwise all are read.
    """
    counted, ids = Failure.objects.filter(COUNTED), forest.ids[positions]
    # One pass that groups by asset. With a subquery for each position, SQLite can pick the wrong index.
    last = read_frame(
        counted.filter(Among("asset", ids)).values("asset").annotate(latest=Max("time")),
        row=("asset", int),
        time=(Hours("latest"), float),
        downtime=(Max("downtime_hours"), float),
        named=(Max("component"), int),
        least_named=(Min("component"), int),
        repaired_at=(Hours(Max("time", filter=Q(action=Failure.Action.REPAIRED))), float),
    )
    row, time = forest.rows(last["row"]), last["time"].to_numpy()
    placed = _placed(forest, positions)
    changed = largest(renewals["row"].to_numpy(), renewals["time"].to_numpy(), forest.size)[row]
    moved = read_frame(Movement.objects.filter(Among("position", ids)), position=("position", int))["position"]
    own = forest.assets["component"].to_numpy()[row]
    doubtful = (last["named"].to_numpy() >= 0) & ((last["named"] != own) | (last["least_named"] != own)).to_numpy()
    doubtful |= (last["repaired_at"].to_numpy() == time) | (np.fmax(time, changed) > until)
    doubtful |= may_be_repair(changed - time, last["downtime"].to_numpy())
    doubtful |= np.isin(forest.ids[row], moved) | np.isin(row, placed["row"])
    last = last[["time", "downtime"]].assign(row=row, id=-1, component=own, repaired=False)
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
