"""What the failure form offers for one asset, the likeliest first."""

from collections import Counter
from dataclasses import dataclass, field

from django.db.models import Q

from assets.models.catalogue import ComponentType
from assets.models.meters import Reading
from assets.models.tree import Asset, ancestor_ids
from assets.services.meters import clock_meter
from assets.services.tree import unit_of
from workorders.models.failures import Failure
from workorders.services.failure_reports import takes_any_component

RECENT_FAILURES = 3000
FREQUENT = 5


@dataclass(frozen=True)
class Choices:
    frequent: list[ComponentType] = field(default_factory=list)
    others: list[ComponentType] = field(default_factory=list)
    component: ComponentType | None = None
    positions: list[Asset] = field(default_factory=list)
    modes: list[str] = field(default_factory=list)
    meter_unit: str = ""
    last_reading: Reading | None = None


def choices_for(asset: Asset | None, component_code: str = "") -> Choices:
    if asset is None or asset.is_group:
        return Choices()
    fitted = Asset.objects.filter(asset.subtree(), Q(retired_at=None) | Q(retired_at=asset.retired_at))
    positions = list(fitted.exclude(component=None).select_related("parent"))
    types = ComponentType.objects.order_by("name")
    if not takes_any_component(asset):
        types = types.filter(pk__in={position.component_id for position in positions})
    components = list(types)
    component = next((each for each in components if each.code == component_code), asset.component)

    history = _history(unit_of(asset))
    failed = Counter(component_id for component_id, _mode, alike in history if alike)
    frequent = sorted((each for each in components if failed[each.pk]), key=lambda each: -failed[each.pk])[:FREQUENT]
    scores: dict[str, list[int]] = {}
    for component_id, mode, alike in history:
        same_part = component is not None and component_id == component.pk
        if mode and (alike or same_part):
            score = scores.setdefault(mode, [0, 0, 0])
            score[0 if alike and same_part else 1 if same_part else 2] += 1

    own = [each for each in positions if component and each.component_id == component.pk]
    if len(own) == 1:
        own = []
    # A derived clock is never read itself: the value goes to its source, so that is the unit to ask for.
    meter = (clock := clock_meter(asset)) and (clock.source or clock)
    return Choices(
        frequent=frequent,
        others=[each for each in components if each not in frequent],
        component=component,
        positions=sorted(own, key=lambda each: (len(each.position), each.position)),
        modes=sorted(scores, key=lambda mode: scores[mode], reverse=True)[:50],
        meter_unit=meter.unit if meter else "",
        last_reading=meter.readings.exclude(total=None).first() if meter else None,
    )


def _history(unit: Asset) -> list[tuple[int | None, str, bool]]:
    """Recent failures as (component id, mode, whether on a unit of this model). With no model, all units are alike."""
    peers = set(unit.model.assets.values_list("pk", flat=True)) if unit.model else None
    rows = Failure.objects.filter(voided_at=None).values_list("component", "mode", "asset", "asset__path")
    return [
        (component_id, mode, peers is None or not peers.isdisjoint([asset_id, *ancestor_ids(path)]))
        for component_id, mode, asset_id, path in rows[:RECENT_FAILURES]
    ]
