from datetime import timedelta

import pytest
from django.utils import timezone

from assets.models.periods import OutOfService, Renewal
from assets.services.periods import save_period, save_renewal
from assets.services.positions import new_position
from assets.services.tree import save_asset
from tests import factories
from tests.workorders.plan_helpers import complete, generate
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.services.failures import void_failure
from workorders.services.plans import set_interval
from workorders.services.states import change_state


def ago(days):
    return timezone.now() - timedelta(days=days)


def replace_at(days):
    return set_interval(kind="replacement", interval=days * 24, unit="h", component=factories.component())


def days_left(plan):
    return [track.due_on and (track.due_on - timezone.localdate()).days for track in upcoming([plan])]


@pytest.fixture
def press(org):
    return factories.asset("PRESS", in_service_from=ago(300))


@pytest.fixture
def pump(press):
    return factories.position(press)


def test_each_position_is_due_by_its_own_age(press):
    _old, failed, renewed, unconfirmed = (factories.position(press, number=number) for number in range(1, 5))
    factories.failure(failed, ago(30))
    save_renewal(Renewal(asset=renewed, time=ago(10), age=50 * 24))
    factories.failure(unconfirmed, ago(80))
    factories.failure(unconfirmed, ago(5), code="X")
    assert days_left(replace_at(100)) == [0, 20, 40, 70]
    assert [(order.asset.position, order.due_on) for order in generate()] == [("1", timezone.localdate())]


def test_hours_leave_out_stops(press, pump):
    factories.failure(pump, ago(30), downtime_hours=48)
    save_period(OutOfService(asset=press, start=ago(20), end=ago(15)))
    assert days_left(replace_at(100)) == [77]


def test_initial_age_counts_and_unknown_age_is_flagged_not_skipped(org):
    unit = factories.asset(observed_from=ago(60))
    known, _unknown = factories.position(unit, number=1), factories.position(unit, number=2)
    known.initial_age = 30 * 24
    save_asset(known)
    plan = replace_at(100)
    assert days_left(plan) == [10, 40]
    assert [track.age_is_unknown for track in upcoming([plan])] == [False, True]
    replace_at(50)
    assert ["unknown" in order.description for order in generate()] == [False, True]


def test_position_on_another_clock_is_listed_with_the_reason(pump):
    factories.position(factories.asset("TRAIN", meter="km"))
    plan = replace_at(100)
    assert [order.asset for order in generate()] == [pump]
    assert upcoming([plan])[0].note.startswith("It is measured in km, not in h.")


def test_part_on_a_meter(org):
    train = factories.asset(meter="km")
    factories.reading(train, ago(100), 0)
    factories.reading(train, ago(0), 10000)
    factories.failure(factories.position(train), ago(20))
    assert days_left(set_interval(kind="replacement", interval=5000, unit="km", component=factories.component())) == [
        30
    ]


def test_completing_renews_the_position_and_those_below_and_reopening_takes_it_back(press, pump):
    seal = save_asset(new_position(press, factories.component("SEAL"), parent=pump))
    plan = replace_at(100)
    set_interval(kind="replacement", interval=2400, unit="h", component=seal.component)
    of_pump, of_seal = generate()
    complete(of_pump, ago(2))
    of_seal.refresh_from_db()
    assert (days_left(plan), of_seal.state, generate()) == ([98], "cancelled", [])
    change_state(of_pump, "reopen")
    assert not Renewal.objects.filter(voided_at=None).exists()
    done = complete(of_pump, ago(1))
    standing = Renewal.objects.filter(voided_at=None).order_by("asset_id")
    assert [(each.asset, each.time) for each in standing] == [(pump, done.completed_at), (seal, done.completed_at)]


def test_order_is_withdrawn_when_the_part_fails_and_returns_if_that_was_a_mistake(pump):
    plan = replace_at(100)
    [order] = generate()
    failure = factories.failure(pump, ago(1))
    assert generate() == []
    order.refresh_from_db()
    assert (order.state, days_left(plan)) == ("cancelled", [99])
    void_failure(failure, "Wrong press")
    assert len(generate()) == 1


def test_started_order_is_moved_instead(pump):
    plan = replace_at(100)
    order = change_state(generate()[0], "wait", reason="Parts")
    factories.failure(pump, ago(1))
    generate()
    order.refresh_from_db()
    assert (order.state, days_left(plan)) == ("waiting", [99])


def test_new_interval_changes_the_same_plan_and_its_order(pump):
    replace_at(100)
    [order] = generate()
    plan = replace_at(400)
    order.refresh_from_db()
    assert (Plan.objects.count(), order.state, days_left(plan), generate()) == (1, "cancelled", [100], [])


def test_cancelled_replacement_is_not_raised_again_at_once(pump):
    plan = replace_at(100)
    change_state(generate()[0], "cancel", reason="Press is for sale")
    assert (generate(), days_left(plan)) == ([], [100])
    assert "cancelled" in upcoming([plan])[0].note
