"""A synthetic train operator: at size 1, 100,000 assets, 1,000,000 failures and 1,000,000 readings.

python benchmarks/synthetic.py NAME [--size 0.1]

That leaves the organisation `big`, with its statistics and due work, in a new database NAME on the server of
DATABASE_URL. The other benchmarks call `build` themselves, or copy such a database with `--template NAME`.

Sites hold fleets, and fleets hold trains of ten models. A train has a weekly odometer reading for nearly ten years,
five systems and 44 parts. Parts fail by Weibull lives in km, some wearing out and some not; the other failures fall on
the train and its systems, at a rate that rises on one train in ten.
"""

import argparse
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from scratch import scratch_database, settle, stopwatch

UNITS, MODELS, UNITS_A_FLEET, FLEETS_A_SITE = 2000, 10, 50, 4
READINGS_A_UNIT = FAILURES_A_UNIT = 500
WEEK = 7 * 24
SYSTEMS = {
    "Doors": {"Door motor": 4, "Door sensor": 4, "Door controller": 1, "Step": 2},
    "Brakes": {"Brake pad": 4, "Brake valve": 2, "Compressor": 1, "Air dryer": 1},
    "Traction": {"Traction motor": 4, "Inverter": 2, "Pantograph": 1, "Contactor": 2},
    "Bogies": {"Axle bearing": 4, "Damper": 4, "Air spring": 2, "Coupler": 1},
    "Comfort": {"Air conditioner": 2, "Heater": 1, "Display": 1, "Battery": 1},
}
MODES = np.array(["wear", "leak", "electrical", ""], dtype=object)
SYMPTOMS = np.array(["Noise in service", "Tripped twice", "Found at inspection", "No response", "Overheated"], object)


@dataclass(frozen=True)
class Fleet:
    """`assets` has the units and all below them; `km` each unit's weekly readings, the first at `start`."""

    assets: pd.DataFrame
    km: np.ndarray
    start: datetime


def build(slug: str = "big", size: float = 1.0, *, failures: bool = True, seed: int = 1) -> tuple[Any, pd.DataFrame]:
    """Gives the organisation, stamped for a recompute, and its failures; with `failures=False` those are not saved."""
    from django.db import transaction

    from assets.services.stamps import stamp_everything
    from cmms.provisioning import create_organisation
    from tenants.models.organisations import Organisation
    from tenants.scoping import scope

    random, organisation = np.random.default_rng(seed), Organisation(slug=slug, name=f"Synthetic railway {slug}")
    create_organisation(organisation)
    units = max(round(UNITS * size), 1)
    start = datetime.now(UTC).replace(minute=0, second=0, microsecond=0) - timedelta(hours=WEEK * READINGS_A_UNIT)
    weekly = random.uniform(1500, 3500, (units, 1)) * random.uniform(0.7, 1.3, (units, READINGS_A_UNIT))
    with scope(organisation), transaction.atomic():
        fleet = Fleet(_add_tree(units, start), np.rint(weekly.cumsum(axis=1) - weekly[:, :1]), start)
        _add_readings(fleet)
        history = _draw_failures(fleet, random)
        if failures:
            save_failures(history)
        _add_plans()
        stamp_everything()
    return organisation, history


def _add_assets(rows: pd.DataFrame, parents: pd.DataFrame | None, **constants: Any) -> pd.DataFrame:
    """`parents` has the parent of each row."""
    from assets.models.tree import Asset
    from tenants import bulk

    rows = rows.reset_index(drop=True).assign(
        path="/", search_text=(rows["code"] + " " + rows["name"]).str.lower().array
    )
    if parents is not None:
        rows["parent"], rows["path"] = parents["id"].array, (parents["path"] + parents["id"].astype(str) + "/").array
    fields = {field.name for field in Asset._meta.concrete_fields}
    return rows.assign(id=bulk.insert(Asset, {n: rows[n].tolist() for n in rows if n in fields}, **constants))


