"""Keeps the calendar hours that stand in for an unread meter apart from the use that other meters measure."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common.ragged import Bools, Ints
from workorders.clocks import AssetClocks


def unread_among_metered(assets: pd.DataFrame, group: ArrayLike) -> Bools:
    """Mark the assets whose meter is unread while another asset of the same `group` has readings.

    `assets` has the results' `unread_meter` and `metered`. The marked ones are left out of their group's figures.
    """
    group = np.asarray(group)
    return (assets["unread_meter"] != "").to_numpy() & np.isin(group, group[assets["metered"].to_numpy(bool)])


def comparable(clocks: AssetClocks, rows: Ints) -> Ints:
    """Return these rows of the forest, less those with an unread meter if any of the others has readings."""
    return rows[~clocks.falls_back[rows]] if (clocks.meter[rows] >= 0).any() else rows
