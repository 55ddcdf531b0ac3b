"""A whole installation in one tar file: the database, the uploaded files and the secret key."""

import gzip
import json
import os
import shutil
import sqlite3
import subprocess
import tarfile
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

FORMAT = 1


class BackupError(Exception):
    pass


def back_up(target: Path) -> None:
    """Safe while the product runs. The database goes first, so every file that it names exists by then."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        folder = Path(scratch)
        if connection.vendor == "postgresql":
            _postgres("pg_dump", "--format=custom", "--enable-row-security", f"--file={folder / 'database'}")
        else:
            connection.ensure_connection()
            with closing(sqlite3.connect(folder / "database")) as copy:
                connection.connection.backup(copy)
        manifest = {"format": FORMAT, "database": connection.vendor, "time": timezone.now().isoformat()}
        (folder / "manifest.json").write_text(json.dumps(manifest))
        draft = folder / "backup"
        draft.touch(mode=0o600)
        with tarfile.open(draft, "w:gz", compresslevel=3, dereference=True) as archive:
            for path in (folder / "manifest.json", folder / "database"):
                archive.add(path, path.name)
            for path in (_key_file(), *_uploads()):
                # The key may come from the environment, and a user may delete an upload meanwhile.
                with suppress(FileNotFoundError):
                    archive.add(path, str(path.relative_to(settings.DATA_DIR)))
        draft.replace(target)


def restore(source: Path) -> None:
    """Only into an installation with no tables, so that nothing can be overwritten."""
    if connection.introspection.table_names():
        raise BackupError("The database is not empty. Restore into a new CMMS_DATA_DIR, or a new database.")
    with tempfile.TemporaryDirectory(dir=settings.DATA_DIR) as scratch:
        folder = Path(scratch)
        manifest = _unpack(source, folder)
        if manifest.get("format") != FORMAT:
            raise BackupError("This backup was made by a newer version of Rocof.")
        if manifest.get("database") != connection.vendor:
            raise BackupError(
                f"This is a backup of {manifest.get('database')}, and the database here is {connection.vendor}. "
                "To move between them, use export_org and import_org."
            )
        # The database goes last: until it is there, a restore that was cut short can simply be run again.
        if (uploads := folder / settings.MEDIA_ROOT.name).exists():
            shutil.copytree(uploads, settings.MEDIA_ROOT, dirs_exist_ok=True, copy_function=shutil.move)
        if (key := folder / _key_file().name).exists():
            key.chmod(0o600)
            key.replace(_key_file())
        if connection.vendor == "postgresql":
            _postgres("pg_restore", "--no-owner", "--no-acl", "--single-transaction", str(folder / "database"))
        else:
            with closing(sqlite3.connect(folder / "database")) as copy:
                copy.backup(connection.connection)


def _uploads() -> Iterator[Path]:
    for folder, _folders, names in os.walk(settings.MEDIA_ROOT, onerror=_unless_gone, followlinks=True):
        yield from (Path(folder, name) for name in names)


def _unless_gone(error: OSError) -> None:
    if not isinstance(error, FileNotFoundError):
        raise error


def _key_file() -> Path:
    return settings.DATA_DIR / "secret-key"


def _unpack(source: Path, folder: Path) -> dict[str, object]:
    try:
        with gzip.open(source) as stream, tarfile.open(fileobj=stream, mode="r|") as archive:
            for member in archive:
                target = (folder / member.name).resolve()
                if (
                    member.isfile()
                    and target.is_relative_to(folder.resolve())
                    and (data := archive.extractfile(member))
                ):
                    target.parent.mkdir(parents=True, exist_ok=True)
                    with target.open("wb") as file:
                        shutil.copyfileobj(data, file)
            # The checksum comes after the last file, where tar stops reading.
            stream.read()
        (folder / "database").stat()
        return json.loads((folder / "manifest.json").read_text())
    except (tarfile.TarError, EOFError, OSError, ValueError, zlib.error) as error:
        raise BackupError(f"{source} is not a whole Rocof backup: {error}") from error


def _postgres(program: str, *arguments: str) -> None:
    if not shutil.which(program):
        raise BackupError(f"{program} is not installed; it comes with the PostgreSQL client.")
    database = connection.settings_dict
    given = {f"PG{name}": database[name] for name in ("HOST", "PORT", "USER", "PASSWORD")}
    given |= {f"PG{name.upper()}": value for name, value in database["OPTIONS"].items() if name.startswith("ssl")}
    environment = os.environ | {name: str(value) for name, value in given.items() if value}
    environment["PGOPTIONS"] = "-c rocof.scope=*"
    command = [program, f"--dbname={database['NAME']}", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise BackupError(done.stderr.strip())
