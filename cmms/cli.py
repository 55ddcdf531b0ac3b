"""The `cmms` command, which is also manage.py."""

import os
import sys
import tempfile


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "cmms.settings"
    if sys.argv[1:2] != ["analyse"]:
        return _run()
    # Settings are read once, so the scratch installation has to be chosen before Django starts.
    with tempfile.TemporaryDirectory(prefix="rocof-") as scratch:
        os.environ.update(DJANGO_SETTINGS_MODULE="cmms.settings_scratch", CMMS_DATA_DIR=scratch)
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        return _run()


def _run() -> None:
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
