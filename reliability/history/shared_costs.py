"""The cost of each planned change where one imported order made several."""

import pandas as pd
from django.db.models import Exists, OuterRef

from common.frames import read_frame
from reliability.history.populations import Populations
from workorders.models.orders import WorkOrder


def shared_costs(populations: Populations) -> pd.DataFrame:
    """Return the `component` and `cost` of each such change. The parts inside a changed assembly take no share."""
    links = WorkOrder.renewals.through.objects.filter(renewal__voided_at=None)
    holder = links.filter(workorder=OuterRef("workorder"), renewal__asset=OuterRef("renewal__asset__parent"))
    orders = WorkOrder.objects.filter(leaves_part=True, state=WorkOrder.State.DONE, total_cost__gt=0)
    changes = read_frame(
        populations.only(links.filter(~Exists(holder), workorder__in=orders), "renewal__asset__component"),
        order=("workorder", int),
        component=("renewal__asset__component", int),
        cost=("workorder__total_cost", float),
    )
    return changes[["component"]].assign(cost=changes["cost"] / changes.groupby("order")["cost"].transform("size"))
