from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.services.stamps import stamp
from common.validation import EARLIEST, LATEST
from tenants import audit
from tenants.models.members import Member
from tenants.rules import allows
from tenants.scoping import current_actor, lock_organisation
from tenants.services.custom import check_custom
from tenants.services.notices import notify
from workorders.models.failures import KEEPS_PART
from workorders.models.orders import NOT_STARTED, StateChange, WorkOrder
from workorders.notices.orders import ASSIGNED
from workorders.services.times import feed_failure

# What other services write, so that a stale copy of the order cannot undo it.
KEPT = [
    *("state", "completed_at", "period_id", "signed_off_at", "signed_off_by_id"),
    *("repair_hours", "waiting_hours", "times_corrected", "gave_failure"),
]


def _next_number() -> int:
    """Nobody else gets a number until the transaction ends."""
    lock_organisation()
    return (WorkOrder.objects.aggregate(last=Max("number"))["last"] or 0) + 1


@transaction.atomic
def save_order(order: WorkOrder, assignees: Iterable[Member] | None = None) -> WorkOrder:
    """Saves what describes the order. With `assignees`, they replace those that it has."""
    lock_organisation()
    before = audit.stored(order)
    if before is None:
        order.number = _next_number()
    else:
        for name in KEPT:
            setattr(order, name, getattr(before, name))
        if before.costs.exists():
            order.total_cost = before.total_cost
        if before.plan_id and before.asset_id != order.asset_id:
            raise ValidationError({"asset": _("An order that a plan raised stays on its asset.")})
    for name in ("due_on", "scheduled_on"):
        if (day := getattr(order, name)) and not EARLIEST.date() <= day <= LATEST.date():
            raise ValidationError({name: _("The year %(year)s cannot be right.") % {"year": day.year}})
    _check_failure(order, before)
    _check_replacement(order, before)
    check_custom(order, before)
    previous = order.state
    if previous in NOT_STARTED and order.scheduled_on != (before.scheduled_on if before else None):
        order.state = WorkOrder.State.SCHEDULED if order.scheduled_on else WorkOrder.State.OPEN
    audit.save(order)
    if order.state != previous:
        change = StateChange(order=order, previous=previous, state=order.state, time=timezone.now())
        change.user = current_actor()
        change.save()
    if assignees is not None:
        _assign(order, set(assignees))
    if before and not order.is_open and (before.failure_id, before.type) != (order.failure_id, order.type):
        feed_failure(before)
        feed_failure(order)
    # The costs of closed orders are behind the cost optimum.
    if order.state == WorkOrder.State.DONE:
        stamp(each.asset_id for each in (before, order) if each)
    return order


@transaction.atomic
def place_order(order: WorkOrder, day: date | None, *, give_to: Member | None, take_from: Member | None) -> WorkOrder:
    """One move on the week board. The order's other assignees stay."""
    lock_organisation()
    order = audit.lock(order)
    if not order.is_open:
        raise ValidationError(_("Order #%(number)s is closed, so it cannot be moved.") % {"number": order.number})
    order.scheduled_on = day
    staying = [each for each in order.assignees.all() if each != take_from]
    return save_order(order, [*staying, give_to] if give_to else staying)


def _assign(order: WorkOrder, members: set[Member]) -> None:
    before = set(order.assignees.select_related("user"))
    if members == before:
        return
    for member in members - before:
        member.claim()
        if not (member.is_active and allows(member.role, "work.do")):
            message = _("%(member)s cannot do work here: choose a technician, planner or admin.")
            raise ValidationError({"assignees": message % {"member": member}})
    order.assignees.set(members)
    names = ", ".join(sorted(map(str, members)))
    audit.note(order, _("Assigned to %(names)s.") % {"names": names} if members else _("Assigned to nobody."))
    if order.is_open:
        told = [member for member in members - before if member.user != current_actor()]
        about: dict[str, Any] = {"number": order.number, "asset": order.asset.code, "title": order.title}
        notify(told, ASSIGNED, url=order.get_absolute_url(), **about)


def _check_replacement(order: WorkOrder, before: WorkOrder | None) -> None:
    if before and before.state == WorkOrder.State.DONE and before.replaces_part != order.replaces_part:
        message = _("This order is done. Reopen it to change this.")
    elif before and before.state == WorkOrder.State.DONE and before.replaces_part and before.asset_id != order.asset_id:
        raise ValidationError({"asset": _("This order is done. Reopen it to change this.")})
    elif order.replaces_part and order.asset.component_id is None:
        message = _("Only a position can be renewed, and this asset has no component type.")
    elif (
        order.replaces_part
        and (failure := order.failure)
        and failure.asset_id == order.asset_id
        and failure.action not in KEEPS_PART
    ):
        message = _("The failure has already renewed this position.")
    else:
        return
    raise ValidationError({"replaces_part": message})


def _check_failure(order: WorkOrder, before: WorkOrder | None) -> None:
    failure = order.failure
    if failure is None or (before and (before.failure_id, before.asset_id) == (failure.pk, order.asset_id)):
        return
    if failure.voided_at:
        raise ValidationError({"failure": _("That failure is void.")})
    failed, worked_on = failure.asset.child_path, order.asset.child_path
    if not (failed.startswith(worked_on) or worked_on.startswith(failed)):
        message = _("The failure is on %(failed)s, which neither holds %(asset)s nor is part of it.")
        raise ValidationError({"asset": message % {"failed": failure.asset.code, "asset": order.asset.code}})


@transaction.atomic
def add_orders(orders: Sequence[WorkOrder]) -> list[WorkOrder]:
    """Number and save many new orders that need no check."""
    for number, order in enumerate(orders, _next_number()):
        order.number = number
    return WorkOrder.objects.bulk_create(orders, batch_size=1000)
