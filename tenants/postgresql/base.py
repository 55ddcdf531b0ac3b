"""Django's PostgreSQL backend, telling the server which organisation is in scope before each use."""

from collections.abc import Callable
from typing import Any

from django.db.backends.postgresql import base
from psycopg.pq import TransactionStatus

from tenants.postgresql import database_scope


class DatabaseWrapper(base.DatabaseWrapper):
    # What the server was last told; None when that is not known.
    _told: str | None = None

    def tell_scope(self) -> None:
        wanted = database_scope.get()
        if wanted == self._told or self.connection is None:
            return
        if self.connection.info.transaction_status in (TransactionStatus.IDLE, TransactionStatus.INTRANS):
            self._told = None
            self.connection.execute("SELECT set_config('rocof.scope', %s, false)", [wanted])
            self._told = wanted

    def create_cursor(self, name: str | None = None) -> Any:
        self.tell_scope()
        return super().create_cursor(name)

    def get_new_connection(self, conn_params: Any) -> Any:
        self._told = None
        return super().get_new_connection(conn_params)

    def init_connection_state(self) -> None:
        super().init_connection_state()
        # Compiling a query takes longer than any page should, and the policies make plans look dear enough for it.
        self.connection.execute("SET jit = off")

    # A rollback also undoes a setting, and a commit that fails is a rollback.
    def commit(self) -> None:
        self._ending(super().commit)

    def rollback(self) -> None:
        self._ending(super().rollback)

    def savepoint_rollback(self, sid: str) -> None:
        self._ending(super().savepoint_rollback, sid)

    def _ending(self, end: Callable[..., None], *arguments: Any) -> None:
        try:
            end(*arguments)
        finally:
            self._told = None
