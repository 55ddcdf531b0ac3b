"""What a planner does with a suggestion. This is the only way from advice to a plan."""

import math
from datetime import date, timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from reliability import sentences
from reliability.history.unread import stands_in_for_meters
from reliability.models.suggestions import CAUTIOUS_SINCE, Suggestion
from reliability.services.proposals import ActivePlans
from reliability.services.suggestions import refresh_suggestions
from tenants import audit
from tenants.scoping import current_actor, lock_organisation
from workorders.models.orders import WorkOrder
from workorders.services.generation import generate_work
from workorders.services.orders import save_order
from workorders.services.plans import save_plan, set_interval

State = Suggestion.State
LONGEST_SNOOZE = timedelta(days=2 * 366)


@transaction.atomic
def accept(suggestion: Suggestion, *, interval: float | None = None, revision: int | None = None) -> Suggestion:
    """`revision` is the one that the planner saw. Accepting again, at the same interval, changes nothing."""
    suggestion = _locked(suggestion)
    if suggestion.state == State.ACCEPTED and interval in (None, suggestion.accepted_interval):
        return suggestion
    _check_open(suggestion, revision)
    plans = ActivePlans()
    if plans.snapshot(suggestion) != suggestion.plans:
        raise ValidationError(_("The plan has changed since this was worked out. Recompute, then look at it again."))
    if suggestion.eases_plan and suggestion.method_version < CAUTIOUS_SINCE:
        raise ValidationError(_("An earlier method worked this out. Recompute, then look at it again."))
    if interval is not None and not suggestion.sets_interval:
        raise ValidationError({"interval": _("This suggestion sets no interval.")})

    if suggestion.sets_interval and suggestion.plan_kind:
        if not suggestion.unit:
            raise ValidationError(
                _("These lives name no unit, and no position of this part shows one. Add its positions first.")
            )
        suggestion.accepted_interval = _checked(suggestion.interval if interval is None else interval)
        suggestion.plan = set_interval(
            kind=suggestion.plan_kind,
            interval=suggestion.accepted_interval,
            unit=suggestion.unit,
            component=suggestion.component,
            asset=suggestion.asset,
            model=suggestion.model,
            mode=suggestion.plan_mode,
            calendar=stands_in_for_meters(suggestion.result),
        )
        generate_work()
    elif suggestion.kind == Suggestion.Kind.STOP_PLAN:
        for plan in plans.of(suggestion):
            plan.is_active = False
            suggestion.plan = save_plan(plan)
    elif suggestion.asset:
        suggestion.order = _raise_order(suggestion)
    return _close(suggestion, State.ACCEPTED)


@transaction.atomic
def reject(suggestion: Suggestion, reason: str, *, revision: int | None = None) -> Suggestion:
    suggestion, reason = _locked(suggestion), reason.strip()
    if not reason:
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    if suggestion.state == State.REJECTED and suggestion.rejection_reason == reason:
        return suggestion
    _check_open(suggestion, revision)
    suggestion.rejection_reason = reason
    return _close(suggestion, State.REJECTED)


@transaction.atomic
def snooze(suggestion: Suggestion, until: date | None) -> Suggestion:
    """With no date it is back in the inbox at once."""
    suggestion, today = _locked(suggestion), timezone.localdate()
    _check_open(suggestion, None)
    if until and not today < until <= today + LONGEST_SNOOZE:
        raise ValidationError({"until": _("Pick a day after today, and within two years.")})
    suggestion.snoozed_until = until
    return audit.save(suggestion)


def _locked(suggestion: Suggestion) -> Suggestion:
    # The same lock, in the same order, as a refresh takes.
    lock_organisation()
    return audit.lock(suggestion)


def _check_open(suggestion: Suggestion, revision: int | None) -> None:
    closed: dict[str, str] = {
        State.ACCEPTED: _("This suggestion was accepted already. To use another interval, edit the plan."),
        State.REJECTED: _("This suggestion was rejected already."),
        State.WITHDRAWN: _("This suggestion was withdrawn, because the evidence no longer supports it."),
    }
    if not suggestion.is_open:
        raise ValidationError(closed[suggestion.state])
    if revision not in (None, suggestion.revision):
        raise ValidationError(_("The evidence has changed since you opened this. Nothing was done: look at it again."))


def _checked(interval: float | None) -> float:
    if interval is None:
        message = _("Enter how often to inspect: well within the time from the first sign to the failure.")
        raise ValidationError({"interval": message})
    if not (math.isfinite(interval) and interval > 0):
        raise ValidationError({"interval": _("The interval must be more than zero.")})
    return interval


def _raise_order(suggestion: Suggestion) -> WorkOrder:
    order = WorkOrder(
        title=sentences.action(suggestion)[:200],
        description=sentences.why(suggestion),
        asset=suggestion.asset,
        type=WorkOrder.Type.IMPROVEMENT if suggestion.kind == Suggestion.Kind.IMPROVE else WorkOrder.Type.INSPECTION,
        due_on=timezone.localdate(),
    )
    return save_order(order)


def _close(suggestion: Suggestion, state: str) -> Suggestion:
    suggestion.state, suggestion.snoozed_until = state, None
    suggestion.decided_at, suggestion.decided_by = timezone.now(), current_actor()
    audit.save(suggestion)
    # The part's next suggestion, if it has one, was waiting behind this.
    refresh_suggestions()
    return suggestion
