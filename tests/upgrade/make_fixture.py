"""Writes this version's fixtures, in an empty installation on SQLite. `scripts/make-upgrade-fixture` runs it."""

import gzip
import json
import tomllib

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import connection

from assets.services.stamps import stamp_everything
from cmms.environment import ROOT
from reliability.services.recompute import recompute
from tenants.scoping import scope
from tenants.services.attachments import attach
from tenants.transfer.exporting import export_organisation
from tenants.transfer.rules import tables
from tests import factories
from tests.populated import populated_demo
from tests.upgrade.api_changes import present_schema


def _depot():
    """The records whose values test_upgrade.py states."""
    with scope(factories.organisation("depot", timezone="Europe/Lisbon")) as depot:
        factories.member("planner", "depot-planner")
        window = {"observed_from": factories.at("2020-01-01"), "observed_until": factories.at("2020-04-10")}
        unit = factories.asset("T1", meter="km", name="Automotora nº 1", level="unit", **window)
        factories.reading(unit, "2020-01-01", 1000)
        factories.reading(unit, "2020-04-10", 31000)
        factories.failure(factories.position(unit), "2020-02-01 08:30", mode="Fuga de óleo", downtime_hours=2.5)
        attach(factories.failure(unit, "2020-03-01 23:15:00.123456"), [ContentFile(b"report", "relatório.txt")])
        recompute(full=True)
    return depot


def write():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    folder = ROOT / "tests/upgrade/fixtures"
    call_command("migrate", verbosity=0, skip_checks=True)
    with scope(populated_demo()):
        stamp_everything()
        assert all(table.rows().exists() for table in tables().values())
        export_organisation(folder / f"{version}-press-parts.zip", with_secrets=False)
    with scope(_depot()):
        export_organisation(folder / f"{version}-depot.zip", with_secrets=True)
    dump = "\n".join(connection.connection.iterdump())
    assert not any(str(path) in dump for path in (ROOT, settings.DATA_DIR, "/tmp/")), "the dump names a local path"
    (folder / f"{version}.sql.gz").write_bytes(gzip.compress(dump.encode(), mtime=0))
    (ROOT / "docs/openapi.json").write_text(json.dumps(present_schema(), indent=1) + "\n")
    print(f"Wrote the fixtures of {version} to {folder.relative_to(ROOT)}, and docs/openapi.json.")
