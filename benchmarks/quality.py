"""Times the data-quality checks on a synthetic history with a known number of duplicates.

python benchmarks/quality.py [--size 0.1]
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scratch import database_name, parser_for, print_table, scratch_database, settle, stopwatch

UNITS = 1000
EVERY = 100


def measure(count: int) -> None:
    from assets.models.tree import Asset
    from imports import quality
    from tenants import bulk
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope
    from workorders.models.failures import Failure
    from workorders.models.keywords import KeywordRule, KeywordRun
    from workorders.services.keywords import run_rules

    with scope(Organisation.objects.create(slug="benchmark", name="Benchmark")):
        units = bulk.insert(Asset, {"code": [f"U{number}" for number in range(UNITS)]}, name="Unit")
        # Each unit fails once a day, and every hundredth failure is its previous one again, ten minutes later.
        rows = np.arange(count)
        day, is_repeat = rows // UNITS, rows // UNITS % EVERY == EVERY - 1
        times = np.datetime64("2000-01-01T00:00") + np.where(is_repeat, (day - 1) * 1440 + 10, day * 1440)
        texts = [f"{'Rolamento gripado' if repeat else 'Fuga de óleo'} {row}" for row, repeat in enumerate(is_repeat)]
        bulk.insert(Failure, {"asset": units[rows % UNITS], "time": times, "description": texts})
        KeywordRule.objects.create(text="rolamento", mode="Seized")
        steps: dict[str, tuple[Callable[[], Any], int]] = {
            "Reading every asset and time": (
                lambda: len(Failure.objects.order_by().values_list("asset", "time")),
                count,
            ),
            "Counting duplicates": (quality.likely_duplicates().count, is_repeat.sum()),
            "A page of duplicates": (lambda: len(quality.likely_duplicates()[:50]), min(is_repeat.sum(), 50)),
            "Counting failures with no code": (quality.without_code().count, count),
            "Counting failures with no component": (quality.without_component().count, count),
            "Previewing a rule": (lambda: run_rules(KeywordRun(), lambda done: None).coded, is_repeat.sum()),
        }
        settle()
        seconds = []
        for name, (step, expected) in steps.items():
            with stopwatch() as timing:
                found = step()
            if found != expected:
                sys.exit(f"{name} gave {found}, and should give {expected}.")
            seconds.append(timing.seconds)
    table = [[name, f"{each:.1f} s", f"{each / seconds[0]:.2f} ×"] for name, each in zip(steps, seconds, strict=True)]
    print_table([f"{count:,} failures", "Measured", "Against the read"], table, database_name())


def main() -> None:
    size = parser_for(__doc__).parse_args().size
    with scratch_database():
        measure(round(size * 1_000_000))


if __name__ == "__main__":
    main()
