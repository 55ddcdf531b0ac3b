"""A request gives up waiting for a lock. Otherwise one organisation's long import would tie up every web thread."""

from collections.abc import Callable

from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

WAIT_SECONDS = 5
RETRY_SECONDS = 30
MESSAGE = _("A long job, such as an import, is changing these records. This was not saved: send it again in a minute.")
_LOCK_NOT_AVAILABLE = "55P03"


def is_busy(error: Exception) -> bool:
    cause = error.__cause__
    on_sqlite = getattr(cause, "sqlite_errorname", "") == "SQLITE_BUSY"
    return isinstance(error, OperationalError) and (on_sqlite or getattr(cause, "sqlstate", "") == _LOCK_NOT_AVAILABLE)


def try_later(response: HttpResponse) -> HttpResponse:
    response.status_code, response["Retry-After"] = 503, RETRY_SECONDS
    return response


class LimitWaiting:
    """On SQLite the connection's own timeout is the limit."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.method not in ("GET", "HEAD", "OPTIONS") and connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT set_config('lock_timeout', %s, false)", [f"{WAIT_SECONDS}s"])
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not is_busy(error):
            return None
        if request.resolver_match and request.resolver_match.namespace == "api":
            return try_later(JsonResponse({"detail": MESSAGE}))
        return try_later(render(request, "503.html", {"message": MESSAGE}))
