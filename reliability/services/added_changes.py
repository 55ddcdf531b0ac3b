"""Changing one part at its unit's next visit, outside any plan."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.periods import Renewal
from assets.models.tree import Asset
from reliability.models.added_changes import AddedChange
from tenants.rules import allows
from tenants.scoping import lock_organisation
from workorders.models.failures import COUNTED, Failure
from workorders.models.orders import NOT_STARTED, PLANNED, UNFINISHED, WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.services.orders import save_order
from workorders.services.states import change_state

CHANGES = Q(state__in=UNFINISHED) & (Q(replaces_part=True) | Q(plan__kind=Plan.Kind.REPLACEMENT))


def open_changes() -> dict[int, WorkOrder]:
    """By position: the order that will change its part."""
    return {order.asset_id: order for order in WorkOrder.objects.filter(CHANGES)}


@transaction.atomic
def add_to_next_visit(position: Asset) -> WorkOrder:
    """Raises the order, due with the visit or with none today. If a change is on order already, that is returned."""
    lock_organisation()
    if position.component_id is None or position.retired_at:
        raise ValidationError(_("Only the part in a position that is in service can be changed."))
    if waiting := WorkOrder.objects.filter(CHANGES, asset=position).first():
        return waiting
    day, name, visit = next_visit(position)
    when = _("To be done at the visit “%(visit)s”.") if name else _("No visit is planned for this unit.")
    order = WorkOrder(
        title=(_("Replace %(position)s") % {"position": position})[:200],
        description=f"{when % {'visit': name}} {_('Completing this order records a new part in the position.')}",
        asset=position,
        type=WorkOrder.Type.PREVENTIVE,
        replaces_part=True,
        due_on=day,
        scheduled_on=day if visit and visit.scheduled_on else None,
    )
    crew = [each for each in visit.assignees.all() if each.is_active and allows(each.role, "work.do")] if visit else []
    AddedChange.objects.create(order=save_order(order, crew), visit=visit)
    return order


def next_visit(position: Asset) -> tuple[date, str, WorkOrder | None]:
    """The day, name and order (if raised yet) of the first planned work on the position or on what holds it."""
    today = timezone.localdate()
    holders = [*(asset for asset in position.ancestors() if not asset.is_group), position]
    orders = list(WorkOrder.objects.filter(asset__in=holders, state__in=UNFINISHED, type__in=PLANNED))
    raised = {(order.plan_id, order.asset_id) for order in orders}
    visits: list[tuple[date, str, WorkOrder | None]] = [
        (day, order.title, order) for order in orders if (day := order.scheduled_on or order.due_on)
    ]
    visits += [
        (track.due_on, track.plan.name, None)
        for track in upcoming(within=holders[0])
        if track.asset in holders and track.due_on and (track.plan.pk, track.asset.pk) not in raised
    ]
    day, name, order = min(visits, key=lambda visit: visit[0], default=(today, "", None))
    return max(day, today), name, order


@transaction.atomic
def withdraw_needless_changes() -> None:
    """Cancels the changes whose part has been replaced since they were raised, at a failure or otherwise."""
    lock_organisation()
    waiting = WorkOrder.objects.filter(added_change__isnull=False, state__in=NOT_STARTED)
    since = {"asset": OuterRef("asset"), "time__gt": OuterRef("created_at")}
    replaced = Failure.objects.filter(COUNTED, **since).exclude(action=Failure.Action.REPAIRED)
    renewed = Exists(replaced) | Exists(Renewal.objects.filter(voided_at=None, **since))
    for order in waiting.filter(renewed):
        change_state(order, "cancel", reason=_("The part has failed or been renewed since, so its age starts again."))
