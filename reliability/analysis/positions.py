import numpy as np
import pandas as pd

from reliability.history.places import Places, Scope
from reliability.history.plans import HOURS_A_YEAR
from workorders.clocks import CALENDAR_UNIT

ADVICE_COLUMNS = ["advice", "reason_code", "interval", "yearly_saving", "due_on"]
_KEY = ["component", "unit"]
_TAKEN = [*ADVICE_COLUMNS[:-1], "yearly_use"]


def with_component_advice(
    assets: pd.DataFrame, components: pd.DataFrame, units: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Each position takes its component's advice and interval, its own share of the saving, and its own due date.

    `components` are all-modes results. With the organisation's `units`, a position takes the advice of its site, fleet
    or model, where those differ. The due date is a forecast at the recent rate of use.
    """
    theirs = assets[_KEY].merge(components[_KEY + _TAKEN], how="left", on=_KEY).set_index(assets.index)
    if units is not None and len(split := components[components["groups"].map(len) > 0]):
        own = _by_group(assets, split, Places(units))
        theirs[_TAKEN] = own[_TAKEN].where(own["advice"].notna(), theirs[_TAKEN], axis=0)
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


def _by_group(assets: pd.DataFrame, components: pd.DataFrame, places: Places) -> pd.DataFrame:
    """For each asset, the fields of the narrowest group of its component that holds it."""
    rows = []
    for component, unit, groups in components[[*_KEY, "groups"]].to_numpy().tolist():
        by_scope = {Scope(group["asset"], group["model"]): group for group in groups}
        for number, place in enumerate(places.places):
            if scope := next((scope for scope in place.scopes() if scope in by_scope), None):
                rows.append([component, unit, number, *(by_scope[scope][name] for name in _TAKEN)])
    table = pd.DataFrame(rows, columns=[*_KEY, "place", *_TAKEN]).astype(dict.fromkeys(_TAKEN[2:], float))
    return assets[_KEY].assign(place=places.numbers(assets["top"])).merge(table, how="left").set_index(assets.index)
