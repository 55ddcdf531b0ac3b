from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from reliability.services.stops import raise_failures
from tenants.jobs import job
from tenants.models.jobs import Job


@job("raise_failures", _("Raising failures from the state log"))
def run_raise_failures(running: Job, asset: int | None = None, shortest_minutes: float = 0) -> dict[str, int]:
    within = Asset.objects.get(pk=asset) if asset else None
    return {"raised": len(raise_failures(within, shortest_minutes))}
