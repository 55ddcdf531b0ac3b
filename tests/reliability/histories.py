from datetime import timedelta
from itertools import accumulate
from pathlib import Path

from assets.models.periods import OutOfService, Renewal
from assets.services.periods import save_period, save_renewal
from imports.services.importing import import_files
from reliability import reasons
from reliability.models.results import AssetResult, ComponentResult
from tests.factories import asset, at, failure, position

DATA = Path(__file__).parents[2] / "cmms" / "demo" / "data"


def load(name):
    """One of the demo's histories, with its own dates."""
    runs = import_files(sorted((DATA / name).glob("*.csv")))
    assert [(run.error, run.rejected) for run in runs] == [("", 0)] * len(runs)


def day(number):
    return at("2024-01-01") + timedelta(days=number)


def machine(code=None, days=100, **fields):
    """A unit watched from day 0 for that many days, new at the start."""
    window = {"in_service_from": day(0), "observed_from": day(0), "observed_until": day(days)}
    return asset(code, **{**window, **fields})


def fail(where, *days, **fields):
    return [failure(where, day(number), **fields) for number in days]


def period(where, start, end, **fields):
    return save_period(OutOfService(asset=where, start=day(start), end=day(end), **fields))


def renew(where, number, **fields):
    return save_renewal(Renewal(asset=where, time=day(number), **fields))


def result_of(subject):
    return AssetResult.objects.get(asset=subject)


def part(code="PUMP", mode="", **filters):
    return ComponentResult.objects.get(component__code=code, mode=mode, **filters)


def noted(result):
    """The figures of each note by its code. Wording them too shows that every sentence can be made."""
    assert len(reasons.notes(result)) == len(result.notes)
    return {note["code"]: note.get("count", note.get("use")) for note in result.notes}


def worn_pumps(units, **fields):
    """In each unit, a pump that fails after 20 to 30 days, three times over."""
    pumps = [position(unit) for unit in units]
    for index, pump in enumerate(pumps):
        fail(pump, *accumulate(20 + (3 * index + 7 * life) % 11 for life in range(3)), **fields)
    return pumps
