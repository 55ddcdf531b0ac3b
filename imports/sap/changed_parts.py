"""Decides which positions' parts an imported order replaces."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from imports.codes import NamedAssets
from imports.positions import Place, Positions
from imports.rows import Row, Rows
from imports.sap.cases import REPLACEMENT, Entry, Facts
from imports.sap.plan_texts import PlanTexts
from imports.wording import spans
from workorders.models.failures import KEEPS_PART
from workorders.models.orders import WorkOrder


class ChangedParts:
    def __init__(self, rows: Rows, assets: NamedAssets, positions: Positions) -> None:
        self._rows, self._assets, self._positions, self._plans = rows, assets, positions, PlanTexts()
        # The rows of orders that record no planned change: for want of a position, and for want of the type.
        self._unplaced: list[int] = []
        self._unmapped: list[int] = []

    def of(self, entry: Entry, spot: Row, place: Place, *, has_failure: bool) -> list[Asset]:
        """Return the positions that the order's columns name, or else those of the plan whose text it carries."""
        is_preventive = entry.facts["type"] == WorkOrder.Type.PREVENTIVE
        if not (entry.is_replacement or is_preventive) or entry.facts.get("action") in KEEPS_PART:
            return []
        planned = self._plans.positions(self._assets[spot.asset], *entry.texts)
        if is_preventive:
            if entry.is_stated and (planned or place[1]):
                self._unmapped.append(self._rows.number(spot.at))
            return []
        try:
            named = self._positions.changed_by(spot, place)
        except ValidationError:
            named = []
        if spot.component:
            changed = named or [each for each in planned if each.component_id == place[1]]
        else:
            changed = planned or named
        if entry.is_stated and not (changed or has_failure):
            self._unplaced.append(self._rows.number(spot.at))
        return changed

    def report(self) -> None:
        if self._unplaced:
            note = _(
                "Replacement orders that record no planned change, because they do not say which part was changed: "
                "%(count)s, in rows %(rows)s. Give the component and, where it has several, the position or “all”; "
                "or put the code or text of the replacement plan in the order's text. Then import the file again."
            )
            self._rows.notes.append(note % {"count": len(self._unplaced), "rows": spans(self._unplaced)})
        if self._unmapped:
            note = _(
                "Preventive orders that name a part, and change no part's life: %(count)s, in rows %(rows)s. If such "
                "orders replace the part, map their type to “replacement” and import the file again."
            )
            self._rows.notes.append(note % {"count": len(self._unmapped), "rows": spans(self._unmapped)})


def part_values(entry: Entry, asset_id: int, changed: list[Asset]) -> Facts:
    """Say whether the order changes the part that it is on. Only a replacement overrules what was set here."""
    changes_it = [each.pk for each in changed] == [asset_id]
    is_serviced = entry.facts["type"] == WorkOrder.Type.PREVENTIVE and "component" in entry.facts
    values = {"leaves_part": is_serviced or (entry.is_replacement and not changes_it)}
    if entry.is_replacement or (entry.stored and entry.stored[1].get("type") == REPLACEMENT):
        values["replaces_part"] = changes_it
    return values
