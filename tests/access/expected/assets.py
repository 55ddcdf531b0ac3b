from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.models.meters import Meter, Reading
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from tests import factories

KINDS = ["asset", "assetmodel", "componenttype", "meter", "reading", "outofservice", "renewal"]
READ_OR_PLAN = {"GET": "viewer", "*": "planner"}
TIME = factories.at("2024-01-01")

ROUTES = {
    **{f"{kind}-{page}": "viewer" for kind in KINDS for page in ("list", "detail")},
    **{f"{kind}-{page}": "planner" for kind in [*KINDS, "breakdownitem"] for page in ("add", "edit")},
    **{f"{kind}-void": "planner" for kind in ("reading", "outofservice", "renewal")},
    "asset-lookup": "viewer",
    "asset-branch": "viewer",
    "asset-retire": "planner",
    "asset-reinstate": "planner",
    "componenttype-lookup": "viewer",
    "breakdownitem-remove": "planner",
    "reading-add": "technician",
    **{f"api:{kind}-{route}": READ_OR_PLAN for kind in [*KINDS, "breakdownitem"] for route in ("list", "detail")},
    **{f"api:{kind}-void": "planner" for kind in ("reading", "outofservice", "renewal")},
    "api:reading-list": {"GET": "viewer", "POST": "technician"},
    "api:asset-retire": "planner",
    "api:asset-reinstate": "planner",
}


def model():
    return AssetModel.objects.get_or_create(code="M", name="Model")[0]


SAMPLES = {
    Asset: factories.asset,
    AssetModel: model,
    ComponentType: factories.component,
    BreakdownItem: lambda: BreakdownItem.objects.create(model=model(), component=factories.component()),
    Meter: lambda: factories.asset(meter="km").meters.get(),
    Reading: lambda: factories.reading(factories.asset(meter="km"), TIME, 10),
    OutOfService: lambda: OutOfService.objects.create(asset=factories.asset(), start=TIME),
    Renewal: lambda: Renewal.objects.create(asset=factories.position(factories.asset()), time=TIME),
}
