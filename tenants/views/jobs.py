from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django_htmx.http import HttpResponseClientRedirect

from common.views.records import RecordView
from tenants.jobs import kinds
from tenants.models.jobs import Job


class JobProgress(RecordView):
    rule = "jobs.view"
    queryset = Job.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        job, polled = self.record, "HX-Request" in request.headers
        if job.state == Job.State.DONE and job.next_url:
            return HttpResponseClientRedirect(job.next_url) if polled else redirect(job.next_url)
        title = kinds()[job.kind].title if job.kind in kinds() else job.kind
        return render(request, f"tenants/{'job_progress' if polled else 'job'}.html", {"job": job, "title": title})


urlpatterns = [path("jobs/<int:pk>/", JobProgress.as_view(), name="job-detail")]
