"""Start, wait, complete, cancel and reopen, and what each writes into the asset's history."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext_lazy
from django_stubs_ext import StrOrPromise

from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from assets.services.periods import save_period, save_renewal, void_period, void_renewal
from assets.services.stamps import stamp
from common.stray_dates import FAR_HOURS
from common.validation import check_past, moment
from tenants import audit
from tenants.scoping import current_actor, lock_organisation
from workorders.models.orders import CLOSED, NOT_STARTED, UNFINISHED, Occurrence, StateChange, WorkOrder
from workorders.models.plans import Plan
from workorders.services.generation import revise_orders
from workorders.services.parts import release_parts
from workorders.services.times import feed_failure, measure

State = WorkOrder.State


@dataclass(frozen=True)
class Move:
    label: StrOrPromise
    sources: tuple[str, ...]
    state: str
    rule: str = "work.do"
    needs_reason: bool = False


MOVES = {
    "start": Move(pgettext_lazy("action", "Start"), (*NOT_STARTED, State.WAITING), State.IN_PROGRESS),
    "complete": Move(gettext_lazy("Complete"), UNFINISHED, State.DONE),
    "wait": Move(gettext_lazy("Put on hold"), (*NOT_STARTED, State.IN_PROGRESS), State.WAITING, needs_reason=True),
    "cancel": Move(gettext_lazy("Cancel order"), UNFINISHED, State.CANCELLED, "work.plan", needs_reason=True),
    "reopen": Move(gettext_lazy("Reopen"), CLOSED, State.OPEN, "work.plan"),
}


@transaction.atomic
def change_state(order: WorkOrder, action: str, *, time: datetime | None = None, reason: str = "") -> WorkOrder:
    """Make one of the `MOVES`, now or at an earlier time. Returns the order as it then is."""
    lock_organisation()
    order, move, reason = audit.lock(order), MOVES[action], reason.strip()
    if order.state not in move.sources:
        message = _("Order #%(number)s is in the state “%(state)s”, so this cannot be done.")
        raise ValidationError(message % {"number": order.number, "state": order.get_state_display()})
    if move.needs_reason and not reason:
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    if move.state == State.DONE:
        _check_steps(order)
    time = _checked_time(order, time)
    change = StateChange(
        order=order, previous=order.state, state=move.state, time=time, reason=reason, user=current_actor()
    )
    change.full_clean()
    change.save()
    order.state, order.completed_at = move.state, time if move.state == State.DONE else None
    if move.state == State.OPEN:
        order.scheduled_on = order.signed_off_at = order.signed_off_by = None
    measure(order)
    _write_history(order, time)
    audit.save(order)
    if change.previous in CLOSED or change.state in CLOSED:
        feed_failure(order)
    if State.DONE in (change.previous, change.state):
        stamp([order.asset_id])
    if move.state in CLOSED:
        release_parts(order)
        _follow_plans(order)
    order.refresh_from_db()
    return order


@transaction.atomic
def sign_off(order: WorkOrder, note: str = "") -> WorkOrder:
    """Accept finished work. Reopening the order takes this back."""
    lock_organisation()
    order = audit.lock(order)
    if order.state != State.DONE:
        raise ValidationError(_("Only an order that is done can be signed off."))
    if order.signed_off_at:
        raise ValidationError(_("This order was signed off on %(time)s.") % {"time": moment(order.signed_off_at)})
    order.signed_off_at, order.signed_off_by = timezone.now(), current_actor()
    return audit.save(order, note.strip())


def _check_steps(order: WorkOrder) -> None:
    if left := [step.text for step in order.steps.filter(result="", is_required=True)]:
        message = ngettext(
            "The checklist has %(count)s step with no result: “%(first)s”.",
            "The checklist has %(count)s steps with no result, starting with “%(first)s”.",
            len(left),
        )
        raise ValidationError(message % {"count": len(left), "first": left[0]})


def _checked_time(order: WorkOrder, time: datetime | None) -> datetime:
    """Reopening starts afresh, which is how a wrong completion time is put right."""
    last = order.state_changes.last()
    earliest = last.time if last and last.state not in NOT_STARTED else None
    if time is None:
        return max(timezone.now(), earliest) if earliest else timezone.now()
    check_past("time", time)
    if order.failure and order.failure.time - time >= timedelta(hours=FAR_HOURS):
        message = _("Check the year: this is long before the order's failure, on %(time)s.")
        raise ValidationError({"time": message % {"time": moment(order.failure.time)}})
    # Browsers give times to the minute.
    if earliest and time < earliest.replace(second=0, microsecond=0):
        message = _("This is before the order's last change of state, on %(time)s.")
        raise ValidationError({"time": message % {"time": moment(earliest)}})
    return max(time, earliest) if earliest else time


def _renews(order: WorkOrder) -> bool:
    return order.replaces_part or (order.plan is not None and order.plan.kind == Plan.Kind.REPLACEMENT)


def _write_history(order: WorkOrder, time: datetime) -> None:
    plan, note = order.plan, _("Work order #%(number)s") % {"number": order.number}
    if order.state == State.OPEN:
        undone = _("Work order #%(number)s was reopened.") % {"number": order.number}
        for renewal in order.renewals.filter(voided_at=None):
            void_renewal(renewal, undone)
        if order.period and not order.period.voided_at:
            void_period(order.period, undone)
        order.period = None
        return
    if order.state == State.DONE and _renews(order):
        positions = Asset.objects.filter(order.asset.subtree(), retired_at=None).exclude(component=None)
        order.renewals.add(*(save_renewal(Renewal(asset=each, time=time, reason=note)) for each in positions))
    if plan is None:
        return
    period = order.period if order.period and not order.period.voided_at else None
    is_overhaul = plan.kind == Plan.Kind.OVERHAUL
    starts = order.state == State.IN_PROGRESS or (order.state == State.DONE and is_overhaul)
    if period is None and plan.stops_unit and starts:
        period = OutOfService(asset=order.asset, start=time, reason=note)
    if period is None:
        return
    if order.state in CLOSED:
        period.end = period.end or max(time, period.start)
    # Only a finished overhaul is one: until then the unit is merely stopped.
    if order.state == State.DONE and is_overhaul:
        period.kind, period.restarts_window = OutOfService.Kind.OVERHAUL, plan.restarts_window
    order.period = save_period(period)


def _follow_plans(order: WorkOrder) -> None:
    occurrences = Occurrence.objects.filter(order=order)
    if order.state == State.CANCELLED:
        # The smaller visits that it stood in for are still to be done.
        occurrences.filter(outcome=Occurrence.Outcome.INCLUDED).update(outcome=Occurrence.Outcome.WITHDRAWN)
    plans = set(Plan.objects.filter(kind=Plan.Kind.REPLACEMENT)) if _renews(order) else set()
    if plans := plans | ({order.plan} if order.plan else set()):
        revise_orders(list(plans), order.asset)
