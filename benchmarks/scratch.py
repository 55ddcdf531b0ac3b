"""What the benchmarks share: a scratch database, a stopwatch, and the table that they print.

The database is a temporary SQLite file, or with DATABASE_URL a new database on that server, dropped afterwards.
Connect as a plain role that may create databases: a superuser skips row-level security, and is refused.
"""

import argparse
import multiprocessing
import os
import platform
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))


@contextmanager
def scratch_database(*, template: str = "", keep_as: str = "") -> Iterator[Path]:
    """Sets Django up on a new, migrated database, and gives the data folder. Child processes inherit both.

    On PostgreSQL, `template` names a database to copy, and `keep_as` a name under which this one is left standing.
    """
    server = os.environ.get("DATABASE_URL")
    if (template or keep_as) and not server:
        sys.exit("Only a PostgreSQL database can be kept or copied: set DATABASE_URL.")
    name = keep_as or f"rocof_benchmark_{os.getpid()}"
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(CMMS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="cmms.settings")
        if server:
            _on_server(server, f'CREATE DATABASE "{name}"' + (f' TEMPLATE "{template}"' if template else ""))
            os.environ["DATABASE_URL"] = urlsplit(server)._replace(path=f"/{name}").geturl()
        try:
            django.setup()
            from django.core.management import call_command

            call_command("migrate", verbosity=0, skip_checks=True)
            yield Path(folder)
        finally:
            django.db.connections.close_all()
            if server:
                os.environ["DATABASE_URL"] = server
                if not keep_as:
                    _on_server(server, f'DROP DATABASE "{name}" WITH (FORCE)')


def _on_server(url: str, statement: str) -> None:
    import psycopg

    with psycopg.connect(url, autocommit=True) as server:
        if server.execute("SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = user").fetchone() == (True,):
            sys.exit("This role is exempt from row-level security. Connect as a plain role with CREATEDB.")
        server.execute(statement)


def settle() -> None:
    """Bring the planner's statistics up to date, as autovacuum would have on a database in use."""
    from django.db import connection

    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")


@dataclass
class Timing:
    seconds: float = 0
    cpu: float = 0


@contextmanager
def stopwatch() -> Iterator[Timing]:
    """`cpu` is this process's alone, so without a database server's."""
    timing, start, cpu = Timing(), time.perf_counter(), time.process_time()
    yield timing
    timing.seconds, timing.cpu = time.perf_counter() - start, time.process_time() - cpu


def database_name() -> str:
    from django.db import connection

    return f"{connection.display_name} {'.'.join(map(str, connection.get_database_version()))}"


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]], database: str = "") -> None:
    """As Markdown, with a line on what it was measured on."""
    print()
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(str(cell) for cell in row) + " |")
    print(f"\n{_conditions(database)}", flush=True)


def _conditions(database: str) -> str:
    parts = [f"{os.cpu_count()} cores", f"Python {platform.python_version()}"]
    parts += [database] if database else []
    used, stolen = (now - then for now, then in zip(_cpu_ticks(), _TICKS_AT_START, strict=True))
    steal = f"; the host withheld {stolen / (used + stolen):.0%} of the CPU time asked for" if stolen else ""
    return f"{', '.join(parts)}; load average {os.getloadavg()[1]:.1f}{steal}."


def _cpu_ticks() -> tuple[int, int]:
    """Used by the whole machine, and stolen from it if it is a virtual one. Linux alone tells."""
    if not (stat := Path("/proc/stat")).exists():
        return 0, 0
    user, nice, system, _idle, _waiting, irq, softirq, steal = map(int, stat.read_text().split()[1:9])
    return user + nice + system + irq + softirq, steal


_TICKS_AT_START = _cpu_ticks()


def peak_megabytes() -> float:
    """Of this process, on Linux. `getrusage` would give its parent's, were that higher."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) / 1024 for line in lines if line.startswith("VmHWM"))


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call it in a new process, whose memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


@contextmanager
def in_organisation(slug: str = "big") -> Iterator[None]:
    """As a worker is when it has started: with all its code loaded."""
    django.setup()
    from tenants.jobs import kinds
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope

    kinds()
    with scope(Organisation.objects.get(slug=slug)):
        yield


def parser_for(description: str | None, *, template: bool = False) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=float, default=1.0, help="0.1 is a tenth of the data")
    if template:
        parser.add_argument("--template", default="", help="copy this database, made by synthetic.py")
    return parser
