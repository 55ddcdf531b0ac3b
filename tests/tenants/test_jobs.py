from datetime import timedelta

import pytest
from celery.schedules import crontab
from django.core.exceptions import ValidationError
from django.db import DatabaseError, connection
from django.utils import timezone
from kombu.exceptions import OperationalError

from common.locks import exclusive
from imports.models.runs import ImportRun
from tenants import jobs
from tenants.models.jobs import Job, Routine
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation
from tenants.tasks.jobs import clear_old_jobs
from tenants.timetable import Timetable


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


def test_a_lost_job_is_sent_again_once_however_many_beats_ask(org, monkeypatch):
    sent = []
    monkeypatch.setattr(jobs.run_job, "delay", sent.append)
    job = Job.objects.create(kind="sample")
    Job.objects.update(updated_at=timezone.now() - timedelta(minutes=1))
    jobs.resend_jobs()
    jobs.resend_jobs()
    assert sent == [job.pk]


def test_old_jobs_are_cleared_unless_open_or_named_by_a_record(org):
    ends = [timezone.now() - timedelta(days=days) for days in (31, 31, 29)]
    _old, named, recent, waiting = (Job.objects.create(kind="sample", finished_at=end) for end in (*ends, None))
    ImportRun.objects.create(job=named)
    clear_old_jobs()
    assert set(Job.objects.all()) == {named, recent, waiting}


def test_a_missed_night_is_made_up_for_once(org):
    nightly = Timetable("nightly", crontab(hour=2, minute=10), 300)
    Routine.objects.create(name="nightly", done_at=timezone.now() - timedelta(hours=25))
    assert nightly.due_organisations() == {org.pk}
    nightly.run(lambda: None)
    assert (nightly.is_due(), nightly.due_organisations()) == (False, set())


def test_a_task_that_keeps_failing_rests_longer_each_time_up_to_an_hour(org):
    task, rests = Timetable("poisoned", 300, 300), []
    for _try in range(8):
        with pytest.raises(ZeroDivisionError):
            task.run(lambda: 1 / 0)
        until = Routine.objects.get().resting_until
        rests.append(round((until - timezone.now()) / timedelta(minutes=1)) if until else 0)
    assert (rests, task.is_due()) == ([0, 0, 0, 10, 20, 40, 60, 60], False)
    task.run(lambda: None)
    assert task.is_due()


@pytest.mark.postgres
@pytest.mark.django_db(transaction=True)
def test_work_cannot_go_on_once_its_lock_is_lost_with_the_connection():
    with exclusive("sample"):
        connection.close()
        with pytest.raises(DatabaseError, match="held a lock"):
            Organisation.objects.count()
    assert Organisation.objects.count() == 0
