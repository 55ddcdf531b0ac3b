from django.utils.translation import gettext_lazy as _

from tenants.jobs import job
from tenants.models.jobs import Job
from workorders.models.keywords import KeywordRun
from workorders.services.keywords import run_rules


@job("keyword_rules", _("Running the keyword rules"))
def run_keyword_rules(running: Job, run: int) -> None:
    if asked := KeywordRun.objects.filter(pk=run, finished_at=None).first():
        run_rules(asked, running.report)
