from datetime import date, timedelta
from unittest import mock
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.catalogue import AssetModel
from assets.services.tree import save_asset
from tenants.scoping import scope
from tests import factories
from tests.factories import at
from tests.workorders.plan_helpers import complete, dates, generate, missed, plan, shown
from workorders.models.orders import Occurrence, WorkOrder
from workorders.services.orders import save_order
from workorders.services.plans import save_plan
from workorders.services.states import change_state


@pytest.fixture
def press(org):
    return factories.asset("PRESS")


@pytest.fixture
def monthly(press):
    return plan(every="1 months", first_due="2025-01-31", asset=press)


def test_monthly_from_31_january_gives_28_february_then_31_march_as_shown(monthly):
    for day in ["2025-01-31", "2025-02-28", "2025-03-31", "2025-04-30"]:
        assert shown(monthly) == [day]
        assert generate(str(date.fromisoformat(day) - timedelta(days=1))) == []
        [order] = generate(day)
        assert dates([order]) == [day]
        complete(order, f"{day} 10:00")


def test_yearly_from_29_february_returns_to_it(press):
    plan(every="1 years", first_due="2020-02-29", asset=press)
    for day in ["2020-02-29", "2021-02-28", "2022-02-28", "2023-02-28", "2024-02-29"]:
        [order] = generate(day)
        assert dates([order]) == [day]
        complete(order, day)


def test_nine_o_clock_stays_across_daylight_saving(db):
    with scope(factories.organisation(timezone="Europe/Lisbon")):
        plan(every="1 weeks", first_due="2025-03-24 09:00", asset=factories.asset())
        generate("2025-04-08")
        times = [each.due_at for each in Occurrence.objects.order_by("due_at")]
    assert [time.astimezone(ZoneInfo("Europe/Lisbon")).hour for time in times] == [9, 9, 9]
    assert [time.hour for time in times] == [9, 8, 8]


@pytest.mark.parametrize(("zone", "expected"), [("Pacific/Auckland", ["2025-06-02"]), ("America/Chicago", [])])
def test_today_is_the_organisations_day(db, zone, expected):
    with scope(factories.organisation(timezone=zone)):
        plan(every="1 years", first_due=at("2025-06-02 09:00").replace(tzinfo=ZoneInfo(zone)), asset=factories.asset())
        with mock.patch("django.utils.timezone.now", return_value=at("2025-06-01 13:00")):
            assert dates(generate()) == expected


def test_hourly_plan_misses_by_the_hour(press):
    with mock.patch("django.utils.timezone.now", return_value=at("2025-06-01 17:00")):
        shift = plan(every="8 hours", first_due="2025-06-01 00:00", asset=press)
        assert len(generate()) == 1
    assert [each.due_at.hour for each in shift.occurrences.filter(outcome="missed")] == [16, 8]


def test_lead_time_raises_early_with_the_true_date(press):
    plan(every="1 months", first_due="2025-01-31", asset=press, lead_days=7)
    assert generate("2025-01-23") == []
    assert dates(generate("2025-01-24")) == ["2025-01-31"]


def test_no_second_order_while_the_first_is_open_and_the_occurrence_is_missed(monthly):
    [first] = generate("2025-01-31")
    assert generate("2025-02-28") == generate("2025-03-01") == generate("2025-03-01") == []
    assert missed(monthly) == ["2025-02-28"]
    assert first.is_overdue
    assert complete(first, "2025-03-05").state == "done"
    assert dates(generate("2025-03-31")) == ["2025-03-31"]


def test_generator_that_was_down_catches_up(monthly):
    assert dates(generate("2025-04-15")) == ["2025-01-31"]
    assert missed(monthly) == ["2025-02-28", "2025-03-31"]
    assert shown(monthly) == ["2025-04-30"]


def test_catching_up_knows_when_the_last_order_was_closed(monthly):
    complete(generate("2025-01-31")[0], "2025-03-05")
    assert dates(generate("2025-04-15")) == ["2025-03-31"]
    assert missed(monthly) == ["2025-02-28"]


@pytest.mark.parametrize(("floating", "expected"), [(True, "2025-02-25"), (False, "2025-02-28")])
def test_finishing_early_moves_only_a_floating_plan(press, floating, expected):
    early = plan(every="1 months", first_due="2025-01-31", asset=press, lead_days=7, floating=floating)
    complete(generate("2025-01-24")[0], "2025-01-25")
    assert shown(early) == dates(generate("2025-02-28")) == [expected]


@pytest.mark.parametrize(("floating", "expected"), [(True, "2025-03-03"), (False, "2025-02-28")])
def test_done_reopen_done_makes_one_order(press, floating, expected):
    plan(every="1 months", first_due="2025-01-31", asset=press, floating=floating, lead_days=3)
    first = complete(generate("2025-01-31")[0], "2025-02-01")
    [second] = generate("2025-02-28")
    change_state(first, "reopen")
    assert generate("2025-02-28") == []
    complete(first, "2025-02-03")
    assert generate("2025-02-28") == []
    second.refresh_from_db()
    assert (WorkOrder.objects.count(), second.state, str(second.due_on)) == (2, "open", expected)


def test_cancelling_skips_one_occurrence(monthly):
    change_state(generate("2025-01-31")[0], "cancel", reason="No access", time=at("2025-02-01"))
    assert generate("2025-02-02") == []
    assert dates(generate("2025-02-28")) == ["2025-02-28"]


def test_date_that_a_planner_gave_an_order_stays(monthly):
    [order] = generate("2025-01-31")
    order.due_on = date(2025, 2, 10)
    save_order(order)
    generate("2025-02-01")
    assert dates(WorkOrder.objects.all()) == ["2025-02-10"]


def test_paused_plan_withdraws_its_order_and_misses_nothing(monthly):
    generate("2025-01-31")
    monthly.is_active = False
    save_plan(monthly)
    assert (WorkOrder.objects.get().state, generate()) == ("cancelled", [])
    monthly.is_active = True
    save_plan(monthly)
    generate()
    assert missed(monthly) == []
    assert 0 <= (date.fromisoformat(shown(monthly)[0]) - timezone.localdate()).days <= 31


def test_model_plan_covers_units_but_not_retired_ones_nor_a_newcomers_past(org):
    model = AssetModel.objects.create(code="M", name="M")
    _kept, retired = factories.asset("A", model=model), factories.asset("B", model=model)
    plan(every="1 years", first_due="2025-01-31", model=model)
    retired.retired_at = timezone.now()
    save_asset(retired)
    factories.asset("C", model=model)
    assert [order.asset.code for order in generate("2025-02-01")] == ["A"]


@pytest.mark.parametrize(
    ("fields", "wrong"),
    [
        ({}, "period_count"),
        ({"every": "0 days"}, "period_count"),
        ({"every": "5000 years"}, "period_count"),
        ({"period_count": 3}, "period"),
        ({"use": "-5 h"}, "interval"),
        ({"use": "100 km"}, "interval_unit"),
        ({"every": "1 hours", "first_due": "1950-01-01"}, "first_due"),
        ({"every": "1 days", "kind": "replacement"}, "kind"),
        ({"every": "1 days", "restarts_window": True}, "restarts_window"),
        ({"every": "1 days", "asset": None}, "asset"),
    ],
)
def test_plan_that_cannot_work_is_refused(press, fields, wrong):
    with pytest.raises(ValidationError) as refusal:
        plan(**{"asset": press, **fields})
    assert list(refusal.value.message_dict) == [wrong]
