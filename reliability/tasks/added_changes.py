from collections.abc import Iterable

from reliability.models.added_changes import AddedChange
from reliability.services.added_changes import withdraw_needless_changes
from tenants.jobs import periodic
from workorders.models.orders import NOT_STARTED


def _waiting_organisations() -> Iterable[int]:
    return AddedChange.objects.filter(order__state__in=NOT_STARTED).values_list("organisation", flat=True).distinct()


@periodic(300, among=_waiting_organisations)
def withdraw_changes() -> None:
    withdraw_needless_changes()
