from collections.abc import Sequence

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from assets.services.stamps import stamp
from common.validation import EARLIEST, LATEST
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.orders import WorkOrder


def _next_number() -> int:
    """Nobody else gets a number until the transaction ends."""
    lock_organisation()
    return (WorkOrder.objects.aggregate(last=Max("number"))["last"] or 0) + 1


@transaction.atomic
def save_order(order: WorkOrder) -> WorkOrder:
    """Saves what describes the order. Its state is `change_state`'s, so a stale copy cannot undo a completion."""
    lock_organisation()
    before = audit.stored(order)
    if before is None:
        order.number = _next_number()
    else:
        order.state, order.completed_at, order.period_id = before.state, before.completed_at, before.period_id
        if before.costs.exists():
            order.total_cost = before.total_cost
        if before.plan_id and before.asset_id != order.asset_id:
            raise ValidationError({"asset": _("An order that a plan raised stays on its asset.")})
    if order.due_on and not EARLIEST.date() <= order.due_on <= LATEST.date():
        raise ValidationError({"due_on": _("The year %(year)s cannot be right.") % {"year": order.due_on.year}})
    _check_failure(order, before)
    audit.save(order)
    # The costs of closed orders are behind the cost optimum.
    if order.state == WorkOrder.State.DONE:
        stamp(each.asset_id for each in (before, order) if each)
    return order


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
