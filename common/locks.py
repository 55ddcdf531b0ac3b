"""Named locks across processes, which the holder's death releases."""

import fcntl
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import Error, OperationalError, connection

# A host that loses power closes no connection. By default the server would keep its locks for over two hours.
_KEEPALIVE = "set_config('tcp_keepalives_idle', '60', false), set_config('tcp_keepalives_interval', '10', false)"


@contextmanager
def exclusive(name: str, *, wait: bool = True) -> Iterator[bool]:
    """Hold the lock `name`; with `wait=False`, yield False if another process has it. Take it outside transactions."""
    with (_advisory_lock if connection.vendor == "postgresql" else _file_lock)(_key(name), wait) as held:
        yield held


def lock_until_commit(name: str) -> None:
    """Inside a transaction. On SQLite there is nothing to do: its transactions take turns anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_key(name)])


def _key(name: str) -> int:
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big", signed=True)


@contextmanager
def _advisory_lock(key: int, wait: bool) -> Iterator[bool]:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {'pg_advisory_lock' if wait else 'pg_try_advisory_lock'}(%s), {_KEEPALIVE}", [key])
        held = wait or cursor.fetchone()[0]
    if not held:
        yield False
        return
    session = connection.connection

    def fence(execute: Callable[..., Any], *arguments: Any) -> Any:
        # Django replaces a broken connection quietly, and by then another process may hold the lock.
        if connection.connection is not session:
            raise OperationalError("The connection that held a lock was lost.")
        return execute(*arguments)

    try:
        with connection.execute_wrapper(fence):
            yield True
    finally:
        if connection.connection is session:
            with suppress(Error), connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [key])


@contextmanager
def _file_lock(key: int, wait: bool) -> Iterator[bool]:
    folder = settings.DATA_DIR / "locks"
    folder.mkdir(exist_ok=True)
    path = folder / f"{key:x}"
    while True:
        with path.open("w") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            except BlockingIOError:
                break
            # The last holder deletes the file: a lock on a deleted file keeps nobody out.
            if _is_same_file(file.fileno(), path):
                try:
                    yield True
                finally:
                    path.unlink(missing_ok=True)
                return
    yield False


def _is_same_file(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False
