from tests import factories
from tests.workorders.plan_helpers import generate, plan
from workorders.models.orders import Occurrence
from workorders.models.plans import Plan


def _plan():
    return plan(every="1 years", first_due="2025-01-31", asset=factories.asset())


def _occurrence():
    _plan()
    return generate("2025-01-31")[0].occurrences.get()


ROUTES = {
    "plan-list": "viewer",
    "plan-detail": "viewer",
    "plan-add": "planner",
    "plan-edit": "planner",
    "occurrence-list": "viewer",
    "api:plan-list": {"GET": "viewer", "*": "planner"},
    "api:plan-detail": {"GET": "viewer", "*": "planner"},
    "api:plan-due": "viewer",
    "api:occurrence-list": "viewer",
    "api:occurrence-detail": "viewer",
}
SAMPLES = {Plan: _plan, Occurrence: _occurrence}
