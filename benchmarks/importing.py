"""Imports the synthetic failures from a CSV file, beside the bare driver's bulk insert of them into the same table.

python benchmarks/importing.py [--size 0.1]

The driver gets ready-made rows, and uses COPY (with row-level security off, which refuses it) or executemany. Both
start from an empty table with all its indexes and foreign keys, and both times include the commit.
"""

import sys
from hashlib import blake2b
from pathlib import Path

import pandas as pd
from scratch import (
    apart,
    database_name,
    in_organisation,
    parser_for,
    peak_megabytes,
    print_table,
    scratch_database,
    settle,
    stopwatch,
    verdict,
)
from synthetic import build

TABLE = "workorders_failure"
SHARED = ["time", "reference", "mode", "description", "downtime_hours", "waiting_hours"]


def write_file(failures: pd.DataFrame, folder: Path) -> Path:
    named = failures[SHARED].assign(asset=failures["asset_code"], failure_code=failures["code"])
    named.to_csv(folder / "failures.csv", index=False)
    return folder / "failures.csv"


def bare_insert(organisation_id: int, failures: pd.DataFrame) -> float:
    """Leaves the table empty again."""
    from django.db import connection, transaction

    now = str(failures["time"].max())
    table = failures[SHARED].assign(
        time=failures["time"].astype(str),
        asset_id=failures["asset"],
        component_id=failures["component"].astype("Int64").astype(object).where(failures["component"].notna(), None),
        failure_code_id=failures["failure_code"],
        key=[f"{blake2b(each.encode(), digest_size=16).hexdigest()}-1" for each in failures["reference"]],
        **{"organisation_id": organisation_id, "created_at": now, "updated_at": now, "custom": "{}"},
        **dict.fromkeys(["cause", "void_reason"], ""),
        **dict.fromkeys(["is_open", "stopped_service", "needed_rescue", "cancelled_service"], False),
    )
    rows, names = list(zip(*(table[name].tolist() for name in table), strict=True)), ", ".join(table.columns)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"ALTER TABLE {TABLE} NO FORCE ROW LEVEL SECURITY")
            with (
                stopwatch() as timing,
                transaction.atomic(),
                cursor.cursor.copy(f"COPY {TABLE} ({names}) FROM STDIN") as copy,
            ):
                for row in rows:
                    copy.write_row(row)
            cursor.execute(f"TRUNCATE {TABLE} CASCADE")
            cursor.execute(f"ALTER TABLE {TABLE} FORCE ROW LEVEL SECURITY")
        else:
            marks = ", ".join("?" * len(table.columns))
            with stopwatch() as timing, transaction.atomic():
                connection.connection.executemany(f"INSERT INTO {TABLE} ({names}) VALUES ({marks})", rows)
            with connection.constraint_checks_disabled():
                cursor.execute(f"DELETE FROM {TABLE}")
    return timing.seconds


def import_file(path: Path, count: int, downtime: float) -> tuple[float, float]:
    """Seconds and megabytes."""
    with in_organisation():
        from django.db.models import Count, Sum

        from imports.services.importing import import_files
        from workorders.models.failures import Failure

        with stopwatch() as timing:
            (run,) = import_files([path])
        stored = Failure.objects.aggregate(count=Count("pk"), downtime=Sum("downtime_hours"))
        if stored["count"] != count or abs(stored["downtime"] / downtime - 1) > 1e-9:
            sys.exit(f"The import stored {stored}: {run.error or list(run.messages())[:3]}")
        return timing.seconds, peak_megabytes()


def prepare(size: float) -> tuple[int, pd.DataFrame]:
    organisation, failures = build(size=size, failures=False)
    settle()
    return organisation.pk, failures


def timed_import(failures: pd.DataFrame, folder: Path) -> tuple[float, float]:
    return apart(import_file, write_file(failures, folder), len(failures), failures["downtime_hours"].sum())


def main() -> None:
    options = parser_for(__doc__).parse_args()
    with scratch_database() as folder:
        organisation_id, failures = prepare(options.size)
        bare, (seconds, memory) = bare_insert(organisation_id, failures), timed_import(failures, folder)
        rate = len(failures) / seconds
        rows = [
            [f"Bare driver inserts {len(failures):,} failures", f"{bare:.1f} s", "", ""],
            ["Import from CSV", f"{seconds:.1f} s", "", ""],
            ["… against the driver", f"{seconds / bare:.1f} ×", "4 ×", verdict(seconds <= 4 * bare)],
            ["… rows a second", f"{rate:,.0f}", "10,000", verdict(rate >= 10_000)],
            ["… peak memory", f"{memory:.0f} MB", "1 GB", verdict(memory < 1000)],
        ]
        print_table(["Import", "Measured", "Target", ""], rows, database_name())


if __name__ == "__main__":
    main()