def _add_catalogue(count: int) -> pd.DataFrame:
    """One row for each position of each model."""
    from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType

    rows = []
    for index in range(count):
        model = AssetModel.objects.create(code=f"M{index}", name=f"Class {300 + index}")
        names = [name for system, parts in SYSTEMS.items() for name in (system, *parts)]
        made = (ComponentType(code=f"{model.code}-{name.upper().replace(' ', '-')}", name=name) for name in names)
        types = {each.name: each for each in ComponentType.objects.bulk_create(made)}
        holders = BreakdownItem.objects.bulk_create(BreakdownItem(model=model, component=types[s]) for s in SYSTEMS)
        items = []
        for holder, (system, parts) in zip(holders, SYSTEMS.items(), strict=True):
            rows.append((model.pk, system, True, types[system].pk, types[system].code, system, ""))
            for name, quantity in parts.items():
                items.append(BreakdownItem(model=model, component=types[name], parent=holder, quantity=quantity))
                for position in map(str, range(1, quantity + 1)) if quantity > 1 else [""]:
                    code = f"{types[name].code}/{position}".rstrip("/")
                    rows.append((model.pk, system, False, types[name].pk, code, f"{name} {position}".strip(), position))
        BreakdownItem.objects.bulk_create(items)
    return pd.DataFrame(rows, columns=["of_model", "system", "is_system", "component", "tail", "name", "position"])


def _add_tree(count: int, start: datetime) -> pd.DataFrame:
    def numbered(prefix: str, name: str, total: int) -> pd.DataFrame:
        numbers = range(1, total + 1)
        return pd.DataFrame({"code": [f"{prefix}{n:04}" for n in numbers], "name": [f"{name} {n}" for n in numbers]})

    in_fleet = np.arange(count) // UNITS_A_FLEET
    at_site = np.arange(in_fleet[-1] + 1) // FLEETS_A_SITE
    catalogue = _add_catalogue(min(MODELS, count))
    models = catalogue["of_model"].unique()
    sites = _add_assets(numbered("S", "Depot", at_site[-1] + 1), None, level="site")
    fleets = _add_assets(numbered("F", "Line", len(at_site)), sites.iloc[at_site], level="fleet")
    units = numbered("T", "Train", count).assign(model=np.resize(models, count), unit=np.arange(count))
    units = _add_assets(units, fleets.iloc[in_fleet], level="unit", in_service_from=start, observed_from=start)
    below = units[["unit", "code", "model"]].merge(catalogue, left_on="model", right_on="of_model")
    below = below.assign(code=below["code"] + "/" + below["tail"]).drop(columns="model")
    systems, parts = below[below["is_system"]], below[~below["is_system"]]
    systems = _add_assets(systems, units.iloc[systems["unit"]], level="system")
    parts = _add_assets(parts, parts[["unit", "system"]].merge(systems, how="left"), level="lru")
    levels = (units.assign(level="unit"), systems.assign(level="system"), parts.assign(level="lru"))
    return pd.concat(levels, ignore_index=True)[["id", "code", "level", "unit", "component"]]


def _times(fleet: Fleet, weeks: np.ndarray) -> np.ndarray:
    return np.datetime64(fleet.start.replace(tzinfo=None)) + np.rint(weeks * WEEK * 3600).astype("timedelta64[s]")


def _add_readings(fleet: Fleet) -> None:
    from assets.models.meters import Meter, Reading
    from tenants import bulk

    meters = bulk.insert(Meter, {"asset": fleet.assets["id"][: len(fleet.km)].to_numpy()}, unit="km")
    # Week by week, as they would have been entered.
    weeks, km = np.repeat(np.arange(READINGS_A_UNIT), len(meters)), fleet.km.T.ravel()
    columns = {"meter": np.tile(meters, READINGS_A_UNIT), "time": _times(fleet, weeks), "value": km, "total": km}
    bulk.insert(Reading, columns)


