"""An order's repair and waiting time, and what they tell its failure."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.formatting import figure
from common.validation import EARLIEST
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure
from workorders.models.orders import CLOSED, NOT_STARTED, StateChange, WorkOrder
from workorders.services.failures import save_failure

State = WorkOrder.State
REPAIRS = (WorkOrder.Type.CORRECTIVE, WorkOrder.Type.ACCIDENT, WorkOrder.Type.VANDALISM)


def timeline(changes: Iterable[StateChange]) -> list[StateChange]:
    """The changes that still stand. One dated before a reopening corrects what was recorded, and replaces it."""
    standing: list[StateChange] = []
    reopened = None
    for change in changes:
        if change.state in NOT_STARTED:
            # To the minute, as browsers give times.
            reopened = change.time.replace(second=0, microsecond=0) if change.previous in CLOSED else reopened
            continue
        if reopened and change.time < reopened and change.state in CLOSED:
            standing = standing[:-1]
        standing, reopened = [*(each for each in standing if each.time <= change.time), change], None
    return standing


def measure(order: WorkOrder) -> None:
    """Set the time spent in progress and on hold. Neither is known until the order is closed."""
    spent: dict[str, float] = {}
    for change, following in pairwise([] if order.is_open else timeline(order.state_changes.all())):
        spent[change.state] = spent.get(change.state, 0.0) + _hours(change.time, following.time)
    order.repair_hours, order.times_corrected = spent.get(State.IN_PROGRESS), False
    order.waiting_hours = spent.get(State.WAITING, None if order.repair_hours is None else 0.0)


@transaction.atomic
def correct_times(order: WorkOrder, repair_hours: float | None, waiting_hours: float | None) -> WorkOrder:
    """A time that is None goes back to what the state changes give."""
    lock_organisation()
    order = audit.lock(order)
    if order.completed_at is None:
        raise ValidationError(_("Times can be corrected once the order is done."))
    if order.signed_off_at:
        raise ValidationError(_("This order is signed off. A planner must reopen it first."))
    measure(order)
    for name, hours in (("repair_hours", repair_hours), ("waiting_hours", waiting_hours)):
        if hours is None:
            continue
        if not 0 <= hours <= _hours(EARLIEST, timezone.now()):
            raise ValidationError({name: _("Give a number of hours, zero or more.")})
        setattr(order, name, hours)
        order.times_corrected = True
    if order.failure and repair_hours and repair_hours > (most := _hours(order.failure.time, order.completed_at)) > 0:
        message = _("Only %(hours)s passed between the failure and the order's completion.")
        raise ValidationError({"repair_hours": message % {"hours": figure(most, "h")}})
    audit.save(order)
    feed_failure(order)
    return order


def feed_failure(order: WorkOrder) -> None:
    """Fill in the failure's downtime and waiting from its repair orders, where nobody has entered them.

    What orders gave it earlier is taken back first, unless somebody has changed it since.
    """
    if order.failure is None or (failure := audit.lock(order.failure)).voided_at:
        return
    before = _times(failure)
    givers = (failure.orders.all() | WorkOrder.objects.filter(pk=order.pk)).exclude(gave_failure={})
    for given in givers.values_list("gave_failure", flat=True):
        for name, (old, new) in given.items():
            if before[name] == new:
                setattr(failure, name, old)
    givers.update(gave_failure={})
    order.gave_failure, entered = {}, _times(failure)
    repairs = list(failure.orders.filter(type__in=REPAIRS).exclude(state=State.CANCELLED))
    if repairs and all(each.completed_at for each in repairs):
        _fill_in(failure, repairs)
        gave = {name: [entered[name], new] for name, new in _times(failure).items() if new != entered[name]}
        WorkOrder.objects.filter(pk=repairs[0].pk).update(gave_failure=gave)
    if _times(failure) != before:
        save_failure(failure)
        audit.note(failure, _("The times follow work order #%(number)s.") % {"number": order.number})


def _fill_in(failure: Failure, repairs: list[WorkOrder]) -> None:
    """All of the downtime that was not repair is waiting: before the work began, and on hold."""
    down = max(_hours(failure.time, each.completed_at) for each in repairs if each.completed_at)
    if failure.downtime_hours is None and down >= (failure.waiting_hours or 0):
        failure.downtime_hours, failure.is_open = down, False
    if failure.downtime_hours is None or failure.waiting_hours is not None:
        return
    hours = [each.repair_hours for each in repairs if each.repair_hours is not None]
    if len(hours) < len(repairs):
        return
    # Orders that ran side by side took one stretch of time, and work after the asset was restored is no downtime.
    spans = sorted(
        (_hours(failure.time, change.time), min(_hours(failure.time, following.time), failure.downtime_hours))
        for each in repairs
        for change, following in pairwise(timeline(each.state_changes.all()))
        if change.state == State.IN_PROGRESS
    )
    worked = reached = 0.0
    for start, end in spans:
        worked += max(0.0, end - max(start, reached))
        reached = max(reached, end)
    if any(each.times_corrected for each in repairs):
        worked = sum(hours)
    if 0 < worked <= failure.downtime_hours:
        failure.waiting_hours = failure.downtime_hours - worked


def _times(failure: Failure) -> dict[str, Any]:
    return {name: getattr(failure, name) for name in ("downtime_hours", "waiting_hours", "is_open")}


def _hours(start: datetime, end: datetime) -> float:
    return (end.astimezone(UTC) - start.astimezone(UTC)) / timedelta(hours=1)
