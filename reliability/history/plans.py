"""The plans that a recommended interval is set against."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from common.frames import read_frame
from common.ragged import Floats, Ints, floats
from reliability.history.populations import Populations
from workorders.models.plans import Plan

HOURS_A_YEAR = 8766.0
_HOURS = {"hours": 1.0, "days": 24.0, "weeks": 168.0, "months": HOURS_A_YEAR / 12, "years": HOURS_A_YEAR}


def load_plans() -> pd.DataFrame:
    plans = read_frame(
        Plan.objects.filter(is_active=True),
        id=("pk", int),
        kind=("kind", str),
        asset=("asset", int),
        model=("model", int),
        component=("component", int),
        periods=("period_count", float),
        period=("period", str),
        interval=("interval", float),
        interval_unit=("interval_unit", str),
    )
    return plans.assign(hours=plans["periods"] * plans["period"].map(_HOURS).astype(float))


def visits(plans: pd.DataFrame, populations: Populations, units: pd.DataFrame) -> tuple[Ints, Floats]:
    """(population, interval) of the visits that every unit with such a position makes already."""
    plans = plans[plans["kind"] != Plan.Kind.REPLACEMENT]
    holders = populations.positions.dropna(subset="use_rate").drop_duplicates(["population", "top"])
    # A visit by the calendar comes at no fixed use of a meter.
    holders = holders.assign(use_rate=np.where(holders["metered"], np.nan, 1.0))
    holders = holders[["population", "top", "unit", "use_rate"]].join(units.set_index("asset")["model"], on="top")
    pairs = pd.concat(
        [
            holders.merge(plans[plans["model"] >= 0], on="model"),
            holders.merge(plans, left_on="top", right_on="asset"),
        ]
    )
    made = (
        pairs.assign(every=_use_between_visits(pairs)).groupby(["population", "every"])["top"].nunique().reset_index()
    )
    made = made[made["top"] == made["population"].map(holders["population"].value_counts())]
    return made["population"].to_numpy(), made["every"].to_numpy()


def _use_between_visits(pairs: pd.DataFrame) -> Floats:
    return use_between(
        pairs["interval"].where(pairs["interval_unit"] == pairs["unit"]), pairs["hours"], pairs["use_rate"]
    )


def use_between(by_use: ArrayLike, hours: ArrayLike, use_rate: ArrayLike) -> Floats:
    """The use after which a plan falls due, by its limit of use or of calendar hours. NaN if by neither."""
    by_calendar = floats(hours) * floats(use_rate)
    return np.fmin(floats(by_use), np.where(by_calendar > 0, by_calendar, np.nan))
