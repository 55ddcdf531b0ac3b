"""What the present replacement plans cost, where some are for the component type and some for single positions."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from common.ragged import Bools, Floats, Ints, count, ints, ratio, total
from reliability.history.plans import present_intervals
from reliability.history.populations import Populations
from reliability.stats.component_advice import ComponentAdvice
from workorders.models.plans import Plan


@dataclass(frozen=True)
class Present:
    """By sample. `interval` is the commonest, and is known only where plans cover half of the positions in service."""

    interval: Floats
    cost_rate: Floats
    planned: Ints
    positions: Ints
    differ: Bools


def present_policy(plans: pd.DataFrame, populations: Populations, advice: ComponentAdvice) -> Present:
    """A position under two plans is changed at the shorter age. Positions weigh by their use."""
    size, population = populations.size, populations.samples["population"].to_numpy()
    shared = present_intervals(plans, populations)
    positions = populations.positions
    positions = positions.loc[positions["use_rate"].notna(), ["asset", "population", "unit", "use_rate"]]
    own = positions.merge(plans[plans["kind"] == Plan.Kind.REPLACEMENT], on="asset")
    by_use = own["interval"].where(own["interval_unit"] == own["unit"]).astype(float)
    every = np.fmin(by_use, (own["hours"] * own["use_rate"]).where(own["use_rate"] > 0))
    ages = np.fmin(positions["asset"].map(every.groupby(own["asset"]).min()), shared[positions["population"]])

    policies = positions.assign(age=ages.astype(float).fillna(np.inf)).groupby(["population", "age"])["use_rate"]
    table = policies.agg(["size", "sum"]).reset_index()
    bare = np.setdiff1d(np.arange(size), table["population"])
    unplaced = {"population": bare, "age": np.nan_to_num(shared[bare], nan=np.inf), "size": 0, "sum": 0.0}
    table = pd.concat([table, pd.DataFrame(unplaced)], ignore_index=True)
    owner, planned = ints(table["population"]), np.isfinite(table["age"].to_numpy(float))
    in_use = total(owner, table["sum"], size)[owner] > 0
    table["weight"] = np.where(in_use, table["sum"], np.maximum(table["size"], 1))

    covered, in_service = ints(total(owner, table["size"] * planned, size)), ints(total(owner, table["size"], size))
    commonest = table[planned].sort_values(["size", "age"], ascending=[False, True]).drop_duplicates("population")
    interval = commonest.set_index("population")["age"].reindex(range(size)).to_numpy(float)
    pairs = pd.DataFrame({"population": population, "row": np.arange(len(population))}).merge(table)
    rows, weight = ints(pairs["row"]), pairs["weight"].to_numpy(float)
    rates = advice.rate_at(rows, pairs["age"].to_numpy(float))
    rate = ratio(total(rows, rates * weight, len(population)), total(rows, weight, len(population)))
    return Present(
        interval=np.where(2 * covered >= in_service, interval, np.nan)[population],
        cost_rate=np.where(np.isnan(interval)[population], np.nan, rate),
        planned=covered[population],
        positions=in_service[population],
        differ=(count(owner, size) > 1)[population],
    )
