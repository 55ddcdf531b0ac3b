from collections.abc import Iterable
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants import audit
from tenants.models.members import Member
from tenants.scoping import current_actor, lock_organisation
from tenants.services.notices import NoticeKind, members_who_may, notify
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest
from workorders.notices.orders import APPROVED, DECLINED, REQUESTED
from workorders.services.orders import save_order


@transaction.atomic
def save_request(request: WorkRequest) -> WorkRequest:
    before = audit.stored(request)
    if before:
        _check_pending(before)
        return audit.save(request)
    if request.asset.retired_at:
        raise ValidationError({"asset": _("%(asset)s is retired.") % {"asset": request.asset.code}})
    request.requested_by = current_actor()
    audit.save(request)
    planners = [each for each in members_who_may("work.plan") if each.user != request.requested_by]
    about = {"asset": request.asset.code, "title": request.title}
    notify(planners, REQUESTED, key=str(request.pk), url=request.get_absolute_url(), **about)
    return request


def draft_order(request: WorkRequest) -> WorkOrder:
    """The order that approving would raise, for the planner to adjust."""
    return WorkOrder(**{name: getattr(request, name) for name in ("title", "description", "asset", "priority")})


@transaction.atomic
def approve(
    request: WorkRequest, order: WorkOrder | None = None, assignees: Iterable[Member] | None = None
) -> WorkRequest:
    lock_organisation()
    request = audit.lock(request)
    _check_pending(request)
    request.order = save_order(order or draft_order(request), assignees)
    return _decide(request, WorkRequest.State.APPROVED, APPROVED, number=request.order.number)


@transaction.atomic
def decline(request: WorkRequest, reason: str) -> WorkRequest:
    request = audit.lock(request)
    _check_pending(request)
    request.reason = reason.strip()
    if not request.reason:
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    return _decide(request, WorkRequest.State.DECLINED, DECLINED, reason=request.reason)


def _check_pending(request: WorkRequest) -> None:
    if request.state == WorkRequest.State.APPROVED:
        raise ValidationError(_("This request is approved already."))
    if request.state == WorkRequest.State.DECLINED:
        raise ValidationError(_("This request is declined already."))


def _decide(request: WorkRequest, state: str, notice: NoticeKind, **about: Any) -> WorkRequest:
    request.state, request.decided_by, request.decided_at = state, current_actor(), timezone.now()
    audit.save(request)
    if request.requested_by and request.requested_by != request.decided_by:
        asker = Member.objects.filter(user=request.requested_by)
        notify(asker, notice, key=str(request.pk), url=request.get_absolute_url(), title=request.title, **about)
    return request
