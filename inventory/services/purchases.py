"""Purchase orders: drafted, ordered, and received in as many deliveries as it takes."""

from collections.abc import Mapping
from datetime import timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from common.validation import errors_on
from inventory.models.ledger import StockEntry
from inventory.models.purchases import AWAITED, UNFINISHED, PurchaseLine, PurchaseOrder
from inventory.services import ledger
from inventory.services.parts import locked_level
from inventory.services.reorder import low_levels, quantity_to_order
from tenants import audit
from tenants.scoping import lock_organisation

State = PurchaseOrder.State


def _locked(order: PurchaseOrder, *states: str) -> PurchaseOrder:
    # Whoever locks several parts holds the organisation first, so that no two wait for each other.
    lock_organisation()
    order = audit.lock(order)
    if order.state not in states:
        message = _("%(order)s is in the state “%(state)s”, so this cannot be done.")
        raise ValidationError(message % {"order": order, "state": order.get_state_display()})
    return order


@transaction.atomic
def save_purchase(order: PurchaseOrder) -> PurchaseOrder:
    lock_organisation()
    if order.pk:
        before = _locked(order, *UNFINISHED)
        order.state, order.ordered_on = before.state, before.ordered_on
        if order.state != State.DRAFT and (before.supplier_id, before.store_id) != (order.supplier_id, order.store_id):
            raise ValidationError(_("Once it is ordered, its supplier and store stay as they are."))
    else:
        order.number = (PurchaseOrder.objects.aggregate(last=Max("number"))["last"] or 0) + 1
    for name in ("supplier", "store"):
        if order.state == State.DRAFT and not getattr(order, name).is_active:
            raise ValidationError({name: _("%(name)s is out of use.") % {"name": getattr(order, name).code}})
    return audit.save(order)


@transaction.atomic
def save_line(line: PurchaseLine) -> PurchaseLine:
    order = _locked(line.order, State.DRAFT)
    if (before := audit.stored(line)) and before.order_id != order.pk:
        raise ValidationError({"order": _("A line stays on its order.")})
    if not line.quantity > 0:
        raise ValidationError({"quantity": _("The quantity must be above zero.")})
    if line.unit_price is None:
        line.unit_price = line.part.price
    audit.save(line)
    audit.save(order, f"{line.part.code}: {ledger.amount(line.quantity, line.part)}")
    return line


@transaction.atomic
def delete_line(line: PurchaseLine) -> None:
    audit.save(_locked(line.order, State.DRAFT), _("%(part)s was taken off.") % {"part": line.part.code})
    audit.delete(line)


@transaction.atomic
def place(order: PurchaseOrder) -> PurchaseOrder:
    order = _locked(order, State.DRAFT)
    parts = [line.part for line in order.lines.select_related("part")]
    if not parts:
        raise ValidationError(_("Add a part before ordering."))
    for part in parts:
        locked_level(part, order.store)
    order.state, order.ordered_on = State.ORDERED, timezone.localdate()
    days = [part.lead_time_days for part in parts if part.lead_time_days is not None]
    if order.expected_on is None and days:
        order.expected_on = order.ordered_on + timedelta(days=max(days))
    return audit.save(order)


@transaction.atomic
def cancel(order: PurchaseOrder) -> PurchaseOrder:
    """What has arrived stays, and the rest is no longer awaited."""
    order = _locked(order, *UNFINISHED)
    order.state = State.CLOSED if order.state == State.PARTIAL else State.CANCELLED
    return audit.save(order)


@transaction.atomic
def receive_delivery(
    order: PurchaseOrder, quantities: Mapping[int, Decimal], *, note: str = "", key: str = ""
) -> PurchaseOrder:
    """`quantities` is by line id. A line's refusal is keyed `line_<id>`."""
    lock_organisation()
    arrived = {pk: quantity for pk, quantity in quantities.items() if quantity}
    if not arrived:
        raise ValidationError(_("Give the quantity that arrived of at least one part."))
    keys = {pk: f"{key}:line:{pk}" if key else "" for pk in arrived}
    if key and (earlier := StockEntry.objects.filter(key__startswith=f"{key}:line:", purchase_line__order=order)):
        if {entry.purchase_line_id: entry.change for entry in earlier} != arrived:
            raise ValidationError({"key": _("A different booking was sent with this key.")})
        return audit.lock(order)
    order = _locked(order, *AWAITED)
    lines = {line.pk: line for line in order.lines.select_related("part")}
    for pk, quantity in arrived.items():
        if (line := lines.get(pk)) is None:
            raise ValidationError(_("%(order)s has no line with the id %(id)s.") % {"order": order, "id": pk})
        if quantity > line.outstanding:
            message = _("Only %(quantity)s of %(part)s is still to come. Book a surplus as a receipt of its own.")
            names = {"quantity": ledger.amount(line.outstanding, line.part), "part": line.part.code}
            raise ValidationError({f"line_{pk}": message % names})
        with errors_on({"quantity": f"line_{pk}"}):
            ledger.receive(
                line.part, order.store, quantity, unit_cost=line.unit_price, purchase_line=line, note=note, key=keys[pk]
            )
        line.received += quantity
        audit.save(line)
    order.state = State.PARTIAL if any(line.outstanding for line in lines.values()) else State.RECEIVED
    return audit.save(order)


@transaction.atomic
def draft_reorders() -> list[PurchaseOrder]:
    """Put the reorder list into drafts, one for each usual supplier and store. Parts with no supplier are left."""
    lock_organisation()
    drafts = {}
    for level in low_levels().filter(part__supplier__is_active=True):
        if quantity := quantity_to_order(level):
            names = {"supplier": level.part.supplier, "store": level.store}
            order = PurchaseOrder.objects.filter(state=State.DRAFT, **names).first()
            order = order or save_purchase(PurchaseOrder(**names))
            line = order.lines.filter(part=level.part).first() or PurchaseLine(order=order, part=level.part, quantity=0)
            line.quantity += quantity
            save_line(line)
            drafts[order.pk] = order
    return list(drafts.values())
