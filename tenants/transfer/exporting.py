"""Writes the organisation in scope as a zip file: a manifest, a file of JSON lines for each table, and the uploads."""

import json
import shutil
import tempfile
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files.storage import default_storage
from django.db import connection, models, transaction
from django.utils import timezone
from django.utils.duration import duration_iso_string

from tenants.models.organisations import Organisation, User
from tenants.scoping import current_organisation
from tenants.transfer import FORMAT
from tenants.transfer.accounts import describe_accounts
from tenants.transfer.rules import Model, Table, tables


class _Survey:
    """Renumbers nothing. It notes which ids are named, also those of records that are gone."""

    def __init__(self, slug: str) -> None:
        self.slug = slug
        self.usernames: dict[str, str] = {}
        self.users: set[int] = set()
        self.spans: dict[str, list[int]] = {}

    def __call__(self, model: Model, pk: int) -> int:
        if model is User:
            self.users.add(pk)
        elif model is not Organisation:
            span = self.spans.setdefault(model._meta.label_lower, [pk, pk])
            span[:] = min(span[0], pk), max(span[1], pk)
        return pk


def export_organisation(
    target: Path, *, with_secrets: bool, progress: Callable[[float], None] = lambda done: None
) -> dict[str, Any]:
    """Gives the manifest. Others may go on writing meanwhile, and the file appears whole or not at all."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        draft = Path(scratch) / "export"
        draft.touch(mode=0o600)
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            manifest = _write(archive, with_secrets, progress)
        draft.replace(target)
    return manifest


def _write(archive: ZipFile, with_secrets: bool, progress: Callable[[float], None]) -> dict[str, Any]:
    wanted = [each for each in tables().values() if each.is_carried and (with_secrets or not each.is_credential)]
    survey, counts, files = _Survey(current_organisation().slug), {}, set[str]()
    with _snapshot():
        organisation = Organisation.objects.values().get(pk=current_organisation().pk)
        for done, table in enumerate(wanted):
            counts[table.label] = _write_table(archive, table, survey, files, with_secrets)
            progress(done / len(wanted))
        archive.writestr("users.json", _encode(describe_accounts(survey.users, with_secrets)))
    manifest = {
        "format": FORMAT,
        "time": timezone.now(),
        "organisation": organisation,
        "with_secrets": with_secrets,
        "rows": counts,
        "ids": survey.spans,
        "missing_files": [name for name in sorted(files) if not _write_file(archive, name)],
    }
    archive.writestr("manifest.json", _encode(manifest))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            # Not through Django's cursor, which may first tell the scope: this has to open the transaction.
            connection.connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # `atomic` would take the write lock, and keep everybody else waiting.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _write_table(archive: ZipFile, table: Table, survey: _Survey, files: set[str], with_secrets: bool) -> int:
    names = [field.name for field in table.fields]
    file_columns = [field.name for field in table.fields if isinstance(field, models.FileField)]
    count = 0
    with archive.open(f"tables/{table.label}.jsonl", "w", force_zip64=True) as output:
        for row in table.rows().order_by("pk").values(*names).iterator(2000):
            if not with_secrets:
                row |= dict.fromkeys(table.secrets, "")
            line = _encode(row)
            table.renumbered(json.loads(line) if table.hooks else row, survey)
            files.update(row[name] for name in file_columns if row[name])
            output.write(line.encode() + b"\n")
            count += 1
    return count


def _write_file(archive: ZipFile, name: str) -> bool:
    try:
        file = default_storage.open(name)
    except FileNotFoundError:
        return False
    with file, archive.open(f"files/{name}", "w", force_zip64=True) as output:
        shutil.copyfileobj(file, output)
    return True


def _as_text(value: Any) -> str:
    """As each field's `to_python` reads it back. Django's own encoder would cut times to the millisecond."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


_encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
