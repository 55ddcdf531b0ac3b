"""What is to be bought."""

import math
from decimal import Decimal
from typing import Any

from django.db.models import DecimalField, F, OuterRef, Q, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce, Round

from inventory.models.parts import StockLevel
from inventory.models.purchases import AWAITED, PurchaseLine, PurchaseOrder

QUANTITY: Any = DecimalField(max_digits=15, decimal_places=3)
# Without a reorder point, a part is wanted only for reservations that nothing covers.
LOW = Q(part__is_active=True, store__is_active=True, outlook__lte=F("reorder_point")) | Q(outlook__lt=0)


def _rounded(expression: Any) -> Round:
    """SQLite reckons decimals as floats, in which 0.3 - 0.1 is not 0.2."""
    return Round(expression, 3, output_field=QUANTITY)


def _outstanding(*states: str) -> Round:
    lines = PurchaseLine.objects.filter(part=OuterRef("part"), order__store=OuterRef("store"), order__state__in=states)
    total = lines.order_by().values("part").annotate(total=Sum(F("quantity") - F("received"))).values("total")
    return _rounded(Coalesce(Subquery(total), Decimal(0)))


def levels() -> QuerySet[Any]:
    """Stock levels with `on_order`, `drafted`, and `outlook`: on hand, less reserved, plus on order."""
    return (
        StockLevel.objects.select_related("part__supplier", "store")
        .annotate(on_order=_outstanding(*AWAITED), drafted=_outstanding(PurchaseOrder.State.DRAFT))
        .annotate(outlook=_rounded(F("on_hand") - F("reserved") + F("on_order")))
    )


def low_levels() -> QuerySet[Any]:
    """A draft does not take a part off this list: it may never be sent."""
    return levels().filter(LOW)


def quantity_to_order(level: Any) -> Decimal:
    """The fewest whole lots that take a row of `levels` off the list, beyond those already in a draft."""
    lot, outlook = level.order_quantity or Decimal(1), round(level.outlook + level.drafted, 3)
    if level.reorder_point is None or not level.part.is_active:
        lots = math.ceil(-outlook / lot)
    else:
        lots = math.floor((level.reorder_point - outlook) / lot) + 1
    return max(lots, 0) * lot
