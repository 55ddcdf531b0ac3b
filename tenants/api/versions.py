"""A record's version is its `updated_at`: sent as its ETag, and checked against If-Match."""

from contextlib import suppress
from datetime import UTC, datetime
from typing import Any

from rest_framework.request import Request


def etag(record: Any) -> dict[str, str]:
    changed = getattr(record, "updated_at", None)
    return {"ETag": f'"{changed.astimezone(UTC):%Y-%m-%dT%H:%M:%S.%fZ}"'} if changed else {}


def is_stale(request: Request, record: Any) -> bool:
    for tag in request.headers.get("If-Match", "*").split(","):
        # Compression marks a tag as weak on its way out.
        version = tag.strip().removeprefix("W/").strip('"')
        with suppress(ValueError):
            if version == "*" or datetime.fromisoformat(version) == record.updated_at:
                return False
    return True
