from collections.abc import Iterable

from inventory.models.parts import Store
from inventory.notices.stock import notify_low_stock
from tenants.jobs import periodic


def _with_stores() -> Iterable[int]:
    return Store.objects.order_by().values_list("organisation", flat=True).distinct()


@periodic(300, among=_with_stores)
def tell_of_low_stock() -> None:
    notify_low_stock()
