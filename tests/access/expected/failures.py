from tests import factories
from workorders.models.failures import Failure, FailureCode

ROUTES = {
    "failure-list": "viewer",
    "failure-detail": "viewer",
    "failure-void": "planner",
    "failure-add": "technician",
    "failure-choices": "technician",
    "failure-restore": "technician",
    "failure-edit": "planner",
    "api:failure-list": {"GET": "viewer", "POST": "technician"},
    "api:failure-detail": {"GET": "viewer", "*": "planner"},
    "api:failure-restore": "technician",
    "api:failure-void": "planner",
    "api:failurecode-list": {"GET": "viewer", "*": "planner"},
    "api:failurecode-detail": {"GET": "viewer", "*": "planner"},
    "failurecode-list": "viewer",
    "failurecode-detail": "viewer",
    "failurecode-add": "planner",
    "failurecode-edit": "planner",
}
SAMPLES = {
    Failure: lambda: factories.failure(factories.asset(), "2024-01-01", is_open=True),
    FailureCode: lambda: FailureCode.objects.get(code="X11"),
}
