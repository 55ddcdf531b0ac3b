"""The railcar runs 100 km a day from 1 January 2025, so 10,000 km is 11 April and 20,000 km is 20 July."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models.catalogue import AssetModel
from assets.models.periods import OutOfService
from tests import factories
from tests.factories import at
from tests.workorders.plan_helpers import complete, dates, generate, missed, plan, shown
from workorders.models.orders import WorkOrder
from workorders.schedule.loading import upcoming
from workorders.services.plans import save_plan
from workorders.services.states import change_state


def new_railcar(code="RC", **fields):
    unit = factories.asset(code, meter="km", **fields)
    factories.reading(unit, "2025-01-01", 0)
    factories.reading(unit, "2025-01-31", 3000)
    return unit


@pytest.fixture
def railcar(org):
    return new_railcar()


def drive(unit, km):
    time = at("2025-01-01") + timedelta(days=km / 100)
    factories.reading(unit, time, km)
    return str(time.date())


def nested(unit, *sizes, **fields):
    larger, plans = None, []
    for km in sorted(sizes, reverse=True):
        larger = plan(f"V{km}", use=f"{km} km", asset=unit, included_in=larger, **fields)
        plans.insert(0, larger)
    return plans


def test_date_is_forecast_and_the_order_follows_new_readings(railcar):
    visit = plan(use="10000 km", asset=railcar, lead_days=10)
    assert shown(visit) == dates(generate("2025-04-01")) == ["2025-04-11"]
    factories.reading(railcar, "2025-04-05", 10000)
    assert generate("2025-04-05") == []
    assert dates(WorkOrder.objects.all()) == ["2025-04-05"]


def test_second_reading_past_the_threshold_makes_one_order(railcar):
    plan(use="10000 km", asset=railcar)
    [order] = generate(drive(railcar, 10100))
    assert generate(drive(railcar, 10200)) == []
    complete(order, "2025-04-14")
    assert generate(drive(railcar, 10400)) == []


@pytest.mark.parametrize(("floating", "expected"), [(False, "2025-07-20"), (True, "2025-07-30")])
def test_late_work_moves_only_a_floating_plan(railcar, floating, expected):
    visit = plan(use="10000 km", asset=railcar, floating=floating)
    complete(generate(drive(railcar, 11000))[0], "2025-04-21")
    assert shown(visit) == [expected]


def test_only_a_reading_proves_a_visit_missed(railcar):
    visit = plan(use="10000 km", asset=railcar)
    generate("2025-08-01")
    assert missed(visit) == []
    generate(drive(railcar, 21000))
    assert missed(visit) == ["2025-07-20"]


@pytest.mark.parametrize(
    ("every", "expected"), [("2 months", ["2025-03-01", "2025-05-01"]), ("6 months", ["2025-04-11", "2025-07-20"])]
)
def test_whichever_comes_first_restarts_the_other(railcar, every, expected):
    first_due = "2025-03-01" if every == "2 months" else "2025-07-01"
    visit = plan(use="10000 km", every=every, first_due=first_due, asset=railcar)
    for day in expected:
        assert shown(visit) == [day]
        complete(generate(day)[0], day)


def test_meter_without_a_forecast_says_so(org):
    visit = plan(use="10000 km", asset=factories.asset(meter="km"))
    [track] = upcoming([visit])
    assert (track.due_on, generate()) == (None, [])
    assert "too few readings" in track.note


@pytest.mark.parametrize("floating", [False, True])
def test_larger_visit_replaces_the_smaller_ones(railcar, floating):
    nested(railcar, 10000, 20000, 40000, 200000, 800000, floating=floating)
    raised = []
    for km in range(10000, 60000, 10000):
        day = drive(railcar, km)
        [order] = generate(day)
        raised.append(complete(order, day).plan.code)
    assert raised == ["V10000", "V20000", "V10000", "V40000", "V10000"]


def test_smaller_visit_with_more_lead_time_raises_the_larger(railcar):
    small, _large = nested(railcar, 10000, 20000)
    complete(generate(drive(railcar, 10000))[0], "2025-04-11")
    small.lead_days = 10
    save_plan(small)
    assert [(order.plan.code, str(order.due_on)) for order in generate("2025-07-10")] == [("V20000", "2025-07-20")]
    assert generate("2025-07-20") == []


@pytest.mark.parametrize("how", ["cancelled", "paused", "lengthened"])
def test_smaller_visit_returns_when_the_larger_falls_away(railcar, how):
    _small, large = nested(railcar, 10000, 20000)
    complete(generate(drive(railcar, 10000))[0], "2025-04-11")
    [order] = generate(drive(railcar, 20000))
    if how == "cancelled":
        change_state(order, "cancel", reason="No pit free", time=at("2025-07-20"))
    else:
        large.is_active, large.interval = how != "paused", 40000 if how == "lengthened" else 20000
        save_plan(large)
    assert [(each.plan.code, str(each.due_on)) for each in generate("2025-07-20")] == [("V10000", "2025-07-20")]


@pytest.mark.parametrize("was_running", [False, True])
def test_neglected_smaller_visits_give_way_to_the_largest(railcar, was_running):
    small, middle, _large = nested(railcar, 10000, 20000, 40000)
    if was_running:
        generate(drive(railcar, 10000))
    generate(drive(railcar, 41000))
    assert [order.plan.code for order in WorkOrder.objects.filter(state="open")] == ["V40000"]
    assert missed(middle) == ["2025-07-20"]
    assert {"2025-04-11", "2025-10-28"} <= set(missed(small))


def test_unread_meter_is_flagged_and_marks_no_smaller_visit_as_missed(railcar):
    small, _large = nested(railcar, 10000, 40000)
    assert [order.plan.code for order in generate("2026-03-01")] == ["V40000"]
    assert missed(small) == []
    assert "has not been read" in upcoming([small])[0].note
    assert generate("2026-03-01") == []


def test_nesting_that_cannot_work_is_refused(railcar):
    small, large = nested(railcar, 10000, 20000)
    large.included_in = small
    with pytest.raises(ValidationError, match="longer interval"):
        save_plan(large)
    large.interval = 10000
    with pytest.raises(ValidationError, match="cycle"):
        save_plan(large)
    with pytest.raises(ValidationError, match="same asset"):
        plan("X", use="5000 km", asset=new_railcar("OTHER"), included_in=small)


def test_overhaul_stops_the_unit_and_restarts_its_window(org):
    unit = new_railcar(in_service_from=at("2010-06-01"))
    overhaul = plan(kind="overhaul", use="1600000 km", every="15 years", asset=unit, restarts_window=True)
    assert generate("2025-05-31") == []
    [order] = generate("2025-06-01")
    change_state(order, "start", time=at("2025-06-02"))
    period = OutOfService.objects.get()
    assert (period.start, period.end, period.restarts_window) == (at("2025-06-02"), None, False)
    complete(order, "2025-08-01")
    period.refresh_from_db()
    assert (period.kind, period.end, period.restarts_window) == ("overhaul", at("2025-08-01"), True)
    assert shown(overhaul) == ["2040-08-01"]
    change_state(order, "reopen")
    assert not OutOfService.objects.filter(voided_at=None).exists()


def test_queries_do_not_grow_with_the_fleet(org):
    def queries(code, size):
        model = AssetModel.objects.create(code=code, name=code)
        for number in range(size):
            factories.position(new_railcar(f"{code}{number}", model=model), code)
        plan(code, use="10000 km", every="1 years", model=model)
        plan(f"{code}-R", kind="replacement", use="5000 km", component=factories.component(code))
        with CaptureQueriesContext(connection) as made:
            assert len(generate("2025-04-11")) == 2 * size
        return len(made)

    few = queries("A", 1)
    assert queries("B", 12) == few
