"""Rate limits: an allowance for each token that refills evenly over a minute."""

import fcntl
import logging
import os
import struct
import time
from pathlib import Path
from typing import Any

from django.conf import settings
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

logger = logging.getLogger(__name__)
MINUTE = 60.0
_STATE = struct.Struct("dd")


def spend(path: Path, per_minute: int, now: float) -> float:
    """Take one request from the allowance kept at `path`. Give 0, or the seconds until there is one to take.

    A locked file, because the web server's processes must share it without Redis and without a database write.
    """
    path.parent.mkdir(exist_ok=True)
    file = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(file, fcntl.LOCK_EX)
        kept = os.pread(file, _STATE.size, 0)
        left, then = _STATE.unpack(kept) if len(kept) == _STATE.size else (per_minute, now)
        left = min(per_minute, left + max(now - then, 0) * per_minute / MINUTE)
        os.pwrite(file, _STATE.pack(left - 1 if left >= 1 else left, now), 0)
        return 0 if left >= 1 else (1 - left) * MINUTE / per_minute
    finally:
        os.close(file)


class TokenRate(BaseThrottle):
    """A caller with a login session has one allowance as a member."""

    _wait = 0.0

    def allow_request(self, request: Request, view: Any) -> bool:
        access = getattr(request._request, "access", None)
        if access is None or settings.API_RATE <= 0:
            return True
        name = access.token.digest[:32] if access.token else f"member-{access.member.pk}"
        try:
            self._wait = spend(settings.DATA_DIR / "limits" / name, settings.API_RATE, time.time())
        except OSError:
            logger.exception("The rate limit could not be kept; the request was let through.")
        return not self._wait

    def wait(self) -> float:
        return self._wait
