"""Imports and analyses a large synthetic state log in a scratch database, beside the bare driver's time for its rows.

python benchmarks/states.py [--rows 1000000] [--alarms]

The database is a temporary SQLite file, or with DATABASE_URL a new database on that server, dropped afterwards.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
import numpy as np
import pandas as pd

TURBINES, STATES = 50, 14
seconds: dict[str, float] = {}


@contextmanager
def timed(step: str) -> Iterator[None]:
    start, cpu = time.perf_counter(), time.process_time()
    yield
    seconds[step] = time.perf_counter() - start
    print(f"{step:<22}{seconds[step]:6.1f} s   ({time.process_time() - cpu:.1f} s of this process's CPU)", flush=True)


def make_log(rows: int, alarms: bool) -> pd.DataFrame:
    """Nearly every time is different, which is the slowest case for the reader."""
    random = np.random.default_rng(1)
    start = np.datetime64("2020-01-01T00:00:00") + np.cumsum(random.integers(1, 60, rows)).astype("timedelta64[s]")
    state = np.where(random.random(rows) < 0.5, 0, random.integers(1, STATES, rows))
    log = pd.DataFrame({"asset": random.integers(1, TURBINES + 1, rows), "time": start, "state": state})
    if alarms:
        log["end"] = start + random.integers(1, 3000, rows).astype("timedelta64[s]")
    return log.assign(**{"class": np.select([state < 3, state < 6], ["up", "degraded"], "down")})


def bare_insert(log: pd.DataFrame) -> None:
    """Ready-made rows into a table with the same columns and indexes, but no foreign keys or row security."""
    from django.db import connection, transaction

    ends = log["end"].astype(str).tolist() if "end" in log else [None] * len(log)
    columns = (log["asset"].tolist(), log["state"].tolist(), log["time"].astype(str).tolist(), ends)
    rows = [(number, 1, *cells, False) for number, cells in enumerate(zip(*columns, strict=True))]
    with connection.cursor() as cursor:
        cursor.execute(
            "CREATE TABLE bare (id integer PRIMARY KEY, organisation bigint, asset bigint, state bigint, "
            "began timestamptz, ended timestamptz, is_alarm boolean)"
        )
        cursor.execute("CREATE INDEX bare_organisation ON bare (organisation)")
        cursor.execute("CREATE INDEX bare_asset ON bare (asset, began)")
        with timed("bare driver"), transaction.atomic():
            if connection.vendor == "postgresql":
                with cursor.cursor.copy("COPY bare FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                connection.connection.executemany("INSERT INTO bare VALUES (?, ?, ?, ?, ?, ?, ?)", rows)


def run(log: pd.DataFrame, folder: Path) -> None:
    from cmms.provisioning import create_organisation
    from imports.services.importing import import_files
    from reliability.history.states import load_states
    from reliability.operations.states import state_report
    from tenants import bulk
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope

    log.to_csv(folder / "log.csv", index=False)
    bare_insert(log)
    organisation = Organisation(slug="benchmark", name="Benchmark")
    create_organisation(organisation)
    bulk.insert = timed("  of it, bulk.insert")(bulk.insert)
    with scope(organisation):
        with timed("import"):
            (done,) = import_files([folder / "log.csv"], create_assets=True)
        with timed("analysis"):
            report = state_report(load_states())
    if done.error or done.created != len(log) or report is None:
        sys.exit(f"The import failed: {done.error or list(done.messages())[:3]}")
    if "end" not in log:
        lasted = -log.groupby("asset")["time"].diff(-1).dt.total_seconds()
        expected = lasted[log["class"] == "up"].sum() / lasted.sum()
        if abs(report.availability - expected) > 1e-9:
            sys.exit(f"The availability is {report.availability}, and should be {expected}.")
    whole, bare = seconds["import"] + seconds["analysis"], seconds["bare driver"]
    print(f"{len(log):,} rows, availability {report.availability:.5f}: {whole:.1f} s, {whole / bare:.1f} × the driver")
    print(f"bulk.insert: {seconds['  of it, bulk.insert'] / bare:.1f} × the driver")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--alarms", action="store_true", help="overlapping alarms instead of state changes")
    options = parser.parse_args()
    sys.path.insert(0, str(Path(__file__).parents[1]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(CMMS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="cmms.settings")
        django.setup()
        from django.db import connection

        name = f"{folder}/scratch.sqlite3" if connection.vendor == "sqlite" else f"rocof_benchmark_{os.getpid()}"
        connection.settings_dict["TEST"]["NAME"] = name
        original = connection.settings_dict["NAME"]
        connection.creation.create_test_db(verbosity=0, serialize=False)
        try:
            run(make_log(options.rows, options.alarms), Path(folder))
        finally:
            connection.creation.destroy_test_db(original, verbosity=0)


if __name__ == "__main__":
    main()
