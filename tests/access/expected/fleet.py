from assets.models.catalogue import AssetModel
from reliability.models.diagrams import Block, BlockDiagram
from reliability.models.ram import RamSettings
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.services.ram import save_ram_settings
from tests import factories

PLANNERS_WRITE = {"GET": "viewer", "*": "planner"}

ROUTES = {
    **dict.fromkeys(["pareto", "pareto-failures", "ram-report", "scenario-compare"], "viewer"),
    **{f"{kind}-{page}": "viewer" for kind in ("scenario", "blockdiagram") for page in ("list", "detail")},
    **{
        f"{kind}-{page}": "planner"
        for kind in ("scenario", "scenarioaction", "ramsettings", "blockdiagram", "block")
        for page in ("add", "edit", "remove")
    },
    **dict.fromkeys(["scenario-copy", "scenarioaction-act", "ramsettings-list", "block-move"], "planner"),
    **{f"api:fleet-{study}": "viewer" for study in ("pareto", "pareto-failures", "ram")},
    **dict.fromkeys(["api:scenario-result", "api:scenario-compare", "api:blockdiagram-result"], "viewer"),
    **{
        f"api:{kind}-{page}": PLANNERS_WRITE
        for kind in ("scenario", "scenarioaction", "blockdiagram", "block")
        for page in ("list", "detail")
    },
    **dict.fromkeys(["api:scenarioaction-order", "api:scenarioaction-suggest"], "planner"),
    **dict.fromkeys(["api:ramsettings-list", "api:ramsettings-detail"], "planner"),
}


def scenario():
    return Scenario.objects.create(name="Sample")


def diagram():
    return BlockDiagram.objects.create(model=AssetModel.objects.create(code="M", name="M"), name="Sample", mission=1)


SAMPLES = {
    Scenario: scenario,
    ScenarioAction: lambda: ScenarioAction.objects.create(
        scenario=scenario(), component=factories.component(), value=5
    ),
    RamSettings: lambda: save_ram_settings(RamSettings()),
    BlockDiagram: diagram,
    Block: lambda: Block.objects.create(diagram=diagram(), reliability=0.9),
}
