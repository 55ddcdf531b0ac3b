"""A synthetic pump station that accepted advice a year ago, so that the whole loop can be seen."""

import random
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext_noop

from assets.models.catalogue import ComponentType
from assets.models.periods import Renewal
from assets.models.tree import Asset
from cmms.demo.organisations import Demo
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.settings import UnitPolicy
from reliability.models.studies import Study
from reliability.models.suggestions import Suggestion
from workorders.models.failures import Failure

# Before any other record, which would carry the evidence of a year ago on to today.
ORDER = 0
SEED = 1
HOUR = timedelta(hours=1)
# The Weibull's shape and scale in hours, and the failure mode.
LIVES = {
    "SEAL": (3.0, 6000, "Leak"),
    "BEARING": (2.2, 20_000, "Seized"),
    "MOTOR": (1.0, 15_000, "Tripped"),
    "COUPLING": (2.5, 70_000, "Sheared"),
    "IMPELLER": (2.0, 60_000, "Eroded"),
}

demos = [
    Demo(
        "pump-station",
        "Pump station",
        gettext_noop(
            "Twelve pumps with synthetic failures and costs. In the simulation, the advice on their seals was accepted "
            "a year ago and has been followed since."
        ),
        date(2024, 1, 1),
        {"new_at_start": True, "cost_preventive": Decimal(400), "cost_failure": Decimal(2400)},
    )
]


def populate(slug: str) -> None:
    if slug != "pump-station":
        return
    from reliability.services.decisions import accept
    from reliability.services.recompute import recompute

    now = timezone.now()
    start = Asset.objects.get(code="P01").observed_from or now
    decided = start + timedelta(days=3 * 365)
    parts = [_Part(each, start) for each in Asset.objects.exclude(component=None).select_related("component")]
    _run(parts, start, decided, {})
    recompute()
    advice = Suggestion.objects.get(component__code="SEAL")
    _run(parts, decided, now, {"SEAL": (advice.interval or 0) * HOUR})
    accept(advice)
    Suggestion.objects.filter(pk=advice.pk).update(decided_at=decided, computed_at=decided)
    _inputs(random.Random(SEED))
    recompute()


class _Part:
    """The one that is in a position."""

    def __init__(self, position: Asset, fitted: datetime) -> None:
        assert position.component is not None
        self.position, self.code = position, position.component.code
        # Its own draws, so that the hour of loading changes no other part's history.
        self.draw = random.Random(f"{SEED} {position.code}")
        self.shape, self.scale, self.mode = LIVES[self.code]
        self.renew(fitted)

    def renew(self, time: datetime) -> None:
        self.fitted, self.fails = time, time + self.draw.weibullvariate(self.scale, self.shape) * HOUR

    def failure(self) -> Failure:
        failure = Failure(asset=self.position, component=self.position.component, time=self.fails, mode=self.mode)
        failure.downtime_hours = round(self.draw.uniform(2, 9), 1)
        return failure


def _run(parts: list[_Part], start: datetime, end: datetime, intervals: dict[str, timedelta]) -> None:
    from assets.services.periods import save_renewal
    from workorders.services.failures import add_failures, known_modes

    failures = []
    for part in parts:
        while True:
            due = max(part.fitted + intervals[part.code], start + HOUR) if part.code in intervals else end
            if (time := min(part.fails, due)) >= end:
                break
            if time == part.fails:
                failures.append(part.failure())
            else:
                save_renewal(Renewal(asset=part.position, time=time, reason="Changed by age (synthetic)"))
            part.renew(time)
    add_failures(failures, known_modes())


def _inputs(draw: random.Random) -> None:
    from reliability.services.imported_lives import add_lives
    from reliability.services.life_models import save_adopted_model
    from reliability.services.settings import save_unit_policy
    from reliability.services.studies import run_study, save_study

    coupling, impeller = (ComponentType.objects.get(code=code) for code in ("COUPLING", "IMPELLER"))
    shape, scale, _mode = LIVES["COUPLING"]
    model = {"family": "weibull", "parameters": {"shape": shape, "scale": scale}}
    save_adopted_model(AdoptedModel(component=coupling, model=model, source="Synthetic supplier's report"))
    shape, scale, mode = LIVES["IMPELLER"]
    ages = [round(draw.weibullvariate(scale, shape)) for _part in range(12)]
    add_lives([ImportedLife(component=impeller, age=age, unit="h", failed=True, mode=mode) for age in ages])
    station = Asset.objects.get(code="STATION")
    save_unit_policy(UnitPolicy(asset=station, cost_overhaul=Decimal(9000), cost_failure=Decimal(2400)))
    run_study(save_study(Study(kind="life_comparison", inputs={"component": "SEAL", "a_within": "INLET"})))
