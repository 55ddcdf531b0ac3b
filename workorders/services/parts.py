"""An order's parts. Each issue and return is one ledger entry and, if its cost is known, one cost line."""

from collections.abc import Callable
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inventory.models.ledger import Reservation, StockEntry
from inventory.models.parts import Part, Store
from inventory.services import ledger
from inventory.services.parts import locked_level
from inventory.services.reservations import reserve
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.costs import CostLine
from workorders.models.orders import CLOSED, WorkOrder
from workorders.models.parts import OrderPart
from workorders.services.costs import add_cost


def _line(order: WorkOrder, part: Part, store: Store) -> OrderPart:
    lock_organisation()
    order, level = audit.lock(order), locked_level(part, store)
    line = order.parts.filter(reservation__level=level).first()
    line = line or OrderPart.objects.create(
        order=order, reservation=Reservation.objects.create(level=level, purpose=str(order))
    )
    line.order = order
    return line


@transaction.atomic
def reserve_part(order: WorkOrder, part: Part, store: Store, quantity: Decimal | int) -> OrderPart:
    """`quantity` is all that the order still needs of it, and replaces what was reserved before."""
    line = _line(order, part, store)
    if quantity and not line.order.is_open:
        raise ValidationError(_("This order has ended, so nothing can be reserved for it."))
    before, line.reservation = line.reservation.quantity, reserve(line.reservation, quantity)
    if before != quantity:
        names = {"part": part.code, "store": store.code, "quantity": ledger.amount(quantity, part)}
        audit.note(order, _("Reserved of %(part)s in %(store)s: %(quantity)s") % names)
    return line


@transaction.atomic
def issue_part(
    order: WorkOrder, part: Part, store: Store, quantity: Decimal | int, *, note: str = "", key: str = ""
) -> OrderPart:
    """Parts are often written up after the job, so a done order still takes them."""
    line = _line(order, part, store)
    if line.order.state == WorkOrder.State.CANCELLED and not ledger.is_booked(key):
        raise ValidationError(_("This order is cancelled. Reopen it to issue parts."))
    return _book(line, ledger.issue, quantity, note, key)


@transaction.atomic
def return_part(
    order: WorkOrder, part: Part, store: Store, quantity: Decimal | int, *, note: str = "", key: str = ""
) -> OrderPart:
    return _book(_line(order, part, store), ledger.take_back, quantity, note, key)


def _book(line: OrderPart, book: Callable[..., StockEntry], quantity: Decimal | int, note: str, key: str) -> OrderPart:
    level, repeated = line.reservation.level, ledger.is_booked(key)
    entry = book(level.part, level.store, quantity, reservation=line.reservation, note=note, key=key)
    if not repeated and entry.unit_cost is not None:
        _book_cost(line.order, entry, entry.unit_cost)
    line.save()
    line.reservation.refresh_from_db()
    return line


def _book_cost(order: WorkOrder, entry: StockEntry, rate: Decimal) -> None:
    part = entry.level.part
    booked = order.costs.filter(voided_at=None).values_list("amount", flat=True)
    # Issues rounded one by one can come to a cent less than their return in one go.
    if entry.change > 0 and (entry.value or 0) > (total := sum(booked, Decimal(0))):
        add_cost(order, CostLine.Kind.PARTS, str(part), -1, total)
    else:
        add_cost(order, CostLine.Kind.PARTS, str(part), -entry.change, rate)


def left_reserved() -> QuerySet[OrderPart]:
    return OrderPart.objects.filter(order__state__in=CLOSED, reservation__quantity__gt=0)


@transaction.atomic
def release_parts(order: WorkOrder | None = None) -> None:
    """Free what is still reserved for an order that has ended, or for all that have."""
    lines = left_reserved().filter(order=order) if order else left_reserved()
    if lines.exists():
        lock_organisation()
        for line in lines.select_related("order", "reservation__level__part", "reservation__level__store"):
            reserve_part(line.order, line.reservation.level.part, line.reservation.level.store, 0)
