from django.utils import timezone

from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.studies import Study
from reliability.stats.life_models import LifeModel
from tests import factories

PLANNERS_WRITE = {"GET": "viewer", "*": "planner"}

ROUTES = {
    **{f"study-{page}": "viewer" for page in ("list", "detail", "print")},
    **{f"study-{page}": "planner" for page in ("add", "rerun", "delete")},
    **{f"api:study-{page}": PLANNERS_WRITE for page in ("list", "detail", "rerun")},
    **{f"{kind}-{page}": "viewer" for kind in ("adoptedmodel", "importedlife") for page in ("list", "detail")},
    **{f"adoptedmodel-{page}": "planner" for page in ("add", "edit", "remove")},
    **{f"importedlife-{page}": "planner" for page in ("add", "edit", "void", "void-all")},
    **{f"api:adoptedmodel-{page}": PLANNERS_WRITE for page in ("list", "detail", "adopt")},
    **{f"api:importedlife-{page}": PLANNERS_WRITE for page in ("list", "detail", "void")},
    "study-adopt": "planner",
    "study-lives": "viewer",
}


def finished_study():
    data = {"unit": "h", "lives": {"count": []}}
    return {"pk": Study.objects.create(kind="life", name="Pins", data=data, result={}, computed_at=timezone.now()).pk}


ARGUMENTS = {"study-lives": finished_study}
SAMPLES = {
    Study: lambda: Study.objects.create(kind="life", name="Pins"),
    ImportedLife: lambda: ImportedLife.objects.create(component=factories.component(), age=10, failed=True),
    AdoptedModel: lambda: AdoptedModel.objects.create(
        component=factories.component(), model=LifeModel.weibull(2, 100).as_json(), source="Supplier"
    ),
}