def _draw_failures(fleet: Fleet, random: np.random.Generator) -> pd.DataFrame:
    from workorders.models.failures import FailureCode

    assets, run = fleet.assets, fleet.km[:, -1]
    parts, holders = assets[assets["level"] == "lru"], assets[assets["level"] != "lru"]
    kinds, kind = np.unique(parts["component"], return_inverse=True)
    shape = random.choice([0.9, 1.0, 1.6, 2.5, 3.5], len(kinds))[kind, None]
    scale = run.mean() / random.uniform(5, 12, len(kinds))[kind, None]
    ends = (scale * random.weibull(shape, (len(parts), 60))).cumsum(axis=1)
    part, nth = np.nonzero(ends < run[parts["unit"], None])
    others = holders.iloc[random.integers(len(holders), size=max(FAILURES_A_UNIT * len(run) - len(part), 0))]
    share = random.random(len(others)) ** np.where(others["unit"] % 10 == 9, 0.5, 1)
    found = pd.concat([parts.iloc[part].assign(km=ends[part, nth]), others.assign(km=share * run[others["unit"]])])
    # All the odometers laid end to end make one rising line, so that one interpolation serves them all.
    offset = np.arange(len(run)) * (run.max() + 1)
    line, weeks = (fleet.km + offset[:, None]).ravel(), np.tile(np.arange(READINGS_A_UNIT), len(run))
    found["time"] = _times(fleet, np.interp(found["km"] + offset[found["unit"]], line, weeks))
    found = found.sort_values("time", ignore_index=True).rename(columns={"id": "asset", "code": "asset_code"})
    size, downtime = len(found), np.round(random.lognormal(0.7, 0.8, len(found)), 2)
    codes = np.array(FailureCode.objects.filter(children=None, counted=True).values_list("pk", "code"), dtype=object)
    codes = codes[random.integers(len(codes), size=size)]
    return found.drop(columns=["km", "level"]).assign(
        reference=[f"N{number:07}" for number in range(size)],
        failure_code=codes[:, 0].astype(np.int64),
        code=codes[:, 1],
        mode=random.choice(MODES, size, p=[0.5, 0.2, 0.2, 0.1]),
        description=random.choice(SYMPTOMS, size),
        downtime_hours=downtime,
        waiting_hours=np.round(downtime * random.uniform(0, 0.5, size), 2),
    )


def save_failures(history: pd.DataFrame) -> None:
    from tenants import bulk
    from workorders.models.failures import Failure

    fields = {field.name for field in Failure._meta.concrete_fields}
    bulk.insert(Failure, {name: history[name].to_numpy() for name in history if name in fields})


def _add_plans() -> None:
    """For each model a monthly visit, one by distance and a yearly one, and new brake pads by age."""
    from assets.models.catalogue import AssetModel, ComponentType
    from workorders.models.plans import Plan

    soon, plans = datetime.now(UTC) + timedelta(days=2), []
    for model in AssetModel.objects.all():
        cycles: dict[str, dict[str, Any]] = {
            "Monthly check": {"period_count": 1, "period": "months"},
            "Yearly service": {"period_count": 1, "period": "years"},
            "Wheel turning": {"interval": 100_000, "interval_unit": "km"},
        }
        for name, cycle in cycles.items():
            plans.append(
                Plan(code=f"{model.code}-{name[0]}", name=name, model=model, first_due=soon, lead_days=7, **cycle)
            )
    for pads in ComponentType.objects.filter(name="Brake pad"):
        by_age = {"kind": Plan.Kind.REPLACEMENT, "interval": 200_000, "interval_unit": "km"}
        plans.append(Plan(code=pads.code, name="Change the brake pads", component=pads, **by_age))
    Plan.objects.bulk_create(plans)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name", help="of the database to make")
    parser.add_argument("--size", type=float, default=1.0)
    options = parser.parse_args()
    with scratch_database(keep_as=options.name):
        from reliability.services.recompute import recompute
        from tenants.scoping import scope
        from workorders.services.generation import generate_work

        with stopwatch() as timing:
            organisation, history = build(size=options.size)
        print(f"{len(history):,} failures generated in {timing.seconds:.0f} s", flush=True)
        with scope(organisation):
            for step in (recompute, generate_work):
                settle()
                with stopwatch() as timing:
                    step()
                print(f"{step.__name__}: {timing.seconds:.0f} s, {timing.cpu:.0f} s of this process's CPU", flush=True)
        settle()


if __name__ == "__main__":
    main()
