"""The remedy for a pessimistic estimate: positions that never failed, and so were never named in a file."""

from collections import Counter

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset, Level, ancestor_ids
from assets.services.positions import check_position_codes, new_position
from assets.services.tree import add_assets
from tenants import audit
from tenants.scoping import lock_organisation


def units_without(component: ComponentType) -> QuerySet[Asset]:
    return Asset.objects.filter(level=Level.UNIT).exclude(pk__in=_holders(component))


def likely_units(component: ComponentType) -> QuerySet[Asset]:
    """Those of the same model as a unit that has the part, or with no model, those beside such a unit."""
    alike = Q(pk__in=[])
    holders = Asset.objects.filter(level=Level.UNIT, pk__in=_holders(component))
    for model, parent in set(holders.values_list("model", "parent")):
        alike |= Q(model=model) if model else Q(model=None, parent=parent)
    return units_without(component).filter(alike)


def usual_quantity(component: ComponentType) -> int:
    """The most positions that any one asset is known to hold."""
    return max(Counter(component.positions.values_list("parent", flat=True)).values(), default=1)


@transaction.atomic
def add_positions(component: ComponentType, units: list[Asset], quantity: int) -> list[Asset]:
    """Give `quantity` positions to each of these units that has none."""
    lock_organisation()
    holders = _holders(component)
    numbers = [str(number) for number in range(1, quantity + 1)] if quantity > 1 else [""]
    positions = [
        new_position(unit, component, number) for unit in units if unit.pk not in holders for number in numbers
    ]
    for position in positions:
        position.clean_fields(exclude=["organisation", "parent", "component"])
    check_position_codes(positions)
    if positions:
        audit.note(component, _("Missing positions added: %(count)s.") % {"count": len(positions)})
    return add_assets(positions)


def _holders(component: ComponentType) -> set[int]:
    return {above for pk, path in component.positions.values_list("pk", "path") for above in (pk, *ancestor_ids(path))}
