from tests import factories
from tests.workorders.plan_helpers import order
from workorders.models.checklists import Checklist, ChecklistStep, OrderStep
from workorders.models.costs import CostLine, LabourRate
from workorders.models.requests import WorkRequest
from workorders.models.saved_filters import SavedFilter
from workorders.services.checklists import copy_steps
from workorders.services.costs import add_cost

PLANNED = {"GET": "viewer", "*": "planner"}
ADDED = {"GET": "viewer", "*": "technician"}
BY_ROLE = {
    "viewer": """
        workrequest-list workrequest-detail costline-list costline-detail checklist-list checklist-detail
        orderstep-list work-board work-dashboard workorder-card savedfilter-add savedfilter-remove
        api:orderstep-list api:orderstep-detail api:work-board-list api:work-dashboard-list
        api:savedfilter-list api:savedfilter-detail""",
    "technician": """
        workrequest-add workorder-cost workorder-labour workorder-times orderstep-record my-work
        api:workorder-times api:orderstep-record""",
    "planner": """
        workrequest-edit workrequest-approve workrequest-decline costline-void
        labourrate-list labourrate-add labourrate-detail labourrate-edit checklist-add checklist-edit
        checkliststep-add checkliststep-edit checkliststep-remove
        workorder-checklist workorder-schedule workorder-place workorder-sign-off
        api:workrequest-approve api:workrequest-decline api:costline-void api:labourrate-list api:labourrate-detail
        api:workorder-checklist api:workorder-sign-off""",
}
ROUTES = {
    **{name: role for role, names in BY_ROLE.items() for name in names.split()},
    **{f"api:{name}-list": ADDED for name in ("workrequest", "costline")},
    **{f"api:{name}-list": PLANNED for name in ("checklist", "checkliststep")},
    **{f"api:{name}-detail": PLANNED for name in ("workrequest", "costline", "checklist", "checkliststep")},
}
OWNER_ONLY = {"savedfilter-remove": True, "api:savedfilter-detail": True}


def checklist():
    return Checklist.objects.create(code="C", name="Checks")


def step():
    return ChecklistStep.objects.create(checklist=checklist(), position=1, text="Look")


SAMPLES = {
    WorkRequest: lambda: WorkRequest.objects.create(asset=factories.asset(), title="Leak"),
    CostLine: lambda: add_cost(order(factories.asset()), "other", "Crane", 1, 10),
    LabourRate: lambda: LabourRate.objects.create(rate=30),
    Checklist: checklist,
    ChecklistStep: step,
    OrderStep: lambda: copy_steps([(order(factories.asset()), step().checklist_id)])[0],
    SavedFilter: lambda: SavedFilter.objects.create(
        member=factories.member("viewer"), name="Late", query="due=overdue"
    ),
}
