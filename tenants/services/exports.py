"""The export that an organisation's admin asks for and downloads. Only the latest is kept."""

from pathlib import Path

from django.conf import settings

from common.links import link
from tenants.jobs import enqueue
from tenants.models.jobs import Job
from tenants.scoping import current_organisation

JOB_KIND = "export"


def export_path() -> Path:
    return settings.MEDIA_ROOT / str(current_organisation().pk) / "exports" / "latest.zip"


def ask_for_export() -> Job:
    waiting = Job.objects.filter(kind=JOB_KIND, state=Job.State.QUEUED).first()
    return waiting or enqueue(JOB_KIND, next_url=link("organisation-export"))
