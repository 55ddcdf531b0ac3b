"""The demo is loaded once. Each part of the audit then has a process, and a copy of the data that it may change."""

import os
import shutil
import tempfile
from contextlib import contextmanager

import django


@contextmanager
def _installation(source):
    with tempfile.TemporaryDirectory(prefix="rocof-audit-") as folder:
        if source:
            shutil.copytree(source, folder, dirs_exist_ok=True)
        for name in ("DATABASE_URL", "REDIS_URL", "CMMS_BASE_URL", "CMMS_SMTP_HOST", "CMMS_DEBUG"):
            os.environ.pop(name, None)
        os.environ.update(CMMS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="cmms.settings", OPENBLAS_NUM_THREADS="1")
        django.setup()
        yield folder


@contextmanager
def demo_folder(source):
    with _installation(source) as folder:
        from django.db import connections

        from cmms.demo.loading import load_demo
        from cmms.installation import migrate_if_needed

        migrate_if_needed()
        load_demo(print)
        connections.close_all()
        yield folder


def audit_part(options, demo, part):
    # The same engine, without the browser's own windows, which take a fifth of the time.
    if shell := shutil.which("chromium-headless-shell"):
        os.environ.setdefault("CMMS_CHROMIUM", shell)
    with _installation(demo):
        from tests.page_audit.audit import audit

        return audit(options, part)
