"""What an operator's probes and Prometheus ask."""

import os
from collections.abc import Iterator
from datetime import datetime, timedelta
from hmac import compare_digest

from django.conf import settings
from django.core.cache import cache
from django.db import Error, connection
from django.db.models import F, Max, Min
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from assets.models.tree import Stamp
from cmms.installation import is_migrated
from reliability.models.results import Recompute
from tenants.jobs import HEARTBEAT
from tenants.models.jobs import Job
from tenants.scoping import everywhere

WORKER_SILENCE = timedelta(minutes=5)


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return JsonResponse({"status": "database unreachable"}, status=503)
    return JsonResponse({"status": "ok"})


def readyz(request: HttpRequest) -> HttpResponse:
    """A silent worker is reported but does not fail the probe: failures can still be logged without it."""
    try:
        database = "ok" if is_migrated() else "not migrated"
    except Error:
        database = "unreachable"
    files = "ok" if os.access(settings.DATA_DIR, os.W_OK) else "not writable"
    beat = cache.get(HEARTBEAT)
    worker = "ok" if beat and timezone.now() - beat < WORKER_SILENCE else "silent"
    ready = database == files == "ok"
    return JsonResponse({"database": database, "files": files, "worker": worker}, status=200 if ready else 503)


def metrics(request: HttpRequest) -> HttpResponse:
    sent = request.headers.get("Authorization", "").encode()
    if not settings.METRICS_TOKEN or not compare_digest(sent, f"Bearer {settings.METRICS_TOKEN}".encode()):
        raise Http404
    with everywhere():
        lines = [
            f"# HELP rocof_{name} {meaning}\n# TYPE rocof_{name} gauge\nrocof_{name} {value:.3f}\n"
            for name, meaning, value in _gauges(timezone.now())
            if value is not None
        ]
    return HttpResponse("".join(lines), content_type="text/plain; version=0.0.4")


def _gauges(now: datetime) -> Iterator[tuple[str, str, float | None]]:
    def age(time: datetime | None) -> float:
        return (now - time).total_seconds() if time else 0

    queued = Job.objects.filter(state=Job.State.QUEUED)
    recent = Job.objects.filter(started_at__gte=now - timedelta(hours=1))
    waited = recent.aggregate(most=Max(F("started_at") - F("created_at")))["most"] or timedelta(0)
    runs = Recompute.objects.filter(full=True).order_by().values("organisation").annotate(last=Max("finished_at"))
    beat = cache.get(HEARTBEAT)
    yield "jobs_queued", "Jobs that no worker has taken.", queued.count()
    yield "queue_delay_seconds", "Age of the oldest such job.", age(queued.aggregate(at=Min("created_at"))["at"])
    yield "queue_delay_recent_seconds", "Longest wait of a job started in the last hour.", waited.total_seconds()
    yield "jobs_failed_recent", "Failed jobs started in the last hour.", recent.filter(state=Job.State.FAILED).count()
    oldest = Stamp.objects.aggregate(at=Min("created_at"))["at"]
    yield "result_lag_seconds", "Age of the oldest record that the results do not yet include.", age(oldest)
    stalest = runs.aggregate(at=Min("last"))["at"]
    yield "result_age_seconds", "Time since the stalest organisation's last full recompute.", age(stalest)
    yield "worker_silence_seconds", "Time since beat last reached a worker.", age(beat) if beat else None
