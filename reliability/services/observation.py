"""What plans and the recompute ask about the periods in which assets were observed."""

from datetime import datetime

import numpy as np
import pandas as pd

from assets.forest import Forest, with_whole_units
from common.frames import Among, Hours, read_frame, to_hours
from common.ragged import Bools, Floats, Ints
from reliability.history.record_kinds import FAILURES
from reliability.history.span import load_span
from reliability.history.windows import find_windows, known_starts
from reliability.models.results import AssetResult
from reliability.models.settings import AnalysisSettings
from workorders.clocks import AssetClocks


def find_starts(clocks: AssetClocks, rows: Ints, now: datetime) -> tuple[Floats, Bools]:
    """Return, by the forest's rows, when parts were first watched and whether they are taken as new then.

    Only `rows` get a start that has to be assumed from the records. It is NaN for the others.
    """
    forest, all_new = clocks.forest, AnalysisSettings.current().new_at_start
    start = known_starts(clocks)
    new = (start == forest.inherit(forest.assets["in_service_from"])) | all_new
    rows = rows[np.isnan(start[rows])]
    if not len(rows):
        return start, new
    span = load_span(now)
    start[rows] = to_hours(span.registered or span.first_day or now)
    # A part of unknown age has no age to agree on, so its unit's records need not be read.
    aged = rows[all_new | ~np.isnan(forest.assets["initial_age"].to_numpy()[rows])]
    if len(aged):
        below, above = forest.lineage
        units = with_whole_units(Forest(forest.assets.iloc[np.unique(above[np.isin(below, aged)])], whole=False))
        failures = units.read(FAILURES.records, time=(Hours("time"), float)).assign(downtime=np.nan)
        windows = find_windows(AssetClocks(units, now, failures, calendar_if_unread=True), span, failures)
        start[aged] = windows.parts_from[units.rows(forest.ids[aged])]
    return start, new


def moved_windows(assets: pd.DataFrame) -> pd.Series:
    """Return the ids of those assets whose window is not the stored one, time passing aside.

    One new record can move a unit's own window, and with it the lives of all its parts.
    """
    stored = read_frame(
        AssetResult.objects.filter(Among("asset", assets["asset"])),
        asset=("asset", int),
        **{f"old_{name}": (Hours(name), float) for name in ("window_start", "window_end", "computed_at")},
    )
    both = assets[["asset", "window_start", "window_end", "runs_on"]].merge(stored)
    same_end = np.where(both["runs_on"], both["old_computed_at"], both["window_end"]) == both["old_window_end"]
    return both.loc[~same_end | (both["window_start"] != both["old_window_start"]), "asset"]


# Plans find it here, since their app may not import this one.
observation_starts = [find_starts]
