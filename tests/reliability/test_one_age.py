"""A replacement plan and the statistics give a part the same age."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.periods import OutOfService, Renewal
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.periods import save_period, save_renewal
from reliability.models.settings import AnalysisSettings
from reliability.services.recompute import recompute
from tests.factories import asset, component, failure, position, reading
from tests.reliability.histories import result_of
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.services.movements import record_movements

pytestmark = pytest.mark.usefixtures("org")


def ago(days):
    return timezone.now() - timedelta(days=days)


def ages():
    """By position: the age in its plan and in its result, where None is unknown. The window must run to now."""
    for unit in ("h", "km"):
        fields = {"kind": "replacement", "component": component(), "interval": 1e5, "interval_unit": unit}
        Plan.objects.get_or_create(code=unit, name=unit, **fields)
    recompute(full=True)
    planned = {t.asset: None if t.age_is_unknown else t.age for t in upcoming() if t.follows_use}
    return {pump: (planned.get(pump), result_of(pump).age) for pump in Asset.objects.filter(component=component())}


def days(number):
    return pytest.approx((number * 24,) * 2, abs=0.5)


@pytest.mark.parametrize("new_at_start", [True, False])
def test_a_recorded_failure_beats_the_assumption(new_at_start):
    AnalysisSettings.objects.create(new_at_start=new_at_start)
    failed, never = (position(asset(observed_from=ago(50))) for _ in range(2))
    failure(failed, ago(120))
    assert ages() == {failed: days(120), never: days(50) if new_at_start else (None, None)}


def test_repairs_and_visits_leave_the_age_and_a_change_at_a_failure_is_its_repair():
    repaired, sound, changed, only = (position(asset(in_service_from=ago(100))) for _ in range(4))
    failure(repaired, ago(30), action="repaired")
    failure(sound, ago(30), action="no_fault")
    failure(changed, ago(30), action="repaired")
    save_renewal(Renewal(asset=changed, time=ago(28), age=240))
    failure(only.parent, ago(20), component=component())
    assert ages() == {repaired: days(100), sound: days(100), changed: days(40), only: days(20)}


def test_a_new_part_ages_before_the_first_record_and_is_not_made_younger_by_it():
    AnalysisSettings.objects.create(new_at_start=True)
    pump = position(asset())
    entered = timezone.localtime(ago(40)).replace(hour=0, minute=0, second=0, microsecond=0)
    Asset.objects.update(created_at=entered)
    expected = days((timezone.now() - entered) / timedelta(days=1))
    assert ages()[pump] == expected
    failure(asset(), ago(3))
    assert ages()[pump] == expected


def _unit(draw):
    """A unit with records of every kind, at moments that often coincide. Its window runs to now."""
    dates = {name: ago(draw.uniform(30, 400)) for name in ("in_service_from", "observed_from") if draw.random() < 0.4}
    if len(dates) == 2:
        dates = dict(zip(dates, sorted(dates.values()), strict=True))
    unit = asset(meter=(metered := draw.choice(["km", None, None])), **dates)
    if metered:
        reading(unit, ago(draw.uniform(100, 500)), 100)
        reading(unit, ago(draw.uniform(1, 50)), draw.uniform(2000, 9000))
    failure(unit, ago(1))
    if draw.random() < 0.4:
        start, kind = draw.uniform(30, 300), draw.choice(["stopped", "unobserved"])
        save_period(OutOfService(asset=unit, kind=kind, start=ago(start), end=ago(start - 20)))
    midnight = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    for number in range(draw.choice([1, 1, 2])):
        pump = position(unit, number=number + 1)
        Asset.objects.filter(pk=pump.pk).update(initial_age=draw.choice([None, None, 500]))
        for visit in sorted((draw.randrange(10, 450) for _ in range(draw.randrange(4))), reverse=True):
            for _record in range(draw.randint(1, 3)):
                hours = draw.choice([0, 0, 9, 15, 40, 100])
                _record_one(draw, pump, midnight - timedelta(days=visit, hours=-hours))


def _record_one(draw, pump, time):
    kind = draw.choice(["failure", "failure", "failure", "change", "change", "unplaced", "install", "remove"])
    action, downtime = draw.choice(["", "replaced", "repaired", "no_fault"]), draw.choice([None, 5, 120])
    if kind in ("failure", "unplaced"):
        where = pump if kind == "failure" else pump.parent
        failure(where, time, component=component(), action=action, downtime_hours=downtime)
        return
    fitted = Movement.objects.filter(position=pump, action="install").order_by("time").last()
    # A movement that the logbook refuses is simply not on record.
    with suppress(ValidationError):
        if kind == "change":
            save_renewal(Renewal(asset=pump, time=time, age=draw.choice([0, 0, 70])))
        elif kind == "install":
            serial, age = str(Rotable.objects.count()), draw.choice([0, 300, None])
            part = Rotable.objects.create(component=component(), serial=serial, initial_age=age)
            record_movements([Movement(rotable=part, action="install", position=pump, time=time)])
        elif fitted:
            planned = draw.random() < 0.5
            record_movements([Movement(rotable=fitted.rotable, action="remove", time=time, planned=planned)])


@pytest.mark.parametrize("seed", range(4))
def test_the_ages_agree_on_random_histories(seed):
    draw = random.Random(seed)
    AnalysisSettings.objects.create(new_at_start=seed % 2 == 1)
    for _ in range(30):
        _unit(draw)
    found = ages()
    assert sum(result is not None for _planned, result in found.values()) >= 20
    for pump, (planned, result) in found.items():
        assert planned == pytest.approx(result, abs=0.5), pump.code
