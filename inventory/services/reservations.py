"""Reservations are served in the order in which they were asked for."""

from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from inventory.models.ledger import Reservation
from inventory.models.parts import StockLevel
from inventory.services.parts import locked_level
from tenants import audit


@transaction.atomic
def reserve(reservation: Reservation, quantity: Decimal | int) -> Reservation:
    """Set how much is still wanted, which makes it safe to repeat. Zero releases the stock."""
    level = locked_level(reservation.level.part, reservation.level.store)
    reservation = audit.stored(reservation) or reservation
    if quantity > reservation.quantity and not reservation.missing:
        reservation.asked_at = timezone.now()
    reservation.quantity = quantity
    audit.save(reservation)
    allocate(level)
    reservation.refresh_from_db()
    return reservation


def allocate(level: StockLevel) -> None:
    """Share the stock of a locked level out among its reservations, and save it.

    What is set aside stays so. Only a count that finds too little takes any back, from those who asked last.
    """
    queue = list(level.reservations.exclude(quantity=0, held=0).order_by("asked_at", "pk"))
    held = {each.pk: min(each.held, each.quantity) for each in queue}
    spare = level.on_hand - sum(held.values())
    for each in queue if spare > 0 else reversed(queue):
        change = min(spare, each.quantity - held[each.pk]) if spare > 0 else max(spare, -held[each.pk])
        spare -= change
        if each.held != held[each.pk] + change:
            Reservation.objects.filter(pk=each.pk).update(held=held[each.pk] + change)
    level.reserved = sum((each.quantity for each in queue), Decimal(0))
    level.clean_fields(exclude=["organisation", "part", "store"])
    level.save()
