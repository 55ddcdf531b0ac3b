"""Positions: the assets that a model's breakdown stamps out in each unit."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.models.tree import Asset, Level, ancestor_ids
from assets.services.stamps import stamp

MAX_POSITIONS = 10_000


def new_position(unit: Asset, component: ComponentType, position: str = "", parent: Asset | None = None) -> Asset:
    """An unsaved position, coded UNIT/COMPONENT, or UNIT/COMPONENT/N where the unit has several."""
    asset = Asset(
        code="/".join(filter(None, [unit.code, component.code, position])),
        name=f"{component.name[:180]} {position}".strip(),
        parent=parent or unit,
        level=Level.LRU,
        component=component,
        position=position,
    )
    asset.set_derived_fields()
    return asset


def positions_by_unit(units: Iterable[Asset]) -> dict[tuple[int, int], list[Asset]]:
    """The positions at any depth below these units, by (unit id, component type id)."""
    wanted = {unit.pk: unit for unit in units}
    positions = Asset.objects.exclude(component=None).order_by("pk")
    if len(wanted) == 1:
        positions = positions.filter(path__at_or_below=next(iter(wanted.values())).child_path)
    found: dict[tuple[int, int], list[Asset]] = defaultdict(list)
    for position in positions if wanted else []:
        for unit_id in ancestor_ids(position.path):
            if unit_id in wanted and position.component_id:
                found[unit_id, position.component_id].append(position)
    return found


@transaction.atomic
def stamp_out_positions(model: AssetModel, units: Iterable[Asset] | None = None) -> list[Asset]:
    """Give the model's units (or only these) the positions of its breakdown that they lack. None is ever removed."""
    units = list(model.assets.filter(retired_at=None) if units is None else units)
    children: dict[int | None, list[BreakdownItem]] = defaultdict(list)
    for item in model.items.select_related("component"):
        children[item.parent_id].append(item)
    existing = positions_by_unit(units if children else [])
    created: list[Asset] = []
    # Each round saves one depth of the breakdown, because a child's path needs its parent's id.
    layer = [(item, {unit.pk: [unit] for unit in units}) for item in children[None]]
    while layer:
        fresh: list[Asset] = []
        deeper = []
        for item, parents in layer:
            level = Level.LRU if not children[item.pk] else Level.SUBSYSTEM if item.parent_id else Level.SYSTEM
            own = {
                unit.pk: _fill(unit, item, parents[unit.pk], existing[unit.pk, item.component_id], level, fresh)
                for unit in units
            }
            deeper += [(child, own) for child in children[item.pk]]
        check_position_codes(fresh)
        created += Asset.objects.bulk_create(fresh, batch_size=2000)
        layer = deeper
    stamp(position.parent_id for position in created)
    return created


def _fill(
    unit: Asset, item: BreakdownItem, parents: list[Asset], present: list[Asset], level: str, fresh: list[Asset]
) -> list[Asset]:
    """One item's positions in one unit, in order. Those that are missing are also added to `fresh`."""
    total = len(parents) * item.quantity
    if total > MAX_POSITIONS:
        names = {"component": item.component.code, "total": total}
        raise ValidationError({"quantity": _("A unit would have %(total)s positions of %(component)s.") % names})
    taken = {position.position or "1" for position in present}
    missing = (number for number in range(1, total + 1) if str(number) not in taken)
    positions = list(present)
    held = Counter(position.parent_id for position in present)
    for number in islice(missing, max(total - len(present), 0)):
        parent = parents[(number - 1) // item.quantity]
        # After a quantity is raised, the numbers that this parent would have are in use in another.
        if held[parent.pk] >= item.quantity:
            parent = min(parents, key=lambda each: held[each.pk])
        held[parent.pk] += 1
        position = new_position(unit, item.component, str(number) if total > 1 else "", parent)
        position.level = level
        positions.append(position)
        fresh.append(position)
    return positions


def check_position_codes(positions: list[Asset]) -> None:
    longest = Asset._meta.get_field("code").max_length or 0
    for start in range(0, len(positions), 5000):
        codes = [position.code for position in positions[start : start + 5000]]
        if taken := Asset.objects.filter(code__in=codes).values_list("code", flat=True).first():
            raise ValidationError(_("A position needs the code %(code)s, which another asset has.") % {"code": taken})
        if long := next((code for code in codes if len(code) > longest), None):
            raise ValidationError(_("The position's code %(code)s is too long.") % {"code": long})
