"""The components, positions and modes that a scanned label offers, the most frequent first, for many assets at once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Q

from assets.models.catalogue import BreakdownItem, ComponentType
from assets.models.tree import Asset, Level, ancestor_ids
from workorders.models.failures import Failure
from workorders.services.failure_choices import RECENT_FAILURES

MODES = 6
SUGGESTED = 12


class Kits:
    """Assets with the same model and positions share one kit, which keeps a whole fleet small."""

    def __init__(self, assets: Sequence[Asset], within: Q) -> None:
        self.types = {pk: (code, name) for pk, code, name in ComponentType.objects.values_list("pk", "code", "name")}
        self.models = dict(Asset.objects.exclude(model=None).values_list("pk", "model"))
        self.broken_down = set(BreakdownItem.objects.values_list("model", flat=True))
        self.places: dict[int, list[tuple[int, str, str]]] = {asset.pk: [] for asset in assets}
        fitted = Asset.objects.filter(within, retired_at=None, component__isnull=False).order_by()
        rows = fitted.values_list("path", "component", "position", "parent__component", "parent__position")
        for path, component, position, holder, holder_position in rows:
            where = f"{self.types[holder][1]} {holder_position}".strip() if holder else ""
            for above in self.places.keys() & ancestor_ids(path):
                self.places[above].append((component, position or "1", where))
        # By asset model and component. The model None stands for all assets, and the component None for any.
        self.failed: dict[int | None, Counter[int]] = defaultdict(Counter)
        self.modes: dict[tuple[int | None, int | None], Counter[str]] = defaultdict(Counter)
        recent = Failure.objects.filter(voided_at=None).values_list("component", "mode", "asset", "asset__path")
        for component, mode, asset_id, path in recent[:RECENT_FAILURES]:
            for model in {None, *(self.models.get(pk) for pk in (asset_id, *ancestor_ids(path)))}:
                self.failed[model].update([component] if component else [])
                for part in {None, component} if mode else ():
                    self.modes[model, part][mode] += 1
        self.numbers: dict[tuple, int] = {}
        self.made: list[dict[str, Any]] = []

    def number_of(self, asset: Asset) -> int:
        """The place of the asset's kit in `made`."""
        line = [asset.pk, *reversed(asset.ancestor_ids)]
        model = next((self.models[pk] for pk in line if pk in self.models), None)
        is_open_ended = asset.level == Level.UNIT and not asset.component_id and asset.model_id not in self.broken_down
        places = () if asset.is_group else tuple(sorted(self.places[asset.pk]))
        key = (model, asset.component_id, is_open_ended, places)
        if key not in self.numbers:
            self.numbers[key] = len(self.made)
            self.made.append(self._kit(*key))
        return self.numbers[key]

    def _kit(self, model: int | None, own: int | None, is_open_ended: bool, places: tuple) -> dict[str, Any]:
        failed = self.failed[model]
        positions: dict[int, list[list[str]]] = defaultdict(list)
        for component, position, where in sorted(places, key=lambda place: (len(place[1]), place[1])):
            positions[component].append([position, where])
        suggested = [component for component, _count in failed.most_common(SUGGESTED)] if is_open_ended else []
        components = [
            {
                "code": self.types[pk][0],
                "name": self.types[pk][1],
                "positions": positions[pk] if len(positions[pk]) > 1 else [],
                "modes": self._modes(model, pk),
            }
            for pk in sorted({*positions, *suggested}, key=lambda pk: (-failed[pk], self.types[pk]))
        ]
        return {"components": components, "modes": self._modes(model, own)}

    def _modes(self, model: int | None, component: int | None) -> list[str]:
        """Those of this part on this model, then of this part on any, then of any part on this model."""
        sources = [(model, component), (None, component), (model, None)] if component else [(model, None)]
        ranked = (mode for source in sources for mode, _count in self.modes[source].most_common(MODES))
        return list(dict.fromkeys(ranked))[:MODES]
