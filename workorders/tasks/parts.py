from collections.abc import Iterable

from tenants.jobs import periodic
from workorders.services.parts import left_reserved, release_parts


def _with_leftovers() -> Iterable[int]:
    return left_reserved().order_by().values_list("organisation", flat=True).distinct()


@periodic(60, among=_with_leftovers)
def release_leftovers() -> None:
    """The generator and imports end orders in bulk, without `change_state`."""
    release_parts()
