import numpy as np
import pandas as pd

from reliability.history.plans import HOURS_A_YEAR
from workorders.clocks import CALENDAR_UNIT

ADVICE_COLUMNS = ["advice", "reason_code", "interval", "yearly_saving", "due_on"]


def with_component_advice(assets: pd.DataFrame, components: pd.DataFrame) -> pd.DataFrame:
    """Each position takes its component's advice and interval, its own share of the saving, and its own due date.

    `components` are all-modes results. The due date is a forecast at the recent rate of use.
    """
    theirs = (
        assets[["component", "unit"]].merge(components, how="left", on=["component", "unit"]).set_index(assets.index)
    )
    takes = assets["is_position"] & theirs["advice"].notna()
    share = assets["use_rate"] * HOURS_A_YEAR / theirs["yearly_use"].where(theirs["yearly_use"] > 0)
    theirs["yearly_saving"] *= share
    assets = assets.assign(**{name: theirs[name].where(takes, assets[name]) for name in ADVICE_COLUMNS[:-1]})
    left = assets["interval"] - assets["age"]
    standing = np.where((assets["use_rate"] == 0) & (left <= 0), 0, np.nan)
    hours_left = np.where(assets["use_rate"] > 0, left / assets["use_rate"], standing)
    # The interval may be in other units' running hours, while this age is in calendar hours.
    hours_left[assets["unread_meter"] == CALENDAR_UNIT] = np.nan
    return assets.assign(due_on=assets["window_end"] + hours_left)
