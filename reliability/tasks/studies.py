from django.utils.translation import gettext_lazy as _

from reliability.models.studies import Study
from reliability.services.studies import run_study
from tenants.jobs import job
from tenants.models.jobs import Job


@job("study", _("Run a study"))
def study_job(running: Job, study: int) -> dict[str, int]:
    for found in Study.objects.filter(pk=study):
        run_study(found)
    return {"study": study}
