from inventory.models.ledger import Reservation, StockEntry
from inventory.models.parts import Part, StockLevel, Store, Supplier
from inventory.models.purchases import PurchaseLine, PurchaseOrder
from tests import factories
from tests.inventory import stock
from tests.workorders.plan_helpers import order
from workorders.models.parts import OrderPart
from workorders.services.parts import reserve_part

RECORDS = ["part", "store", "supplier", "stocklevel", "purchaseorder"]
ROUTES = {
    **{f"{name}-{page}": "viewer" for name in RECORDS for page in ("list", "detail")},
    **{f"{name}-{page}": "planner" for name in [*RECORDS, "purchaseline"] for page in ("add", "edit")},
    **dict.fromkeys(
        ["part-lookup", "supplier-lookup", "reorder-list", "stockentry-list", "reservation-list"], "viewer"
    ),
    **dict.fromkeys(["stock-issue", "stock-return"], "technician"),
    **dict.fromkeys(["stock-receipt", "stock-count", "stock-transfer", "reorder-draft"], "planner"),
    **dict.fromkeys(["purchaseline-delete", "api:purchaseorder-reorder"], "planner"),
    **{f"{api}purchaseorder-{step}": "planner" for api in ("", "api:") for step in ("place", "cancel", "receive")},
    **{f"{api}orderpart-{step}": "technician" for api in ("", "api:") for step in ("reserve", "issue", "return")},
    **{
        f"api:{name}-{route}": {"GET": "viewer", "*": "planner"}
        for name in [*RECORDS, "purchaseline"]
        for route in ("list", "detail")
    },
    **{f"api:{name}-{route}": "viewer" for name in ("reservation", "orderpart") for route in ("list", "detail")},
    "api:stockentry-list": {"GET": "viewer", "*": "technician"},
    "api:stockentry-detail": "viewer",
}


def _order_part():
    return reserve_part(order(factories.asset()), stock.part(), stock.store(), 1)


SAMPLES = {
    Part: stock.part,
    Store: stock.store,
    Supplier: stock.supplier,
    StockLevel: lambda: stock.level(stock.part(on_hand=1)),
    StockEntry: lambda: stock.level(stock.part(on_hand=1)).entries.get(),
    PurchaseOrder: lambda: stock.purchase_line(stock.part(), 1).order,
    PurchaseLine: lambda: stock.purchase_line(stock.part(), 1),
    OrderPart: _order_part,
    Reservation: lambda: _order_part().reservation,
}
