from collections.abc import Iterable

from tenants.jobs import periodic
from workorders.models.orders import UNFINISHED, WorkOrder
from workorders.notices.overdue import notify_overdue


def _with_dated_work() -> Iterable[int]:
    dated = WorkOrder.objects.filter(state__in=UNFINISHED).exclude(due_on=None)
    return dated.order_by().values_list("organisation", flat=True).distinct()


@periodic(300, among=_with_dated_work)
def tell_of_overdue_work() -> None:
    notify_overdue()
