"""Background work, always inside an organisation's scope: jobs that somebody asks for, and periodic tasks."""

import logging
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar

from celery import shared_task
from celery.schedules import crontab
from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.db import InterfaceError, OperationalError, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from kombu.exceptions import OperationalError as QueueError
from redis import RedisError

from common.discovery import modules
from common.locks import exclusive
from tenants.languages import organisation_language
from tenants.models.jobs import Job
from tenants.models.organisations import Organisation
from tenants.scoping import current_actor, everywhere, scope
from tenants.timetable import Timetable

logger = logging.getLogger(__name__)
Function = TypeVar("Function", bound=Callable[..., Any])

MAX_ATTEMPTS = 5
RESEND_AFTER = timedelta(seconds=settings.RESEND_SECONDS)
# The cache key under which a worker notes that beat and the queue reached it.
HEARTBEAT = "heartbeat"
SCHEDULE: dict[str, dict[str, Any]] = {}
_QUEUE_IS_AWAY = "queue-is-away"
_IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 1, "socket_timeout": 1}


class StillGoingOn(Exception):
    """Raised by a job whose work goes on elsewhere: it frees the worker, stays open and is run again."""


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
    language = translation.get_language() if current_actor() else organisation_language()
    queued = Job.objects.create(
        kind=kind, arguments=arguments, user=current_actor(), next_url=next_url, language=language
    )
    transaction.on_commit(lambda: ring(run_job, queued.pk))
    return queued


def ring(task: Any, *arguments: Any) -> None:
    """Send a task for which a row is the truth. A dead or frozen queue neither raises nor holds up a request."""
    if cache.get(_QUEUE_IS_AWAY):
        return
    try:
        if task.app.conf.task_always_eager:
            task.apply_async(arguments)
            return
        with task.app.connection_for_write(transport_options=_IMPATIENT) as queue:
            task.apply_async(arguments, retry=False, connection=queue)
    except (QueueError, RedisError, OSError) as error:
        logger.warning("The queue is unreachable (%s); %s%s will be sent again.", error, task.name, arguments)
        cache.set(_QUEUE_IS_AWAY, True, min(10, settings.RESEND_SECONDS))


@shared_task
def run_job(job_id: int) -> None:
    with exclusive(f"job:{job_id}", wait=False) as held:
        with everywhere():
            found = Job.objects.select_related("organisation", "user").filter(pk=job_id).first()
        if held and found and not found.is_over:
            with scope(found.organisation, found.user), translation.override(found.language or settings.LANGUAGE_CODE):
                _run(found)


def _run(running: Job) -> None:
    running.state, running.started_at, running.attempts = Job.State.RUNNING, timezone.now(), running.attempts + 1
    running.save()
    try:
        if running.attempts > MAX_ATTEMPTS:
            raise ValidationError(_("The worker stopped every time it tried this job."))
        running.result = kinds()[running.kind].run(running, **running.arguments)
    except StillGoingOn:
        return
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
    """It waits in the same queue as the jobs, so a job that has not begun by now has most likely lost its message."""
    now = timezone.now()
    cache.set(HEARTBEAT, now, None)
    with everywhere():
        waiting = Job.objects.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING], updated_at__lt=now - RESEND_AFTER)
        found = list(waiting.order_by("pk").values_list("pk", "created_at"))
    for job_id, created_at in found:
        with exclusive(f"job:{job_id}", wait=False) as is_idle:
            # The note is in the cache, because on SQLite a long import keeps every other writer waiting.
            is_lost = is_idle and cache.add(f"resent:{job_id}:{created_at.timestamp()}", True, settings.RESEND_SECONDS)
        if is_lost:
            run_job.delay(job_id)


def _schedule(task_name: str, seconds: float, **arguments: Any) -> None:
    # A call that waited behind long work is dropped, since a newer one is behind it.
    options = {"expires": max(seconds, 10)}
    SCHEDULE[task_name] = {"task": task_name, "schedule": seconds, "kwargs": arguments, "options": options}


_schedule(f"{__name__}.resend_jobs", settings.RESEND_SECONDS)


def periodic(when: float | crontab, among: Callable[[], Iterable[int]] | None = None) -> Callable[[Function], Function]:
    """Have beat run `function()` for each organisation, as a task of its own, every `when` seconds or by crontab.

    `among` reads across organisations and gives the ids of those that have anything to do. A crontab's time that was
    missed is made up for. Where the function keeps failing, it is tried less and less often.
    """

    def register(function: Function) -> Function:
        name = f"{function.__module__}.{function.__name__}"
        timetable = Timetable(name, when, settings.RESEND_SECONDS * 10)

        @shared_task(name=name)
        def for_one(organisation_id: int, only_due: bool = False) -> None:
            organisation = Organisation.objects.filter(pk=organisation_id).first()
            with exclusive(f"{name}:{organisation_id}", wait=False) as held:
                if organisation and held:
                    with scope(organisation):
                        if not only_due or timetable.is_due():
                            with translation.override(organisation_language()):
                                timetable.run(function)

        @shared_task(name=f"{name}.all")
        def for_all(only_due: bool = False) -> None:
            with everywhere():
                ids = set(among() if among else Organisation.objects.values_list("pk", flat=True))
                if only_due:
                    ids &= timetable.due_organisations()
            for organisation_id in sorted(ids):
                for_one.delay(organisation_id, only_due)

        _schedule(f"{name}.all", timetable.seconds, only_due=True)
        return function

    return register
