"""The wind farm, and a small state log for every other demo."""

import csv
from datetime import date, datetime, timedelta
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext_noop

from assets.models.states import OperatingState
from assets.models.tree import Asset, Level
from cmms.demo.organisations import Demo
from reliability.models.chains import RateTable

# Before the others, which may want the wind farm's failures.
ORDER = 1
PUBLISHED = Path(__file__).parents[1] / "data" / "wind-farm" / "published"
CREDIT = "C. Cajazeira, Estudo dos Fatores RAM na Fase de Operação e Manutenção de Aerogeradores, U. Minho, 2012"
FAILURE_STATES = ("S17", "S22", "S31", "S41")
SHORTEST_FAILURE_MINUTES = 4
SEED = 2012

demos = [
    Demo(
        "wind-farm",
        "Wind farm",
        gettext_noop(
            "Three turbines with a synthetic state log, simulated from the rates that C. Cajazeira published "
            "(Universidade do Minho, 2012). The failures are raised from that log."
        ),
        date(2012, 5, 1),
    )
]


def populate(slug: str) -> None:
    from reliability.services.recompute import recompute
    from reliability.services.stops import raise_failures

    units = list(Asset.objects.filter(level=Level.UNIT)[:3])
    if slug != "wind-farm":
        _log(_example_table(), {}, units, timezone.now() - timedelta(days=30), timedelta(hours=1))
        return
    names = {row["state"]: row["name"] for row in _rows("states.csv")}
    _log(published_table(), names, units, units[0].observed_from or timezone.now(), timedelta(minutes=1))
    raise_failures(shortest_minutes=SHORTEST_FAILURE_MINUTES)
    recompute()


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((PUBLISHED / name).read_text("utf-8").splitlines()))


def published_table() -> RateTable:
    return RateTable(
        name="Wind turbine, as published",
        unit=RateTable.Unit.MINUTE,
        rates=[{"from": r["from"], "to": r["to"], "rate": float(r["rate_per_minute"])} for r in _rows("rates.csv")],
        classes={row["state"]: row["class"] for row in _rows("states.csv")},
        source=CREDIT,
    )


def _example_table() -> RateTable:
    rates = [
        *(("Working", "Standing by", 0.1), ("Working", "Reduced", 0.02), ("Working", "Tripped", 0.03)),
        *(("Standing by", "Working", 0.25), ("Reduced", "Working", 0.6), ("Reduced", "Tripped", 0.2)),
        ("Tripped", "Working", 4.0),
    ]
    return RateTable(
        name="Four states (synthetic)",
        rates=[{"from": source, "to": target, "rate": rate} for source, target, rate in rates],
        classes={"Working": "up", "Standing by": "up", "Reduced": "degraded", "Tripped": "down"},
        source="Synthetic. This demo's state log is simulated from it, apart from the failures.",
    )


def _log(table: RateTable, names: dict[str, str], units: list[Asset], start: datetime, step: timedelta) -> None:
    """`step` is the table's unit of time."""
    import numpy as np
    import pandas as pd

    from assets.services.states import NO_END, add_entries, save_state
    from reliability.operations.chains import matrix
    from reliability.services.chains import save_rate_table
    from reliability.stats.markov import simulate

    save_rate_table(table)
    states = [
        save_state(
            OperatingState(
                code=code, name=names.get(code, ""), state_class=table.classes[code], is_failure=code in FAILURE_STATES
            )
        )
        for code in table.codes
    ]
    ids = np.array([state.pk for state in states])
    duration = timedelta(days=(timezone.now() - start).days) / step
    for number, unit in enumerate(units):
        times, entered = simulate(matrix(table), 0, duration, SEED + number)
        time = np.rint((start.timestamp() + times * step.total_seconds()) * 1000).astype(np.int64)
        add_entries(
            pd.DataFrame({"asset": unit.pk, "state": ids[entered], "time": time, "end": NO_END, "is_alarm": False})
        )
