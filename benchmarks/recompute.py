"""A full recompute beside the bare driver's read of the same rows; then one new record, and the generator of work.

python benchmarks/recompute.py [--size 0.1] [--template NAME]

Each is timed in one process, from database to database, with the suggestions. benchmarks/workers.py spreads it.
"""

import sys
from datetime import timedelta
from statistics import median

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

# Only the columns that the statistics need.
READS = {
    "assets_asset": "id, parent_id, level, model_id, component_id, initial_age, in_service_from, observed_from, "
    "observed_until, retired_at",
    "workorders_failure": "id, asset_id, time, component_id, failure_code_id, mode, downtime_hours, waiting_hours, "
    "is_open, delay_minutes, needed_rescue, cancelled_service",
    "assets_reading": "meter_id, time, total",
}


def bare_read() -> tuple[float, int]:
    """The best of three, and the number of rows."""
    with in_organisation():
        from django.db import connection

        from tenants.scoping import current_organisation

        if connection.vendor == "sqlite":
            import sqlite3

            driver = sqlite3.connect(connection.settings_dict["NAME"])
        else:
            import psycopg

            driver = psycopg.connect(**{**connection.get_connection_params(), "context": None, "cursor_factory": None})
            driver.execute("SELECT set_config('rocof.scope', %s, false)", [str(current_organisation().pk)])
        times = []
        for _round in range(3):
            with stopwatch() as timing:
                rows = sum(len(driver.execute(f"SELECT {READS[table]} FROM {table}").fetchall()) for table in READS)
            times.append(timing.seconds)
        return min(times), rows


def full_recompute() -> tuple[float, float]:
    """Seconds and megabytes."""
    with in_organisation():
        from assets.models.tree import Asset
        from reliability.models.results import AssetResult
        from reliability.services.recompute import recompute
        from workorders.models.failures import Failure

        with stopwatch() as timing:
            run = recompute(full=True)
        results = AssetResult.objects.filter(run=run)
        at_sites = sum(results.filter(asset__level="site").values_list("failures", flat=True))
        if (results.count(), at_sites) != (Asset.objects.count(), Failure.objects.count()):
            sys.exit(f"The recompute gave {results.count()} results, whose sites count {at_sites} failures.")
        return timing.seconds, peak_megabytes()


def one_failure(level: str) -> tuple[float, int, int]:
    """The median of five, and how many assets' and components' results the last one made anew."""
    with in_organisation():
        from django.utils import timezone

        from assets.models.tree import Asset
        from reliability.models.results import AssetResult, ComponentResult
        from reliability.services.recompute import recompute
        from workorders.models.failures import Failure
        from workorders.services.failures import save_failure

        times = []
        for asset in Asset.objects.filter(level=level)[:5]:
            save_failure(Failure(asset=asset, time=timezone.now() - timedelta(hours=1)))
            with stopwatch() as timing:
                run = recompute()
            times.append(timing.seconds)
        components = ComponentResult.objects.filter(run=run, mode="").count()
        return median(times), AssetResult.objects.filter(run=run).count(), components


def generation(days_ahead: int) -> tuple[float, int]:
    with in_organisation():
        from django.utils import timezone

        from workorders.services.generation import generate_work

        with stopwatch() as timing:
            orders = generate_work(timezone.localdate() + timedelta(days=days_ahead))
        return timing.seconds, len(orders)


def main() -> None:
    options = parser_for(__doc__, template=True).parse_args()
    with scratch_database(template=options.template):
        if not options.template:
            build(size=options.size)
            settle()
            # The run that is timed overwrites results, as every run but an organisation's first does.
            apart(full_recompute)
        settle()
        (read, count), (seconds, memory) = apart(bare_read), apart(full_recompute)
        ratio = seconds / read
        rows = [
            [f"Bare driver reads {count:,} rows", f"{read:.1f} s", "", ""],
            ["Full recompute", f"{seconds:.1f} s", "30 s", verdict(seconds <= 30)],
            ["… against the read", f"{ratio:.1f} ×", "10 ×", verdict(ratio <= 10)],
            ["… peak memory", f"{memory:.0f} MB", "1 GB", verdict(memory < 1000)],
        ]
        settle()
        for level, place in (("lru", "a part"), ("unit", "a train as a whole")):
            seconds, assets, components = apart(one_failure, level)
            what = f"One failure on {place} (assets: {assets}, component types: {components})"
            rows.append([what, f"{seconds:.2f} s", "2 s", verdict(seconds <= 2)])
        for _round in range(2):
            seconds, orders = apart(generation, 7)
            rows.append([f"Generating work, {orders:,} orders raised", f"{seconds:.1f} s", "", ""])
            settle()
        print_table(["Recompute", "Measured", "Target", ""], rows, database_name())


if __name__ == "__main__":
    main()
