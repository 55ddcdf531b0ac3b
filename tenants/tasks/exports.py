import shutil

from django.utils.translation import gettext_lazy as _

from common.locks import exclusive
from tenants.jobs import job
from tenants.models.jobs import Job
from tenants.services.exports import JOB_KIND, export_path
from tenants.transfer.exporting import export_organisation


@job(JOB_KIND, _("Exporting the organisation"))
def export(running: Job) -> None:
    target = export_path()
    with exclusive(f"export:{running.organisation_id}"):
        # With the earlier export goes any draft that a killed worker left.
        shutil.rmtree(target.parent, ignore_errors=True)
        target.parent.mkdir(parents=True, exist_ok=True)
        export_organisation(target, with_secrets=False, progress=running.report)
