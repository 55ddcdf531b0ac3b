"""What lies behind a unit's rising failure rate, as far as its parts show it."""

import numpy as np
import pandas as pd

from assets.models.catalogue import ComponentType
from reliability.notes import Note
from reliability.stats.codes import Advice, Trend

# A part is named if it holds this share of the rise.
MOST = 0.5
# What is left of a rise without the worn parts may be chance up to this z, since the unit was picked out among many.
BY_CHANCE = 3.3
_SUMS = ["laplace_excess", "laplace_variance"]


def with_causes_of_rise(assets: pd.DataFrame) -> pd.DataFrame:
    """Add a note to each rising unit whose worn parts explain the rise, or where one part holds most of it.

    The positions have their advice already. Laplace's excess adds up over the failures, so each has its own share.
    """
    rising = assets.loc[assets["is_top"] & (assets["trend"] == Trend.INCREASING), ["asset", *_SUMS]]
    is_innermost = assets["is_position"] & ~assets["asset"].isin(assets["parent"])
    parts = assets.loc[is_innermost & assets["top"].isin(rising["asset"]), ["top", "component", "advice", *_SUMS]]
    if parts.empty:
        return assets
    worn = parts[parts["advice"] == Advice.REPLACE].groupby("top")[_SUMS].sum().reindex(rising["asset"]).to_numpy(float)
    left, variance = (rising[_SUMS].to_numpy(float) - worn).T
    is_wear = (worn[:, 0] > 0) & (left <= np.maximum(BY_CHANCE * np.sqrt(np.abs(variance)), 0.01 * worn[:, 0]))
    by_type = parts.groupby(["top", "component"])["laplace_excess"].sum().sort_values().reset_index()
    largest = by_type.drop_duplicates("top", keep="last").set_index("top").reindex(rising["asset"])
    is_one = largest["laplace_excess"].to_numpy() >= MOST * rising["laplace_excess"].to_numpy()

    codes, notes = dict(ComponentType.objects.values_list("pk", "code")), assets["notes"].copy()
    for row, wear, one, component in zip(rising.index, is_wear, is_one, largest["component"], strict=True):
        if wear:
            notes.at[row] = [*notes[row], {"code": Note.RISE_FROM_WEAR.value}]
        elif one and component in codes:
            notes.at[row] = [*notes[row], {"code": Note.CAUSE_PART.value, "part": codes[component]}]
    return assets.assign(notes=notes)
