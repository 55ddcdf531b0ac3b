from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from kombu.exceptions import OperationalError

from tenants import jobs
from tenants.models.jobs import Job
from tenants.scoping import current_organisation


@pytest.fixture
def calls(monkeypatch):
    seen = []

    def sample(job, fail=""):
        seen.append(current_organisation().slug)
        if fail:
            raise {"refusal": ValidationError("No such file."), "bug": KeyError("secret detail")}[fail]
        return {"answer": 42}

    monkeypatch.setitem(jobs.KINDS, "sample", jobs.JobKind("Sample", sample))
    return seen


def test_a_job_runs_once_in_its_organisation_however_often_it_is_sent(org, run_jobs, calls, login):
    with run_jobs():
        job = jobs.enqueue("sample", next_url="/o/acme/")
    jobs.run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, job.result, calls) == ("done", {"answer": 42}, ["acme"])
    assert login("viewer").get(job.get_absolute_url()).url == "/o/acme/"


@pytest.mark.parametrize(("fail", "shown"), [("refusal", "No such file."), ("bug", "a fault of ours")])
def test_a_failed_job_says_why(org, run_jobs, calls, login, fail, shown):
    with run_jobs():
        job = jobs.enqueue("sample", fail=fail)
    page = login("viewer").get(job.get_absolute_url()).text
    assert shown in page
    assert "secret detail" not in page


def test_a_job_asked_for_while_the_queue_is_down_runs_later(org, run_jobs, calls, monkeypatch):
    def unreachable(*args, **kwargs):
        raise OperationalError

    with monkeypatch.context() as patch:
        patch.setattr(jobs.run_job, "apply_async", unreachable)
        with run_jobs():
            jobs.enqueue("sample")
    assert calls == []
    Job.objects.update(updated_at=timezone.now() - timedelta(minutes=1))
    jobs.resend_jobs()
    assert calls == ["acme"]


def test_a_job_that_keeps_killing_its_worker_is_given_up(org, calls):
    job = Job.objects.create(kind="sample", state="running", attempts=5)
    jobs.run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, calls) == ("failed", [])
