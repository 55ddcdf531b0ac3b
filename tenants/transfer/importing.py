"""Makes a new organisation from an export, whole or not at all."""

import json
import re
import shutil
import zlib
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connections, models, transaction

from tenants.models.base import Scoped
from tenants.models.organisations import Organisation
from tenants.scoping import current_organisation, everywhere, scope
from tenants.transfer import FORMAT, TransferError
from tenants.transfer.accounts import Accounts
from tenants.transfer.deleting import remove_files
from tenants.transfer.numbering import Blocks, NewIds
from tenants.transfer.rules import Row, Table, tables

_ROWS_AT_ONCE = 1000
_STORED_NAME = re.compile(r"\d+((?:/\w[\w.-]*)+)")
# SQLite keeps the character zero in a text, and PostgreSQL cannot.
_ZERO = re.compile(rb"(?<!\\)((?:\\\\)*)\\u0000")
_DAMAGE = (BadZipFile, EOFError, zlib.error, AttributeError, LookupError, TypeError, ValueError)


def import_organisation(
    source: Path, slug: str | None, accounts: Accounts, finish: Callable[[], None]
) -> tuple[Organisation, list[str]]:
    """Gives the organisation and notes for the operator. `finish` runs in its scope, in the same transaction."""
    try:
        with ZipFile(source) as archive:
            return _Import(archive, accounts).run(slug, finish)
    except (*_DAMAGE, IntegrityError) as error:
        raise TransferError(f"{source} is not a whole export of an organisation: {error}") from error


class _Import:
    def __init__(self, archive: ZipFile, accounts: Accounts) -> None:
        self.archive, self.accounts = archive, accounts
        self.manifest = json.loads(archive.read("manifest.json"))
        self.notes: list[str] = []
        self.files: set[str] = set()

    def run(self, slug: str | None, finish: Callable[[], None]) -> tuple[Organisation, list[str]]:
        if self.manifest["format"] > FORMAT:
            raise _too_new(f"the format {self.manifest['format']}")
        counts = self.manifest["rows"]
        if unknown := [label for label, count in counts.items() if count and label not in tables()]:
            raise _too_new(f"the table {unknown[0]}")
        details = self.manifest["organisation"]
        if unknown := sorted(details.keys() - {field.name for field in Organisation._meta.concrete_fields}):
            raise _too_new(f"the setting {unknown[0]}")
        organisation = Organisation(**details | {"id": None, "slug": slug or details["slug"]})
        if Organisation.objects.filter(slug=organisation.slug).exists():
            raise TransferError(f"There is an organisation “{organisation.slug}” already. Choose another with --slug.")
        organisation.full_clean()
        blocks = Blocks(self.manifest["ids"])
        if not blocks.keep_ids or organisation.slug != details["slug"]:
            self.notes.append("Its records have other addresses here than they had. Print the QR labels again.")
        with transaction.atomic():
            self.accounts.settle(json.loads(self.archive.read("users.json")))
            organisation.save()
            Organisation.objects.filter(pk=organisation.pk).update(created_at=details["created_at"])
            ids = NewIds(organisation, blocks, self.accounts)
            with scope(organisation):
                for label, table in tables().items():
                    if table.is_carried and counts.get(label):
                        self._load(table, ids)
                connections["default"].check_constraints([table.model._meta.db_table for table in tables().values()])
                finish()
                try:
                    self._copy_files()
                except BaseException:
                    remove_files(organisation.pk)
                    raise
        return organisation, [*self.accounts.notes, *self.notes]

    def _load(self, table: Table, ids: NewIds) -> None:
        connection, fields = connections["default"], table.fields
        own = [current_organisation().pk] if issubclass(table.model, Scoped) else []
        columns = [*(field.column for field in fields), *["organisation_id"] * len(own)]
        names, marks = ", ".join(map(connection.ops.quote_name, columns)), ", ".join(["%s"] * len(columns))
        # Not `bulk_create`, which would set every `updated_at` to now.
        insert = f"INSERT INTO {connection.ops.quote_name(table.model._meta.db_table)} ({names}) VALUES ({marks})"
        rows: Iterator[Row] = (table.renumbered(row, ids) for row in self._read(table))
        rows = self._not_in_use(table, rows) if table.is_credential else rows
        try:
            while batch := list(islice(rows, _ROWS_AT_ONCE)):
                values = [[*(self._stored(field, row, connection) for field in fields), *own] for row in batch]
                with connection.cursor() as cursor:
                    cursor.executemany(insert, values)
        except (DataError, IntegrityError, ValidationError) as error:
            raise TransferError(f"A row of {table.label} does not fit this database: {error}") from error

    def _read(self, table: Table) -> Iterator[Row]:
        known, count = {field.name for field in table.fields}, 0
        with self.archive.open(f"tables/{table.label}.jsonl") as lines:
            for line in lines:
                row = json.loads(_ZERO.sub(rb"\1\\ufffd", line) if b"\\u0000" in line else line)
                if unknown := row.keys() - known:
                    raise _too_new(f"the column {table.label}.{min(unknown)}")
                count += 1
                yield row
        if count != (expected := self.manifest["rows"][table.label]):
            raise TransferError(f"The export is damaged: {table.label} has {count} rows of {expected}.")

    def _not_in_use(self, table: Table, rows: Iterator[Row]) -> Iterator[Row]:
        for row in rows:
            with everywhere():
                is_taken = table.model._base_manager.filter(digest=row["digest"]).exists()
            if not is_taken:
                yield row
            elif (note := f"The {table.model._meta.verbose_name_plural} stay with the original.") not in self.notes:
                self.notes.append(note)

    def _stored(self, field: Any, row: Row, connection: Any) -> Any:
        if field.name not in row:  # The column is newer than the export.
            return field.get_db_prep_save(field.pre_save(field.model(), add=True), connection)
        value = row[field.name]
        if isinstance(field, models.FileField):
            self.files.add(value)
            return value and _moved(value)
        return field.get_db_prep_save(None if value is None else field.to_python(value), connection)

    def _copy_files(self) -> None:
        missing = set(self.manifest["missing_files"])
        for name in sorted(filter(None, self.files - missing)):
            target = settings.MEDIA_ROOT / _moved(name)
            target.parent.mkdir(parents=True, exist_ok=True)
            with self.archive.open(f"files/{name}") as file, target.open("wb") as output:
                shutil.copyfileobj(file, output)
        self.notes += [f"The file {name} was missing when the export was made." for name in sorted(missing)]


def _moved(name: str) -> str:
    if not (match := _STORED_NAME.fullmatch(name)):
        raise TransferError(f"The export is damaged: {name!r} is not the name of a stored file.")
    return f"{current_organisation().pk}{match[1]}"


def _too_new(what: str) -> TransferError:
    return TransferError(f"This version does not know {what}. Upgrade Rocof to the version that made the export.")
