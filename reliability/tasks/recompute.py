from collections.abc import Iterable

from celery.schedules import crontab
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Stamp
from reliability.services.recompute import recompute
from tenants.jobs import job, periodic
from tenants.models.jobs import Job


@job("recompute", _("Recompute the statistics"))
def recompute_job(running: Job, full: bool = False) -> dict[str, int | None]:
    run = recompute(full=full)
    return {"run": run.pk if run else None}


def _stamped_organisations() -> Iterable[int]:
    return Stamp.objects.values_list("organisation", flat=True).distinct()


@periodic(settings.RECOMPUTE_SECONDS, among=_stamped_organisations)
def recompute_stamped() -> None:
    recompute()


@periodic(crontab(hour=2, minute=10))
def recompute_everything() -> None:
    """Exposure and ages grow even where nothing is recorded."""
    recompute(full=True)
