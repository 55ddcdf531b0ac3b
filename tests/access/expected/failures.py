from tests import factories
from workorders.models.failures import Failure, FailureCode

ROUTES = {
    "failure-list": "viewer",
    "failure-detail": "viewer",
    "failure-void": "planner",
    "failurecode-list": "viewer",
    "failurecode-detail": "viewer",
    "failurecode-add": "planner",
    "failurecode-edit": "planner",
}
SAMPLES = {
    Failure: lambda: factories.failure(factories.asset(), "2024-01-01", is_open=True),
    FailureCode: lambda: FailureCode.objects.get(code="X11"),
}
