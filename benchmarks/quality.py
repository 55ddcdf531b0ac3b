"""Times the data-quality checks on a synthetic history with a known number of duplicates, in a scratch database."""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import django
import numpy as np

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
            "reading every asset and time": (
                lambda: len(Failure.objects.order_by().values_list("asset", "time")),
                count,
            ),
            "counting duplicates": (quality.likely_duplicates().count, is_repeat.sum()),
            "a page of duplicates": (lambda: len(quality.likely_duplicates()[:50]), min(is_repeat.sum(), 50)),
            "counting failures with no code": (quality.without_code().count, count),
            "counting failures with no component": (quality.without_component().count, count),
            "previewing a rule": (lambda: run_rules(KeywordRun(), lambda done: None).coded, is_repeat.sum()),
        }
        seconds: list[float] = []
        for name, (step, expected) in steps.items():
            start = time.process_time()
            if (found := step()) != expected:
                sys.exit(f"{name} gave {found}, and should give {expected}.")
            seconds.append(time.process_time() - start)
            print(f"{name}: {seconds[-1]:.1f} s of CPU, {seconds[-1] / seconds[0]:.2f} ×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--failures", type=int, default=1_000_000)
    count = parser.parse_args().failures
    sys.path.insert(0, str(Path(__file__).parents[1]))
    os.environ.pop("DATABASE_URL", None)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(CMMS_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="cmms.settings")
        django.setup()
        from django.core.management import call_command

        call_command("migrate", verbosity=0)
        measure(count)


if __name__ == "__main__":
    main()
