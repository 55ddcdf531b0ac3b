"""The requests that the benchmarks of pages make, each about another record every time."""

import random
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any


@dataclass(frozen=True)
class Visit:
    """With `data` it is a POST. `status` is the only answer that counts as right."""

    url: str
    role: str = "planner"
    data: dict[str, Any] | None = None
    status: int = 200


class Sample:
    """Records of the organisation in scope, to draw from."""

    def __init__(self) -> None:
        from assets.models.rotables import Rotable
        from assets.models.tree import Asset
        from reliability.models.suggestions import Suggestion
        from workorders.models.failures import Failure
        from workorders.models.orders import WorkOrder

        def some(rows: Any, *fields: str) -> Callable[[], Any]:
            found = list(rows.order_by("?").values_list("pk", *fields, named=True)[:2000])
            return lambda: random.choice(found)

        self.unit, self.fleet = (some(Asset.objects.filter(level=level), "code") for level in ("unit", "fleet"))
        self.part = some(
            Asset.objects.filter(level="lru"), "code", "position", "component__code", "parent__parent__code"
        )
        self.failure, self.order = some(Failure.objects, "reference"), some(WorkOrder.objects, "number")
        self.rotable, self.suggestion = some(Rotable.objects, "serial"), some(Suggestion.objects.filter(kind="replace"))

    def report(self) -> dict[str, Any]:
        """A new failure, which its `reference` finds again."""
        from django.utils import timezone

        part, time = self.part(), timezone.localtime() - timedelta(minutes=random.randrange(600))
        return {
            "asset": part.parent__parent__code,
            "component": part.component__code,
            "position": part.position,
            "mode": random.choice(["wear", "Leak", "electrical"]),
            "time": f"{time:%Y-%m-%dT%H:%M}",
            "reference": uuid.uuid4().hex,
        }


def visits(sample: Sample) -> dict[str, Callable[[], Visit]]:
    from common.links import link

    def page(route: str, role: str = "planner", **query: Any) -> Callable[[], Visit]:
        return lambda: Visit(link(route, **{name: v() if callable(v) else v for name, v in query.items()}), role)

    def record(model: str, draw: Callable[[], Any], **query: str) -> Callable[[], Visit]:
        return lambda: Visit(link(f"{model}-detail", draw().pk, **query))

    def exact(text: Callable[[], str]) -> Callable[[], Visit]:
        return lambda: Visit(link("search", q=text()), status=302)

    def unit() -> str:
        return sample.unit().code

    def fleet() -> str:
        return sample.fleet().code

    def logged() -> Visit:
        form = {"key": uuid.uuid4().hex, "confirmed": "1"}
        return Visit(link("failure-add"), "technician", sample.report() | form, 302)

    return {
        **{f"Home, {role}": page("org-home", role) for role in ("viewer", "technician", "planner", "admin")},
        "Search, an asset's code": exact(unit),
        "Search, a serial number": exact(lambda: sample.rotable().serial),
        "Search, an order's number": exact(lambda: f"#{sample.order().number}"),
        "Search, a failure's reference": exact(lambda: sample.failure().reference),
        "Search, words": page("search", q=lambda: f"{unit()} bráke"),
        "Search, a common word": page("search", q="overheated"),
        "Search, no match": page("search", q="zeppelin"),
        "Asset type-ahead": page("asset-lookup", q=lambda: unit()[:4]),
        "Assets": page("asset-list"),
        "Assets, searched": page("asset-list", q=lambda: f"{unit()} door"),
        "Asset page, a unit": record("asset", sample.unit),
        "Asset page, a part": record("asset", sample.part),
        "Asset page, a fleet": record("asset", sample.fleet),
        "Unit's chart, fetched after": record("asset", sample.unit, panel="chart"),
        "Unit's planned work, fetched after": record("asset", sample.unit, panel="planned"),
        "Unit's rotables, fetched after": record("asset", sample.unit, panel="fitted"),
        "Fleet's intervals, fetched after": record("asset", sample.fleet, panel="intervals"),
        "Fleet's orders, fetched after": record("asset", sample.fleet, panel="orders"),
        "Fleet's planned work, fetched after": record("asset", sample.fleet, panel="planned"),
        "Failures": page("failure-list"),
        "Failures, page 100": page("failure-list", page=100),
        "Failures of a unit": page("failure-list", asset=unit),
        "Failures of a fleet": page("failure-list", asset=fleet),
        "Failures of a component": page("failure-list", component=lambda: sample.part().component__code),
        "Failures, a common word": page("failure-list", q="overheated"),
        "Failures, a word in none": page("failure-list", q="zeppelin"),
        "… the older ones, fetched after": page("failure-list", q="zeppelin", all=1),
        "Failures, by asset": page("failure-list", sort="asset"),
        "Failures, by downtime": page("failure-list", sort="-downtime_hours"),
        "Failure page": record("failure", sample.failure),
        "Failure form": page("failure-add", "technician", asset=unit),
        "Logging a failure": logged,
        "Readings": page("reading-list"),
        "Meters": page("meter-list"),
        "Rotables": page("rotable-list"),
        "Work orders": page("workorder-list"),
        "Work orders, unfinished": page("workorder-list", due="any"),
        "Work order page": record("workorder", sample.order),
        "My work": page("my-work", "technician"),
        "Plans": page("plan-list"),
        "Inbox": page("suggestion-list"),
        "Suggestion page": record("suggestion", sample.suggestion),
        "Units ranked": page("fleet"),
        "Recommended intervals": page("position-list"),
        "Component lives": page("componentresult-list"),
        **{
            f"API {name}s": page(f"api:{name}-list")
            for name in ("asset", "reading", "failure", "workorder", "suggestion")
        },
        "API asset results": page("api:assetresult-list"),
        "API failures of a unit": page("api:failure-list", asset=unit),
        "API logging a failure": lambda: Visit(link("api:failure-list"), "technician", sample.report(), 201),
    }
