"""The databases and exports of released versions, which `scripts/make-upgrade-fixture` wrote."""

import gzip
import sqlite3
import tomllib
from contextlib import closing
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from reliability.models.results import ComponentResult
from tenants.models.organisations import Organisation
from tenants.scoping import scope
from tests.installation import ROOT, Installation, own_database
from tests.upgrade.depot import EXPECTED, contents, contents_after

FIXTURES = ROOT / "tests/upgrade/fixtures"
VERSIONS = sorted(path.name.removesuffix(".sql.gz") for path in FIXTURES.glob("*.sql.gz"))


@pytest.fixture(autouse=True)
def _real_passwords(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]


def row_counts(path):
    with closing(sqlite3.connect(path)) as database:
        names = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {name: database.execute(f'SELECT count(*) FROM "{name}"').fetchone()[0] for (name,) in names}


def test_this_version_has_its_fixture():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] in VERSIONS


@pytest.mark.skipif(connection.vendor != "sqlite", reason="the fixture is a SQLite database")
@pytest.mark.parametrize("version", VERSIONS)
def test_a_kept_database_is_migrated_with_its_contents(version, tmp_path):
    (tmp_path / "data").mkdir()
    path = tmp_path / "data/rocof.sqlite3"
    with closing(sqlite3.connect(path)) as database:
        database.executescript(gzip.decompress((FIXTURES / f"{version}.sql.gz").read_bytes()).decode())
    before = row_counts(path)
    assert contents_after(Installation(tmp_path), ["migrate", "--skip-checks"]) == EXPECTED
    after = row_counts(path)
    assert [name for name, count in before.items() if after.get(name, count) < count] == []


@pytest.mark.parametrize("version", VERSIONS)
def test_a_kept_export_from_sqlite_is_imported(version, db):
    for slug in ("press-parts", "depot"):
        call_command("import_org", FIXTURES / f"{version}-{slug}.zip", stdout=StringIO())
    assert contents() == EXPECTED
    with scope(Organisation.objects.get(slug="press-parts")):
        assert ComponentResult.objects.filter(component__code="PIN", mode="").get().failures == 7


@pytest.mark.postgres
def test_an_organisation_moves_from_postgresql_to_sqlite(db, tmp_path):
    call_command("import_org", FIXTURES / f"{VERSIONS[-1]}-depot.zip", stdout=StringIO())
    call_command("export_org", "depot", tmp_path / "depot.zip", stdout=StringIO())
    assert contents_after(Installation(tmp_path), ["import_org", tmp_path / "depot.zip"]) == EXPECTED


def test_a_backup_restores_the_database_the_files_and_the_key(installation, tmp_path, db, monkeypatch):
    backup, depot = tmp_path / "rocof.tar.gz", FIXTURES / f"{VERSIONS[-1]}-depot.zip"
    assert contents_after(installation, ["import_org", depot], ["backup", backup]) == EXPECTED
    (folder := tmp_path / "restored").mkdir()
    with own_database(restored := Installation(folder)):
        assert contents_after(restored, ["restore", backup]) == EXPECTED
    assert [path.read_bytes() for path in folder.glob("data/uploads/*/attachments/*")] == [b"report"]
    assert (folder / "data/secret-key").read_text() == (tmp_path / "data/secret-key").read_text()

    with pytest.raises(CommandError, match="not empty"):
        call_command("restore", backup)
    monkeypatch.setattr(connection.introspection, "table_names", list)
    backup.write_bytes(backup.read_bytes()[:-6])
    with pytest.raises(CommandError, match="not a whole Rocof backup"):
        call_command("restore", backup)
