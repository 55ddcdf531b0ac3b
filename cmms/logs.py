"""Log lines as JSON, and one line for each request."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

from common.links import current_slug

logger = logging.getLogger("rocof.request")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "organisation": current_slug.get(None),
            **getattr(record, "fields", {}),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def log_requests(get_response: Callable[[HttpRequest], HttpResponse]) -> Callable[..., HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO):
            match, access = request.resolver_match, getattr(request, "access", None)
            # The route's name and not its address, which can hold a password-reset or invitation key.
            fields = {
                "method": request.method,
                "route": match.view_name if match else None,
                "status": response.status_code,
                "ms": round(1000 * (time.perf_counter() - started)),
                "organisation": access.member.organisation.slug if access else None,
                "user": access.member.user_id if access else None,
            }
            logger.info("%(method)s %(route)s %(status)s %(ms)s ms", fields, extra={"fields": fields})
        return response

    return middleware
