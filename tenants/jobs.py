"""Background work, always inside an organisation's scope: jobs that somebody asks for, and periodic tasks."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from celery import shared_task
from celery.schedules import crontab
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from kombu.exceptions import OperationalError as QueueError

from common.discovery import modules
from common.locks import exclusive
from tenants.models.jobs import Job
from tenants.models.organisations import Organisation
from tenants.scoping import current_actor, everywhere, scope

logger = logging.getLogger(__name__)
Function = TypeVar("Function", bound=Callable[..., Any])

MAX_ATTEMPTS = 5
RESEND_AFTER = timedelta(seconds=30)
# The cache key under which a worker notes that beat and the queue reached it.
HEARTBEAT = "heartbeat"
SCHEDULE: dict[str, dict[str, Any]] = {}


@dataclass(frozen=True)
class JobKind:
    title: StrOrPromise
    run: Callable[..., Any]


KINDS: dict[str, JobKind] = {}


def kinds() -> dict[str, JobKind]:
    """Every kind of job. The first call imports the apps' `tasks`, which also fills `SCHEDULE`."""
    modules("tasks")
    return KINDS


def job(kind: str, title: StrOrPromise) -> Callable[[Function], Function]:
    """Register `function(job, **arguments) -> JSON`. It is run again if its worker dies, so it must be repeatable.

    A ValidationError fails the job with that message.
    """

    def register(function: Function) -> Function:
        KINDS[kind] = JobKind(title, function)
        return function

    return register


def enqueue(kind: str, *, next_url: str = "", **arguments: Any) -> Job:
    """Ask for a job. Its page shows the progress and then goes on to `next_url`."""
    if kind not in kinds():
        raise LookupError(f"No job kind is called {kind!r}.")
    queued = Job.objects.create(kind=kind, arguments=arguments, user=current_actor(), next_url=next_url)
    transaction.on_commit(lambda: _ring(queued.pk))
    return queued


def _ring(job_id: int) -> None:
    try:
        run_job.apply_async([job_id], retry=False)
    except (QueueError, OSError):
        logger.warning("The queue is unreachable; job %s will be sent again.", job_id)


@shared_task
def run_job(job_id: int) -> None:
    with exclusive(f"job:{job_id}", wait=False) as held:
        with everywhere():
            found = Job.objects.select_related("organisation", "user").filter(pk=job_id).first()
        if held and found and not found.is_over:
            with scope(found.organisation, found.user):
                _run(found)


def _run(running: Job) -> None:
    running.state, running.started_at, running.attempts = Job.State.RUNNING, timezone.now(), running.attempts + 1
    running.save()
    try:
        if running.attempts > MAX_ATTEMPTS:
            raise ValidationError(_("The worker stopped every time it tried this job."))
        running.result = kinds()[running.kind].run(running, **running.arguments)
    except (OperationalError, InterfaceError):
        raise  # The database is away or busy: the job stays open and is sent again.
    except ValidationError as error:
        running.error = " ".join(error.messages)
    except Exception:
        logger.exception("Job %s (%s) failed.", running.pk, running.kind)
        running.error = _("The job stopped on a fault of ours, which is in the server's log.")
    running.state, running.finished_at = Job.State.FAILED if running.error else Job.State.DONE, timezone.now()
    running.save()


@shared_task
def resend_jobs() -> None:
    cache.set(HEARTBEAT, timezone.now(), None)
    with everywhere():
        waiting = Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING])
        ids = list(waiting.filter(updated_at__lt=timezone.now() - RESEND_AFTER).order_by("pk").values_list("pk"))
    for (job_id,) in ids:
        _ring(job_id)


def _schedule(task_name: str, when: float | crontab) -> None:
    options = {} if isinstance(when, crontab) else {"expires": when}
    SCHEDULE[task_name] = {"task": task_name, "schedule": when, "options": options}


_schedule(f"{__name__}.resend_jobs", RESEND_AFTER.total_seconds())


def periodic(when: float | crontab, among: Callable[[], Iterable[int]] | None = None) -> Callable[[Function], Function]:
    """Have beat run `function()` for each organisation, as a task of its own, every `when` seconds or by crontab.

    `among` reads across organisations and gives the ids of those that have anything to do.
    """

    def register(function: Function) -> Function:
        name = f"{function.__module__}.{function.__name__}"

        @shared_task(name=name)
        def for_one(organisation_id: int) -> None:
            organisation = Organisation.objects.filter(pk=organisation_id).first()
            with exclusive(f"{name}:{organisation_id}", wait=False) as held:
                if organisation and held:
                    with scope(organisation):
                        function()

        @shared_task(name=f"{name}.all")
        def for_all() -> None:
            with everywhere():
                ids = set(among() if among else Organisation.objects.values_list("pk", flat=True))
            for organisation_id in sorted(ids):
                for_one.delay(organisation_id)

        _schedule(f"{name}.all", when)
        return function

    return register
