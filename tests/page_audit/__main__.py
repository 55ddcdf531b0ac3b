"""Audits every page of the demo, in a data folder and on a server of its own. Fails if any page has a fault."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

import django


def main():
    parser = argparse.ArgumentParser(prog="scripts/audit-pages", description=__doc__)
    parser.add_argument("routes", nargs="*", default=["*"], help="names of routes, such as asset-detail or 'plan-*'")
    parser.add_argument("--screenshots", type=Path, metavar="DIR", help="save each page's pictures and text here")
    parser.add_argument("--data", type=Path, metavar="DIR", help="start from a copy of this demo's data folder")
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--language", default="en")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="rocof-audit-") as folder:
        if options.data:
            shutil.copytree(options.data, folder, dirs_exist_ok=True)
        for name in ("DATABASE_URL", "REDIS_URL", "CMMS_BASE_URL", "CMMS_SMTP_HOST", "CMMS_DEBUG"):
            os.environ.pop(name, None)
        os.environ.update(CMMS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="cmms.settings")
        django.setup()
        from tests.page_audit.audit import audit

        return audit(options)


if __name__ == "__main__":
    sys.exit(main())
