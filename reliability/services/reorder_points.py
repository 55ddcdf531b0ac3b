"""From the spares forecast to a store's reorder point."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from common.formatting import percent
from inventory.models.parts import Part, StockLevel, Store
from inventory.services.parts import set_reorder_point
from reliability.forecasts.spares import Need, forecast_spares


def need_of(part: Part, days: int, service_level: float) -> Need | None:
    needs = forecast_spares(ComponentType.objects.filter(parts=part), days, service_level)
    return next((need for need in needs if need.part == part), None)


@transaction.atomic
def apply_proposal(
    part: Part, store: Store, *, days: int, service_level: float, point: Decimal | None = None
) -> StockLevel:
    """The proposal is for all stores together, so with no `point` this one takes what the others' leave."""
    need = need_of(part, days, service_level)
    if need is None or need.proposed is None:
        raise ValidationError(need.missing if need else _("This part is out of use, or is a spare for no component."))
    if point is None:
        elsewhere = sum(level.reorder_point or Decimal() for level in part.levels.exclude(store=store))
        point = max(Decimal(need.proposed) - elsewhere, Decimal())
    note = _("The spares forecast proposed %(point)s for a service level of %(level)s.")
    return set_reorder_point(part, store, point, note=note % {"point": need.proposed, "level": percent(service_level)})
