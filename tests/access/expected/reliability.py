from reliability.models.results import AssetResult, ComponentResult
from reliability.models.settings import ChangesAnswer, ComponentPolicy, UnitPolicy
from reliability.models.suggestions import Suggestion
from reliability.services.plan_questions import answer_question
from tests import factories
from tests.reliability import stored

COSTS = ("componentpolicy", "unitpolicy")
PLANNERS_WRITE = {"GET": "viewer", "*": "planner"}

ROUTES = {
    **dict.fromkeys(["suggestion-list", "suggestion-detail", "fleet", "position-list", "backtest-list"], "viewer"),
    **{f"componentresult-{page}": "viewer" for page in ("list", "detail", "lives")},
    **{f"{api}suggestion-{action}": "planner" for api in ("", "api:") for action in ("accept", "reject", "snooze")},
    **dict.fromkeys(["life-exclude", "life-include", "positions-add", "recompute", "analysis-settings"], "planner"),
    **{f"{kind}-{page}": "planner" for kind in COSTS for page in ("list", "add", "edit", "remove")},
    **{
        f"api:{kind}-{page}": PLANNERS_WRITE
        for kind in ("assetresult", "componentresult", "suggestion", "changesanswer", *COSTS)
        for page in ("list", "detail")
    },
    "api:analysis-settings": PLANNERS_WRITE,
    **dict.fromkeys(["api:analysis-recompute", "changes-answer"], "planner"),
}
SAMPLES = {
    Suggestion: stored.suggestion,
    ComponentResult: stored.part,
    AssetResult: lambda: stored.unit(factories.asset()),
    ComponentPolicy: lambda: ComponentPolicy.objects.create(component=factories.component()),
    ChangesAnswer: lambda: answer_question([factories.component()], were_made=False)[0],
    UnitPolicy: lambda: UnitPolicy.objects.create(asset=factories.asset()),
}
