"""Imports and analyses a large synthetic state log, beside the bare driver's time for its rows.

python benchmarks/states.py [--size 0.1] [--alarms]
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scratch import database_name, parser_for, print_table, scratch_database, stopwatch

TURBINES, STATES = 50, 14


def make_log(rows: int, alarms: bool) -> pd.DataFrame:
    """Nearly every time is different, which is the slowest case for the reader."""
    random = np.random.default_rng(1)
    start = np.datetime64("2020-01-01T00:00:00") + np.cumsum(random.integers(1, 60, rows)).astype("timedelta64[s]")
    state = np.where(random.random(rows) < 0.5, 0, random.integers(1, STATES, rows))
    log = pd.DataFrame({"asset": random.integers(1, TURBINES + 1, rows), "time": start, "state": state})
    if alarms:
        log["end"] = start + random.integers(1, 3000, rows).astype("timedelta64[s]")
    return log.assign(**{"class": np.select([state < 3, state < 6], ["up", "degraded"], "down")})


def bare_insert(log: pd.DataFrame) -> float:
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
        with stopwatch() as timing, transaction.atomic():
            if connection.vendor == "postgresql":
                with cursor.cursor.copy("COPY bare FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                connection.connection.executemany("INSERT INTO bare VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    return timing.seconds


def run(log: pd.DataFrame, folder: Path) -> None:
    from cmms.provisioning import create_organisation
    from imports.services.importing import import_files
    from reliability.history.states import load_states
    from reliability.operations.states import state_report
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope

    log.to_csv(folder / "log.csv", index=False)
    bare = bare_insert(log)
    organisation = Organisation(slug="benchmark", name="Benchmark")
    create_organisation(organisation)
    with scope(organisation):
        with stopwatch() as importing:
            (done,) = import_files([folder / "log.csv"], create_assets=True)
        with stopwatch() as analysis:
            report = state_report(load_states())
    if done.error or done.created != len(log) or report is None:
        sys.exit(f"The import failed: {done.error or list(done.messages())[:3]}")
    if "end" not in log:
        lasted = -log.groupby("asset")["time"].diff(-1).dt.total_seconds()
        expected = lasted[log["class"] == "up"].sum() / lasted.sum()
        if abs(report.availability - expected) > 1e-9:
            sys.exit(f"The availability is {report.availability}, and should be {expected}.")
    times = {"Bare driver inserts them": bare, "Import from CSV": importing.seconds, "Analysis": analysis.seconds}
    rows = [[step, f"{seconds:.1f} s", f"{seconds / bare:.1f} ×"] for step, seconds in times.items()]
    print_table([f"{len(log):,} rows of a state log", "Measured", "Against the driver"], rows, database_name())


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--alarms", action="store_true", help="overlapping alarms instead of state changes")
    options = parser.parse_args()
    with scratch_database() as folder:
        run(make_log(round(options.size * 1_000_000), options.alarms), folder)


if __name__ == "__main__":
    main()
