"""New ids for an import. Each table gets a block of its own and keeps its order, so no id needs to be remembered.

Links and printed labels hold ids. So a table keeps its own where they are free, and otherwise gets ids that all lie
beyond them: an old label must never open a neighbour.
"""

import time
from collections.abc import Mapping

from django.db import OperationalError, connection, transaction
from psycopg.errors import LockNotAvailable

from tenants.models.organisations import Organisation, User
from tenants.transfer import TransferError
from tenants.transfer.accounts import Accounts
from tenants.transfer.rules import Model, tables

_LARGEST_ID = 2**40


class Blocks:
    """Reserves the ids that `spans` need. Do it outside the import's transaction, which would hold up other writers."""

    def __init__(self, spans: Mapping[str, list[int]]) -> None:
        self.moves: dict[Model, tuple[range, int]] = {}
        for label, (first, last) in spans.items():
            if not -_LARGEST_ID < first <= last < _LARGEST_ID:
                raise TransferError(f"The export is damaged: the ids of {label} run from {first} to {last}.")
            if table := tables().get(label):
                span = range(first, last + 1)
                self.moves[table.model] = span, _reserve(table.model._meta.db_table, span) - first

    @property
    def keep_ids(self) -> bool:
        return not any(step for _span, step in self.moves.values())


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


def _reserve(table: str, span: range) -> int:
    while True:
        try:
            with transaction.atomic():
                return (_advance_sequence if connection.vendor == "postgresql" else _advance_sqlite)(table, span)
        except OperationalError as error:
            if not isinstance(error.__cause__, LockNotAvailable):
                raise
            time.sleep(1)


def _start(span: range, first_free: int) -> int:
    return span.start if first_free <= span.start else max(first_free, span.stop)


def _advance_sequence(table: str, span: range) -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id'), set_config('lock_timeout', '200ms', true)", [table])
        sequence = cursor.fetchone()[0]
        # This changes nothing, but keeps others from drawing an id between the two calls below.
        cursor.execute(f"ALTER SEQUENCE {sequence} INCREMENT BY 1")
        cursor.execute("SELECT nextval(%s)", [sequence])
        start = _start(span, cursor.fetchone()[0])
        cursor.execute("SELECT setval(%s, %s)", [sequence, start + len(span) - 1])
        return start


def _advance_sqlite(table: str, span: range) -> int:
    with connection.cursor() as cursor:
        cursor.execute("SELECT COALESCE(MAX(seq), 0) FROM sqlite_sequence WHERE name = %s", [table])
        start = _start(span, cursor.fetchone()[0] + 1)
        cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
        cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [table, start + len(span) - 1])
        return start
