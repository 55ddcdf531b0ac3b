from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.links import link
from tenants.models.notices import Notice
from tenants.services.notices import NoticeKind, members_who_may, notify
from workorders.models.orders import UNFINISHED, WorkOrder

OVERDUE = NoticeKind("overdue", _("Order #%(number)s is overdue: %(title)s"), _("It was due on %(due_on)s."))
BACKLOG = NoticeKind(
    "overdue_work", _("Overdue work orders: %(count)s"), _("The latest is #%(number)s, due on %(due_on)s: %(title)s")
)
kinds = [OVERDUE, BACKLOG]


def _about(order: WorkOrder) -> dict[str, Any]:
    return {"number": order.number, "title": order.title, "due_on": order.due_on}


def notify_overdue() -> None:
    """Assignees hear of each order. Planners get a summary, so that an imported backlog is not a thousand e-mails."""
    late = WorkOrder.objects.filter(state__in=UNFINISHED, due_on__lt=timezone.localdate())
    latest = late.order_by("due_on", "number").last()
    if latest is None:
        return
    if not Notice.objects.filter(kind=BACKLOG.name, key__gte=str(latest.due_on)).exists():
        planners, url = members_who_may("work.plan"), link("workorder-list", due="overdue")
        notify(planners, BACKLOG, key=str(latest.due_on), url=url, count=late.count(), **_about(latest))
    told = set(Notice.objects.filter(kind=OVERDUE.name).values_list("key", "member"))
    for order in late.exclude(assignees=None).prefetch_related("assignees__user"):
        key = f"{order.pk}:{order.due_on}"
        if untold := [member for member in order.assignees.all() if (key, member.pk) not in told]:
            notify(untold, OVERDUE, key=key, url=order.get_absolute_url(), **_about(order))
