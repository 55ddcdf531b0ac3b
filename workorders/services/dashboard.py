"""The workshop's figures. Each is counted through the filters of the list that it links to, so the two agree."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum

from common.links import link
from workorders.filters.orders import OrderFilter
from workorders.filters.plans import OccurrenceFilter
from workorders.filters.requests import RequestFilter

FILTERS: dict[str, Any] = {"workorder": OrderFilter, "occurrence": OccurrenceFilter, "workrequest": RequestFilter}


@dataclass(frozen=True)
class Figure:
    """`value` is None where there is nothing to work it out from. `query` gives its rows in the list of `model`."""

    value: int | float | Decimal | None
    model: str
    query: dict[str, str]

    @property
    def url(self) -> str:
        return link(f"{self.model}-list", **self.query)


def _rows(model: str, query: dict[str, str]) -> QuerySet:
    return FILTERS[model](query).qs.order_by()


def _count(model: str, **query: str) -> Figure:
    return Figure(_rows(model, query).count(), model, query)


def total(orders: QuerySet, name: str) -> Decimal | None:
    found = orders.order_by().aggregate(total=Sum(name))["total"]
    return None if found is None else round(found, 2)


def _sum(name: str, **query: str) -> Figure:
    return Figure(total(_rows("workorder", query), name), "workorder", query)


def _share(part: Figure, whole: Figure) -> Figure:
    return Figure(float(part.value or 0) / float(whole.value) if whole.value else None, whole.model, whole.query)


def dashboard(start: date, end: date, asset: str = "") -> dict[str, Figure]:
    """The backlog is today's. The rest is of the days from `start` to `end`, both included."""
    within = {"asset": asset} if asset else {}
    unfinished = {"due": "any", **within}
    done = {"completed_from": str(start), "completed_until": str(end), **within}
    due = {"due_from": str(start), "due_until": str(end), **within}
    figures = {
        "backlog": _count("workorder", **unfinished),
        "backlog_hours": _sum("estimated_hours", **unfinished, estimated="true"),
        "unestimated": _count("workorder", **unfinished, estimated="false"),
        "overdue": _count("workorder", due="overdue", **within),
        "waiting": _count("workorder", state="waiting", **within),
        "unassigned": _count("workorder", **unfinished, assignee="-"),
        "to_sign_off": _count("workorder", state="done", signed_off="false", **within),
        "requests": _count("workrequest", state="pending", **within),
        "backlog_cost": _sum("total_cost", **unfinished, costed="true"),
        "pm_due": _count("occurrence", kept="any", **due),
        "pm_on_time": _count("occurrence", kept="on_time", **due),
        "pm_late": _count("occurrence", kept="late", **due),
        "pm_not_done": _count("occurrence", kept="not_done", **due),
        "completed": _count("workorder", **done),
        "planned": _count("workorder", work="planned", **done),
        "corrective": _count("workorder", work="corrective", **done),
        "other": _count("workorder", work="other", **done),
        "cost": _sum("total_cost", **done, costed="true"),
        "uncosted": _count("workorder", **done, costed="false"),
    }
    for work in ("planned", "corrective", "other"):
        figures[f"{work}_cost"] = _sum("total_cost", work=work, **done, costed="true")
    figures["pm_compliance"] = _share(figures["pm_on_time"], figures["pm_due"])
    figures["planned_share"] = _share(figures["planned"], _count("workorder", work="maintenance", **done))
    return figures
