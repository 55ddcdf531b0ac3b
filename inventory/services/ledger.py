"""Everything that changes the stock on hand. A booking with a `key` that is known gives the first entry back."""

from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from common.formatting import figure
from common.validation import errors_on
from inventory.models.ledger import Reservation, StockEntry
from inventory.models.parts import Part, StockLevel, Store
from inventory.models.purchases import PurchaseLine
from inventory.services.parts import locked_level
from inventory.services.reservations import allocate
from tenants import audit
from tenants.scoping import current_actor

Kind = StockEntry.Kind
Quantity = Decimal | int


def amount(quantity: Quantity, part: Part) -> str:
    return figure(quantity, part.unit, digits=12)


@transaction.atomic
def receive(
    part: Part,
    store: Store,
    quantity: Quantity,
    *,
    unit_cost: Decimal | None = None,
    purchase_line: PurchaseLine | None = None,
    note: str = "",
    key: str = "",
) -> StockEntry:
    level, quantity = locked_level(part, store), _positive(quantity)
    if earlier := _booked(key, level, Kind.RECEIPT, change=quantity, purchase_line=purchase_line):
        return earlier
    if unit_cost is None:
        unit_cost = _cost(level) if level.part.price is None else level.part.price
    return _book(level, Kind.RECEIPT, quantity, unit_cost, note, key, purchase_line=purchase_line)


@transaction.atomic
def issue(
    part: Part,
    store: Store,
    quantity: Quantity,
    *,
    reservation: Reservation | None = None,
    note: str = "",
    key: str = "",
) -> StockEntry:
    """Takes what is set aside for `reservation` and what is free, never what is set aside for others."""
    level, quantity = locked_level(part, store), _positive(quantity)
    if earlier := _booked(key, level, Kind.ISSUE, change=-quantity, reservation=reservation):
        return earlier
    own, cost = audit.lock(reservation) if reservation else None, _cost(level)
    _check_free(level, quantity, own.held if own else Decimal(0))
    if own:
        # What went out at no known cost was booked at nothing, and must come back at nothing.
        if cost is not None or own.unit_cost is not None:
            own.unit_cost = _average(own.issued, own.unit_cost or Decimal(0), quantity, cost or Decimal(0))
        own.issued += quantity
        own.quantity, own.held = (max(each - quantity, Decimal(0)) for each in (own.quantity, own.held))
        own.save()
    return _book(level, Kind.ISSUE, -quantity, cost, note, key, reservation=own)


@transaction.atomic
def take_back(
    part: Part,
    store: Store,
    quantity: Quantity,
    *,
    reservation: Reservation | None = None,
    note: str = "",
    key: str = "",
) -> StockEntry:
    """A return. What was issued against a reservation comes back at the cost at which it went out."""
    level, quantity = locked_level(part, store), _positive(quantity)
    if earlier := _booked(key, level, Kind.RETURN, change=quantity, reservation=reservation):
        return earlier
    own = audit.lock(reservation) if reservation else None
    loose = level.entries.filter(kind__in=[Kind.ISSUE, Kind.RETURN], reservation=None)
    out = own.issued if own else -sum(loose.values_list("change", flat=True))
    if quantity > out:
        message = (
            _("Only %(quantity)s went from this store to this job and can come back.")
            if own
            else _("Only %(quantity)s left this store without a work order. Return a work order's parts on that order.")
        )
        raise ValidationError({"quantity": message % {"quantity": amount(out, part)}})
    if own:
        own.issued -= quantity
        own.save()
    return _book(level, Kind.RETURN, quantity, own.unit_cost if own else _cost(level), note, key, reservation=own)


@transaction.atomic
def count(part: Part, store: Store, quantity: Quantity, *, note: str = "", key: str = "") -> StockEntry:
    """`quantity` is what is on the shelf, reserved or not. The entry books the difference."""
    level = locked_level(part, store)
    if quantity < 0:
        raise ValidationError({"quantity": _("A count cannot be below zero.")})
    if earlier := _booked(key, level, Kind.COUNT, balance=quantity):
        return earlier
    return _book(level, Kind.COUNT, quantity - level.on_hand, _cost(level), note, key)


