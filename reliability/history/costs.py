"""What a planned change and a failure cost, and the targets set for each component and mode."""

import numpy as np
import pandas as pd
from django.db.models import Q

from common.frames import read_frame
from reliability.history.populations import Populations
from reliability.history.shared_costs import shared_costs
from reliability.models.results import ComponentResult
from reliability.models.settings import AnalysisSettings, ComponentPolicy
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan

ASSUMED_RATIO = 5.0
Source = ComponentResult.CostSource


def load_costs(populations: Populations, settings: AnalysisSettings) -> pd.DataFrame:
    """One row for each sample.

    Each cost is the first known of: the mode's, the component's, the mean of closed orders, the organisation's.
    """
    samples = populations.samples
    policies = read_frame(
        populations.only(ComponentPolicy.objects.all()),
        component=("component", int),
        mode=("mode", str),
        preventive=("cost_preventive", float),
        failure=("cost_failure", float),
        target=("reliability_target", float),
        inspectable=("inspectable", float),
    )
    own = samples[["component", "mode"]].astype({"mode": object}).merge(policies, how="left")
    shared = samples[["component"]].merge(policies[policies["mode"] == ""], how="left")
    changes = Q(type=WorkOrder.Type.PREVENTIVE, leaves_part=False) & (
        Q(plan=None) | Q(plan__kind=Plan.Kind.REPLACEMENT)
    )

    costs, from_orders = {}, np.zeros(len(samples), dtype=bool)
    for name, orders, general in (
        ("preventive", changes, settings.cost_preventive),
        ("failure", Q(type=WorkOrder.Type.CORRECTIVE) & ~Q(failure__action="no_fault"), settings.cost_failure),
    ):
        entered, booked = own[name].fillna(shared[name]), _mean_cost(populations, orders, name == "preventive")
        from_orders |= (entered.isna() & booked.notna()).to_numpy()
        costs[name] = entered.fillna(booked).fillna(float(general or np.nan))
    preventive, failure = costs["preventive"], costs["failure"]
    assumed, in_money = preventive.isna() | failure.isna(), preventive.notna() | failure.notna()
    preventive = preventive.fillna(failure / ASSUMED_RATIO).fillna(1.0)
    return pd.DataFrame(
        {
            "cost_preventive": preventive,
            "cost_failure": failure.fillna(ASSUMED_RATIO * preventive),
            "cost_source": np.select([assumed, from_orders], [Source.ASSUMED, Source.ORDERS], Source.ENTERED),
            "in_money": in_money,
            "own_failure_cost": own["failure"].notna() & (samples["mode"] != ""),
            "target": own["target"].where(samples["shown"]),
            "inspectable": own["inspectable"].fillna(shared["inspectable"]) == 1,
        }
    )


def _mean_cost(populations: Populations, which: Q, of_changes: bool) -> pd.Series:
    closed = WorkOrder.objects.filter(which, state=WorkOrder.State.DONE, total_cost__gt=0)
    orders = read_frame(
        populations.only(closed, "asset__component"), component=("asset__component", int), cost=("total_cost", float)
    )
    if of_changes:
        orders = pd.concat([orders, shared_costs(populations)])
    return populations.samples["component"].map(orders.groupby("component")["cost"].mean()).astype(float)
