from collections.abc import Iterable
from datetime import datetime

from celery import shared_task
from celery.schedules import crontab
from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Stamp
from reliability.models.results import Recompute
from reliability.models.sweeps import Sweep
from reliability.services import sweeps
from reliability.services.recompute import METHOD_VERSION
from tenants.jobs import RESEND_AFTER, StillGoingOn, job, periodic, ring, run_job
from tenants.models.jobs import Job
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation, scope


@job("recompute", _("Recompute the statistics"))
def recompute_job(running: Job, full: bool = False) -> dict[str, int | None]:
    """A job that waits for a sweep keeps in its `result` since when, and is run again when that ends."""
    since = datetime.fromisoformat(running.result["since"]) if running.result else timezone.now()
    run = sweeps.run_since(since, full=full) or _start(full=full)
    if isinstance(run, Sweep):
        running.report(sweeps.progress(run))
        # The pieces count their own attempts.
        Job.objects.filter(pk=running.pk).update(result={"since": since.isoformat()}, attempts=0)
        if Sweep.objects.exists() or not (run := sweeps.run_since(since, full=full)):
            raise StillGoingOn
    return {"run": run.pk if run else None}


def _start(*, full: bool) -> Recompute | Sweep | None:
    run = sweeps.recompute_or_split(full=full)
    if isinstance(run, Sweep) and not run.pieces.filter(attempts__gt=0).exists():
        _call_a_worker()
    return run


def _call_a_worker() -> None:
    ring(work_on_sweep, current_organisation().pk)


@shared_task
def work_on_sweep(organisation_id: int) -> None:
    for organisation in Organisation.objects.filter(pk=organisation_id):
        with scope(organisation):
            waiting = Job.objects.filter(kind="recompute", state=Job.State.RUNNING, result__has_key="since")
            try:
                sweeps.work(_call_a_worker)
            except sweeps.GivenUp:
                error = gettext("The job stopped on a fault of ours, which is in the server's log.")
                waiting.update(state=Job.State.FAILED, error=error, result=None, finished_at=timezone.now())
                raise
            sweep = Sweep.objects.first()
            for each in waiting:
                if sweep:
                    each.report(sweeps.progress(sweep))
                else:
                    ring(run_job, each.pk)


def _stalled_organisations() -> Iterable[int]:
    return Sweep.objects.filter(moved_at__lt=timezone.now() - RESEND_AFTER).values_list("organisation", flat=True)


@periodic(RESEND_AFTER.total_seconds(), among=_stalled_organisations)
def resume_sweep() -> None:
    """Its message or its worker may be lost. If it is only slow, the extra message finds nothing to do."""
    _call_a_worker()


def _stamped_organisations() -> Iterable[int]:
    """With those whose results are of an earlier method, as after an upgrade."""
    behind = (Stamp.objects.all(), Recompute.objects.exclude(method_version=METHOD_VERSION))
    return {pk for rows in behind for pk in rows.order_by().values_list("organisation", flat=True).distinct()}


@periodic(settings.RECOMPUTE_SECONDS, among=_stamped_organisations)
def recompute_stamped() -> None:
    _start(full=False)


@periodic(crontab(hour=2, minute=10))
def recompute_everything() -> None:
    """Exposure and ages grow even where nothing is recorded."""
    _start(full=True)
