"""Writes a synthetic fleet and its events as the CSV files that a site would import, faults of record included."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.fleets.laws import NEVER, Repaired
from benchmarks.fleets.simulation import Event, Fleet, Position

START = datetime(2010, 1, 4, 8, tzinfo=UTC)
ORDER_TYPE = "Preventive"
Row = dict[str, object]


@dataclass(frozen=True)
class Habits:
    """How a site keeps its records."""

    # The kind of file that has the planned changes: "replacements", "movements" or "orders".
    changes_as: str = "replacements"
    # Whether a mapping says that the orders' type means a replacement.
    maps_orders: bool = False
    # The shares of planned changes that are not recorded, and of failures that are logged again or name no position.
    unrecorded: float = 0
    repeated: float = 0
    unplaced: float = 0
    states_last_ok: bool = False
    states_in_service: bool = True

    @property
    def mapping(self) -> dict[str, object] | None:
        return {"kind": "orders", "values": {"type": {ORDER_TYPE: "replacement"}}} if self.maps_orders else None


def moment(days: float) -> datetime:
    return START + timedelta(seconds=round(days * 86400))


def write_register(fleet: Fleet, habits: Habits, folder: Path, until: float | None = None) -> list[Path]:
    """Write the assets, their breakdown and the plans. With no `until`, the units are still being observed."""
    sites = [{"code": code, "name": f"Site {code}", "level": "site"} for code in sorted({u.site for u in fleet.units})]
    units = [
        {
            "code": unit.code,
            "name": f"Unit {unit.code}",
            "level": "unit",
            "parent": unit.site,
            "model": unit.model,
            "observed_from": _text(0),
            "observed_until": _text(until),
            "in_service_from": _text(unit.in_service if habits.states_in_service else None),
        }
        for unit in fleet.units
    ]
    components = [
        {"model": model, "code": code, "name": code, "quantity": fleet.design.quantity}
        for model in sorted({unit.model for unit in fleet.units})
        for code in fleet.components
    ]
    ages = {position.component: position.plan for position in fleet.positions if position.plan != NEVER}
    plan = {"asset": "", "unit": "days", "first_due": "", "kind": "replacement"}
    plans = [{"code": f"P{code}", "component": code, "every": age, **plan} for code, age in ages.items()]
    return _write(folder, assets=[*sites, *units], components=components, plans=plans)


def write_events(fleet: Fleet, events: Sequence[Event], habits: Habits, folder: Path) -> list[Path]:
    """Write the failures and planned changes that the site records. Movements need the whole history at once."""
    if habits.changes_as == "movements":
        return _write(folder, movements=_movements(fleet, events))
    changes = [each for each in events if not each.failed and fleet.random.random() >= habits.unrecorded]
    rows = {"replacements": _replacements, "orders": _orders}[habits.changes_as](changes)
    return _write(folder, failures=_failures(fleet, events, habits), **{habits.changes_as: rows})


def _failures(fleet: Fleet, events: Sequence[Event], habits: Habits) -> Iterator[Row]:
    random = fleet.random
    for number, event in enumerate(each for each in events if each.failed):
        row = {
            **_place(event.position),
            "mode": event.mode,
            "action": "repaired" if isinstance(event.position.law, Repaired) else "",
            "last_ok_at": _text(event.last_ok if habits.states_last_ok else None),
        }
        if random.random() < habits.unplaced:
            row["position"] = ""
        reference = f"F{fleet.now:.0f}-{number}"
        yield {"reference": reference, "time": _text(event.time), **row}
        if random.random() < habits.repeated and (again := event.time + random.uniform(0.1, 4)) < fleet.now:
            yield {"reference": f"{reference}-2", "time": _text(again), **row}


def _replacements(changes: Sequence[Event]) -> Iterator[Row]:
    return ({**_place(each.position), "replaced_at": _text(each.time)} for each in changes)


def _orders(changes: Sequence[Event]) -> Iterator[Row]:
    for number, change in enumerate(changes, 4_000_000):
        yield {
            "order": number,
            "order type": ORDER_TYPE,
            "system status": "TECO",
            "equipment": change.position.unit.code,
            "component": change.position.component,
            "actual finish date": _text(change.time),
        }


def _movements(fleet: Fleet, events: Sequence[Event]) -> Iterator[Row]:
    fitted = {position: number for number, position in enumerate(fleet.positions)}

    def row(position: Position, time: float, action: str, planned: str = "") -> Row:
        serial = f"S{fitted[position]}"
        return {"serial": serial, "time": _text(time), "action": action, **_place(position), "planned": planned}

    yield from (row(position, 0, "install") for position in fleet.positions)
    for serial, event in enumerate(events, len(fitted)):
        yield row(event.position, event.time, "remove", "no" if event.failed else "yes")
        fitted[event.position] = serial
        yield row(event.position, event.time, "install")


def _place(position: Position) -> Row:
    return {"asset": position.unit.code, "component": position.component, "position": position.number}


def _text(days: float | None) -> str:
    return "" if days is None else f"{moment(days):%Y-%m-%d %H:%M:%S}"


def _write(folder: Path, **tables: Iterable[Row]) -> list[Path]:
    """Write each table that has rows. A column that is empty throughout is left out, unless the kind requires it."""
    paths = []
    for name, table in tables.items():
        if not (rows := list(table)):
            continue
        headings = [key for key in rows[-1] if name == "plans" or any(row.get(key) for row in rows)]
        paths.append(folder / f"{name}.csv")
        with paths[-1].open("w", newline="") as file:
            writer = csv.DictWriter(file, headings, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    return paths
