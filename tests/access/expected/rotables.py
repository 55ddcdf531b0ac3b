from assets.models.rotables import Movement, Rotable
from tests import factories

ROUTES = {
    "meter-event": "planner",
    "reading-held": "viewer",
    "reading-review": "planner",
    "api:reading-review": "planner",
    **{f"{kind}-{page}": "viewer" for kind in ("rotable", "movement") for page in ("list", "detail")},
    **dict.fromkeys(["rotable-add", "rotable-edit", "movement-edit", "movement-void", "api:movement-void"], "planner"),
    **{f"rotable-{action}": "technician" for action in ("install", "remove", "repair", "scrap")},
    **{
        f"api:{name}": {"GET": "viewer", "*": "planner"}
        for name in ("rotable-list", "rotable-detail", "movement-detail")
    },
    "api:movement-list": {"GET": "viewer", "POST": "technician"},
    "api:movement-batch": "technician",
}


def rotable():
    return Rotable.objects.create(serial="S1", component=factories.component())


def movement():
    position = factories.position(factories.asset())
    return Movement.objects.create(
        rotable=rotable(), action="install", time=factories.at("2024-01-01"), position=position
    )


SAMPLES = {Rotable: rotable, Movement: movement}
