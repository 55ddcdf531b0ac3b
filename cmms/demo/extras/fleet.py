"""The rail study's scenario and traction diagram, with synthetic costs, overhauls and need for units."""

from datetime import datetime, timedelta
from decimal import Decimal

ORDER = 60
# Component, change, value, what is done, invented investment, invented cost of a failure.
ACTIONS = [
    ("CTR0302", "cut", 85, "Refurbish the rectifiers' gate units", 168_000, 2400),
    ("CTR0502", "cut", 85, "Refurbish the inverters' gate units", 252_000, 2400),
    ("CDC0403", "rate", 0.45, "Fit a better wiper control", 12_600, 450),
    ("CLS23000208", "rate", 0.64, "Protect the I/O cards", 8400, 900),
    ("CLS23003001", "remove", None, "Replace the refrigerant pipes", 63_000, 1300),
]


def populate(slug: str) -> None:
    if slug == "rail-fleet":
        _scenarios()
        _service()
        _overhauls()
        _traction()


def _scenarios() -> None:
    from django.db.models import Max, Min
    from django.utils import timezone

    from assets.models.catalogue import ComponentType
    from assets.models.meters import Reading
    from assets.models.tree import Asset
    from reliability.models.scenarios import Scenario, ScenarioAction
    from reliability.models.settings import ComponentPolicy
    from reliability.services import scenarios, settings

    # The demo's windows stay open, so the published period is pinned: from the first reading to the last.
    first, last = Reading.objects.aggregate(Min("time"), Max("time")).values()
    published = Scenario(
        name="Published improvements",
        asset=Asset.objects.get(code="S2300"),
        since=timezone.localdate(first),
        until=timezone.localdate(last) - timedelta(days=1),
        description="The actions of the published study. Its costs and investments here are synthetic.",
    )
    scenarios.save_scenario(published)
    for code, change, value, description, investment, cost in ACTIONS:
        component = ComponentType.objects.get(code=code)
        if not ComponentPolicy.objects.filter(component=component, mode="").exists():
            settings.save_component_policy(ComponentPolicy(component=component, cost_failure=Decimal(cost)))
        given = {"change": change, "value": value, "description": description, "investment": Decimal(investment)}
        scenarios.save_action(ScenarioAction(scenario=published, component=component, **given))
    cheap = scenarios.copy_scenario(published, "Without the gate units")
    cheap.description = "The three cheaper actions alone. Costs and investments are synthetic."
    scenarios.save_scenario(cheap)
    for action in cheap.actions.filter(change="cut"):
        scenarios.delete_action(action)


def _service() -> None:
    from assets.models.tree import Asset
    from reliability.models.ram import RamSettings
    from reliability.services.ram import save_ram_settings

    save_ram_settings(RamSettings(asset=Asset.objects.get(code="S2300"), units_needed=38))


def _overhauls() -> None:
    """Each lies between two readings with no failure between them, so no published distance or trend moves."""
    from itertools import pairwise

    from django.utils import timezone

    from assets.models.meters import Reading
    from assets.models.periods import OutOfService
    from assets.models.tree import Asset
    from assets.services.periods import save_period
    from workorders.models.failures import Failure

    def overhaul(unit: Asset, start: datetime, days: int) -> None:
        end, kind = start + timedelta(days=days), OutOfService.Kind.OVERHAUL
        save_period(OutOfService(asset=unit, kind=kind, start=start, end=end, reason="Synthetic bogie overhaul"))

    now, units = timezone.now(), list(Asset.objects.filter(level="unit"))
    for index, unit in enumerate(units[:12]):
        failures = list(Failure.objects.filter(unit.subtree("asset")).values_list("time", flat=True))
        # The last months set the rate at which use is projected, and are left alone too.
        readings = Reading.objects.filter(meter__asset=unit, time__lt=now - timedelta(days=125)).order_by("time")
        months = list(pairwise(readings.values_list("time", flat=True)))[2 * index :]
        quiet = [a for a, b in months if b - a > timedelta(days=25) and not any(a <= time <= b for time in failures)]
        if quiet:
            overhaul(unit, quiet[0] + timedelta(days=3), 12 + index % 4 * 3)
    for index, unit in enumerate(units[12:15]):
        overhaul(unit, now + timedelta(days=2 + 3 * index), 9)


def _traction() -> None:
    from assets.models.catalogue import AssetModel, ComponentType
    from reliability.models.diagrams import Block, BlockDiagram
    from reliability.services.diagrams import save_block, save_diagram

    diagram = BlockDiagram(
        model=AssetModel.objects.get(code="UQE-2300"),
        name="Traction",
        mission=100_000,
        unit="km",
        description="The published diagram and its gate units' reliability. The mission's length is synthetic.",
    )
    save_diagram(diagram)
    traction = save_block(Block(diagram=diagram, kind=Block.Kind.PARALLEL, name="Traction"))
    group = save_block(Block(diagram=diagram, parent=traction, kind=Block.Kind.SERIES, name="Converter", copies=4))
    gate_unit = ComponentType.objects.get(code="CTR0302")
    save_block(Block(diagram=diagram, parent=group, component=gate_unit, reliability=0.85, copies=5))
