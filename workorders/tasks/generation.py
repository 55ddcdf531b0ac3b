from collections.abc import Iterable

from django.conf import settings

from tenants.jobs import periodic
from workorders.models.plans import Plan
from workorders.services.generation import keep_up


def _with_plans() -> Iterable[int]:
    return Plan.objects.filter(is_active=True).order_by().values_list("organisation", flat=True).distinct()


@periodic(settings.GENERATE_SECONDS, among=_with_plans)
def generate_due_work() -> None:
    keep_up()
