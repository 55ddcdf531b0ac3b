"""Checklist templates, and copying them to orders."""

from collections import defaultdict
from collections.abc import Iterable

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.checklists import Checklist, ChecklistStep, OrderStep, Step
from workorders.models.orders import WorkOrder

COPIED = ["checklist_id", "section", "text", "kind", "is_safety", "is_required", "unit", "lower", "upper"]


def save_checklist(checklist: Checklist) -> Checklist:
    return audit.save(checklist)


@transaction.atomic
def save_step(step: ChecklistStep) -> ChecklistStep:
    """With no place, a step goes last. Places go up in tens, which leaves room between them."""
    if step.kind != Step.Kind.MEASUREMENT and (step.lower is not None or step.upper is not None):
        raise ValidationError({"kind": _("Only a measurement has limits.")})
    if step.lower is not None and step.upper is not None and step.lower > step.upper:
        raise ValidationError({"upper": _("The highest allowed value is below the lowest.")})
    if step.position is None:
        step.position = (step.checklist.steps.aggregate(last=Max("position"))["last"] or 0) + 10
    step.is_required |= step.is_safety
    audit.save(step)
    audit.save(audit.lock(step.checklist), _("Saved the step “%(step)s”.") % {"step": f"{step} {step.limits}".strip()})
    return step


@transaction.atomic
def remove_step(step: ChecklistStep) -> Checklist:
    audit.save(audit.lock(step.checklist), _("Removed the step “%(step)s”.") % {"step": step})
    audit.delete(step)
    return step.checklist


@transaction.atomic
def add_checklist(order: WorkOrder, checklist: Checklist) -> WorkOrder:
    lock_organisation()
    if not audit.lock(order).is_open:
        raise ValidationError(_("This order is closed. A planner must reopen it first."))
    if not copy_steps([(order, checklist.pk)]):
        raise ValidationError({"checklist": _("The order has this checklist already, or it has no steps.")})
    audit.note(order, _("Added the checklist %(code)s.") % {"code": checklist.code})
    return order


def copy_steps(wanted: Iterable[tuple[WorkOrder, int]]) -> list[OrderStep]:
    """Give each order the checklist with that id, once, after the steps that it has."""
    pairs = dict.fromkeys((order.pk, checklist) for order, checklist in wanted)
    templates: dict[int, list[ChecklistStep]] = defaultdict(list)
    for step in ChecklistStep.objects.filter(checklist__in={checklist for _order, checklist in pairs}):
        templates[step.checklist_id].append(step)
    orders, last = list({order for order, _checklist in pairs}), dict[int, int]()
    for start in range(0, len(orders), 5000):
        present = OrderStep.objects.filter(order__in=orders[start : start + 5000])
        for order, checklist, position in present.values_list("order", "checklist", "position"):
            pairs.pop((order, checklist), None)
            last[order] = max(last.get(order, 0), position)
    copies = []
    for order, checklist in pairs:
        for step in templates[checklist]:
            last[order] = last.get(order, 0) + 1
            values = {name: getattr(step, name) for name in COPIED}
            copies.append(OrderStep(order_id=order, position=last[order], **values))
    return OrderStep.objects.bulk_create(copies, batch_size=500)
