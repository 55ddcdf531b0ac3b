"""Recording the steps of an order's checklist."""

import math
from datetime import datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from common.formatting import figure
from common.validation import check_past, moment
from tenants import audit
from tenants.scoping import current_actor, lock_organisation
from tenants.services.notices import members_who_may, notify
from workorders.models.checklists import OrderStep
from workorders.models.orders import WorkOrder
from workorders.models.priorities import Priority
from workorders.notices.orders import FOLLOW_UP
from workorders.services.orders import save_order

Result = OrderStep.Result


@transaction.atomic
def record_step(
    step: OrderStep,
    *,
    result: str = "",
    value: float | None = None,
    note: str = "",
    time: datetime | None = None,
    key: str = "",
) -> OrderStep:
    """The same answer again, or a `key` that was seen before, changes nothing. Of two answers the later stands."""
    lock_organisation()
    step, note = audit.lock(step), "\n".join(note.strip().splitlines())
    if key and key in step.keys:
        return step
    check_past("time", time)
    result = _judge(step, result, value, note)
    if key:
        step.keys = [*step.keys, key]
    if (result, value, note) == (step.result, step.value, step.note):
        return audit.save(step) if key else step
    answer = _in_words(step, result, value, note)
    if time and step.recorded_at and time < step.recorded_at:
        overtaken = _("An earlier answer (%(time)s) arrived after the one that stands. %(answer)s")
        overtaken %= {"time": moment(time), "answer": answer}
        _note_once(step.order, overtaken)
        if result == Result.FAIL and not step.follow_up:
            step.follow_up = _follow_up(step, overtaken)
        return audit.save(step)
    _check_turn(step)
    step.result, step.value, step.note = result, value, note
    step.recorded_at, step.recorded_by = time or timezone.now(), current_actor()
    audit.note(step.order, answer)
    if step.follow_up:
        audit.note(step.follow_up, _("Its step was recorded again. %(answer)s") % {"answer": answer})
    elif result == Result.FAIL:
        step.follow_up = _follow_up(step, answer)
    return audit.save(step)


def _judge(step: OrderStep, result: str, value: float | None, note: str) -> str:
    """A value on a limit is within it."""
    if result and result not in Result.values:
        raise ValidationError({"result": _("“%(result)s” is not a result.") % {"result": result}})
    if value is not None and (step.kind != OrderStep.Kind.MEASUREMENT or result == Result.SKIPPED):
        raise ValidationError({"value": _("Only a measurement that was taken has a value.")})
    if result == Result.SKIPPED:
        if step.is_required and not note:
            raise ValidationError({"note": _("Say why this step does not apply.")})
        return result
    if step.kind == OrderStep.Kind.MEASUREMENT:
        if value is None or not math.isfinite(value):
            raise ValidationError({"value": _("Enter the measured value.")})
        is_outside = (step.lower is not None and value < step.lower) or (step.upper is not None and value > step.upper)
        return Result.FAIL if is_outside else result or Result.PASS
    if step.kind == OrderStep.Kind.TEXT:
        if not note:
            raise ValidationError({"note": _("Write the answer.")})
        return result or Result.PASS
    if not result:
        raise ValidationError({"result": _("Say whether it passed or failed.")})
    return result


def _check_turn(step: OrderStep) -> None:
    if not step.order.is_open:
        raise ValidationError(_("This order is closed. A planner must reopen it first."))
    if not step.is_safety and (first := next((each for each in step.order.steps.all() if each.blocks_others), None)):
        raise ValidationError(_("Safety comes first: “%(step)s” has not passed yet.") % {"step": first})


def _in_words(step: OrderStep, result: str, value: float | None, note: str) -> str:
    measured = "" if value is None else figure(value, step.unit, digits=9)
    limits = f"({step.limits})" if measured and step.limits else ""
    return " ".join(filter(None, [f"{step}:", f"{Result(result).label}.", measured, limits, note]))


def _note_once(order: WorkOrder, text: str) -> None:
    if not audit.changes_of(order).filter(note=text).exists():
        audit.note(order, text)


def _follow_up(step: OrderStep, answer: str) -> WorkOrder:
    found = step.order
    order = WorkOrder(
        asset=found.asset,
        title=(_("Follow up: %(step)s") % {"step": step})[:200],
        description=_("Found during order #%(number)s. %(answer)s") % {"number": found.number, "answer": answer},
        priority=Priority.URGENT if step.is_safety else Priority.HIGH,
    )
    save_order(order)
    about = {"number": order.number, "asset": order.asset.code, "title": step.text}
    notify(members_who_may("work.plan"), FOLLOW_UP, key=str(order.pk), url=order.get_absolute_url(), **about)
    return order
