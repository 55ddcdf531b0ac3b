from django.utils.translation import gettext_lazy as _

from imports.models.runs import ImportRun
from imports.services.importing import run_imports
from imports.services.sources import Source
from imports.services.uploads import JOB_KIND
from tenants.jobs import enqueue, job
from tenants.models.jobs import Job


@job(JOB_KIND, _("Importing files"))
def import_uploads(running: Job, dry_run: bool) -> None:
    waiting = ImportRun.objects.filter(job=running, state=ImportRun.State.WAITING).order_by("pk")
    runs = run_imports([Source(run) for run in waiting], dry_run=dry_run, progress=running.report)
    if not dry_run and any(run.created or run.updated for run in runs):
        enqueue("recompute")
