"""The outside programs that some tests need, and what happens where one is missing."""

import os
import shutil

import pytest
from django.db import connection


def chromium():
    names = [os.environ.get("CMMS_CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


NEEDS = {
    "postgres": (lambda: connection.vendor == "postgresql", "needs PostgreSQL: set DATABASE_URL"),
    "redis": (lambda: shutil.which("redis-server"), "needs Redis: install redis-server"),
    "browser": (chromium, "needs Chromium: install it, or name it in CMMS_CHROMIUM"),
}


def require(name):
    """Skip without it, or fail if CMMS_TEST_REQUIRE says that it must be there."""
    present, reason = NEEDS[name]
    if not present():
        if name in os.environ.get("CMMS_TEST_REQUIRE", "").split(","):
            pytest.fail(reason)
        pytest.skip(reason)