@transaction.atomic
def transfer(
    part: Part, store: Store, quantity: Quantity, *, to_store: Store, note: str = "", key: str = ""
) -> StockEntry:
    """Gives back the entry that takes it out of `store`."""
    if store == to_store:
        raise ValidationError({"to_store": _("Choose another store than the one it comes from.")})
    source, quantity = locked_level(part, store), _positive(quantity)
    with errors_on({"store": "to_store"}):
        target = locked_level(part, to_store)
    if earlier := _booked(key, source, Kind.TRANSFER, change=-quantity, counterpart=target):
        return earlier
    _check_free(source, quantity, Decimal(0))
    entry = _book(source, Kind.TRANSFER, -quantity, _cost(source), note, key, counterpart=target)
    _book(target, Kind.TRANSFER, quantity, entry.unit_cost, note, "", counterpart=source)
    return entry


BOOKINGS: dict[str, Any] = {
    Kind.RECEIPT: receive,
    Kind.ISSUE: issue,
    Kind.RETURN: take_back,
    Kind.COUNT: count,
    Kind.TRANSFER: transfer,
}
RULES = {kind: "stock.issue" if kind in (Kind.ISSUE, Kind.RETURN) else "stock.change" for kind in BOOKINGS}


def is_booked(key: str) -> bool:
    return bool(key) and StockEntry.objects.filter(key=key).exists()


def _positive(quantity: Quantity) -> Decimal:
    if not quantity > 0:
        raise ValidationError({"quantity": _("The quantity must be above zero.")})
    return Decimal(quantity)


def _key_taken() -> ValidationError:
    return ValidationError({"key": _("A different booking was sent with this key.")})


def _booked(key: str, level: StockLevel, kind: str, **same: Any) -> StockEntry | None:
    earlier = StockEntry.objects.filter(key=key).first() if key else None
    if earlier and any(getattr(earlier, name) != value for name, value in dict(same, level=level, kind=kind).items()):
        raise _key_taken()
    return earlier


def _check_free(level: StockLevel, quantity: Decimal, held: Decimal) -> None:
    free = max(level.available, Decimal(0)) + held
    if quantity <= free:
        return
    message = (
        _("%(store)s has only %(on_hand)s of %(part)s.")
        if free == level.on_hand
        else _("Only %(free)s of %(part)s can be taken from %(store)s: the rest is reserved for other work.")
    )
    names = {"on_hand": amount(level.on_hand, level.part), "free": amount(free, level.part)}
    raise ValidationError({"quantity": message % {"store": level.store.code, "part": level.part.code, **names}})


def _cost(level: StockLevel) -> Decimal | None:
    return level.part.price if level.unit_cost is None else level.unit_cost


def _average(quantity: Decimal, cost: Decimal, added: Decimal, added_cost: Decimal) -> Decimal:
    return ((quantity * cost + added * added_cost) / (quantity + added)).quantize(Decimal("0.0001"), ROUND_HALF_UP)


def _book(
    level: StockLevel, kind: str, change: Decimal, cost: Decimal | None, note: str, key: str, **links: Any
) -> StockEntry:
    entry = StockEntry(level=level, kind=kind, change=change, unit_cost=cost, note=note, key=key, **links)
    entry.balance, entry.user = level.on_hand + change, current_actor()
    with errors_on({"change": "quantity", "balance": "quantity"}):
        entry.clean_fields(exclude=["organisation", "level", "user", *links])
    try:
        with transaction.atomic():
            entry.save()
    except IntegrityError as error:
        raise _key_taken() from error
    if change > 0 and cost is not None:
        level.unit_cost = _average(level.on_hand, cost if level.unit_cost is None else level.unit_cost, change, cost)
    level.on_hand = entry.balance
    allocate(level)
    return entry
