from inventory.models.parts import Part
from reliability.models.studies import Study
from reliability.services.studies import run_study, save_study
from tests.reliability.histories import fail, machine

ROUTES = {
    **dict.fromkeys(["study-repairable", "study-risk-factors", "study-figures"], "viewer"),
    **dict.fromkeys(["at-risk", "spares-forecast", "outcome-list"], "viewer"),
    **dict.fromkeys(["at-risk-change", "spares-apply", "suggestion-note"], "planner"),
    **dict.fromkeys(["api:at-risk-list", "api:spares-list", "api:suggestion-outcome"], "viewer"),
    **dict.fromkeys(["api:at-risk-change", "api:spares-apply", "api:suggestion-note"], "planner"),
}


def _study():
    fail(machine(), 10)
    return {"pk": run_study(save_study(Study(kind="repairable"))).pk}


ARGUMENTS = {
    "study-figures": _study,
    "spares-apply": lambda: {"pk": Part.objects.create(code="SPARE", name="Spare").pk},
}
