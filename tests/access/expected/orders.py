from tests import factories
from tests.workorders.plan_helpers import order
from workorders.models.orders import WorkOrder

MOVES = {
    "start": "technician",
    "wait": "technician",
    "complete": "technician",
    "cancel": "planner",
    "reopen": "planner",
}
ROUTES = {
    "workorder-list": "viewer",
    "workorder-detail": "viewer",
    "workorder-add": "planner",
    "workorder-edit": "planner",
    "api:workorder-list": {"GET": "viewer", "*": "planner"},
    "api:workorder-detail": {"GET": "viewer", "*": "planner"},
    **{f"{prefix}workorder-{move}": role for move, role in MOVES.items() for prefix in ("", "api:")},
}
SAMPLES = {WorkOrder: lambda: order(factories.asset())}
