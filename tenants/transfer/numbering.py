"""New ids for an import. Each table gets a block of its own and keeps its order, so no id needs to be remembered."""

import time
from collections.abc import Mapping

from django.db import OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

from tenants.models.organisations import Organisation, User
from tenants.transfer import TransferError
from tenants.transfer.accounts import Accounts
from tenants.transfer.rules import Model, tables

_LARGEST_BLOCK = 2**40


class Blocks:
    """Reserves the ids that `spans` need. Do it outside the import's transaction, which would hold up other writers."""

    def __init__(self, spans: Mapping[str, list[int]]) -> None:
        self.moves: dict[Model, tuple[range, int]] = {}
        for label, (first, last) in spans.items():
            if not 0 <= last - first < _LARGEST_BLOCK:
                raise TransferError(f"The export is damaged: the ids of {label} run from {first} to {last}.")
            if table := tables().get(label):
                start = _reserve(table.model._meta.db_table, last - first + 1)
                self.moves[table.model] = range(first, last + 1), start - first


class NewIds:
    def __init__(self, organisation: Organisation, blocks: Blocks, accounts: Accounts) -> None:
        self.slug, self.usernames = organisation.slug, accounts.usernames
        self._organisation, self._moves, self._users = organisation.pk, blocks.moves, accounts.ids

    def __call__(self, model: Model, pk: int) -> int:
        if model is Organisation:
            return self._organisation
        if model is User and pk in self._users:
            return self._users[pk]
        span, step = self._moves.get(model, (range(0), 0))
        # Or a damaged file could point at another organisation's rows.
        if pk not in span:
            raise TransferError(f"The export is damaged: it names {model._meta.label_lower} {pk}, and has none such.")
        return pk + step


def _reserve(table: str, size: int) -> int:
    while True:
        try:
            with transaction.atomic():
                return (_advance_sequence if connection.vendor == "postgresql" else _advance_sqlite)(table, size)
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable):
                raise
            time.sleep(1)


def _advance_sequence(table: str, size: int) -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id'), set_config('lock_timeout', '200ms', true)", [table])
        sequence = cursor.fetchone()[0]
        # This changes nothing, but keeps others from drawing an id between the two calls below.
        cursor.execute(f"ALTER SEQUENCE {sequence} INCREMENT BY 1")
        cursor.execute("SELECT setval(%s, nextval(%s) + %s)", [sequence, sequence, size - 1])
        return cursor.fetchone()[0] - size + 1


def _advance_sqlite(table: str, size: int) -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT COALESCE(MAX(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        (last,) = cursor.fetchone()
        cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
        cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, last + size])
        return last + 1
