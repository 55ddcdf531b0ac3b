import pytest
from django.core.exceptions import ValidationError

from assets.models.periods import Renewal
from common.links import link
from tests import factories
from tests.workorders import plan_helpers
from workorders.models.failures import Failure

SEEN = {"time": "2024-03-01T08:00", "last_ok_at": "2024-02-01T08:00"}


@pytest.fixture
def pump(org):
    return factories.position(factories.asset("U1"))


def test_the_form_takes_both_and_the_pages_show_them(pump, login):
    client = login("planner")
    late = client.post(link("failure-add"), SEEN | {"asset": pump.code, "last_ok_at": "2024-03-02T08:00"})
    assert "after it failed" in late.context["form"].errors["last_ok_at"][0]
    page = client.post(link("failure-add"), SEEN | {"asset": pump.code, "action": "no_fault"}, follow=True)
    assert "No fault was found" in page.text
    assert "Last seen sound" in page.text
    factories.failure(pump, "2024-05-01")
    [heading, row] = client.get(link("failure-list", action="no_fault", export="csv")).getvalue().decode().splitlines()
    assert "What was done,Last seen sound" in heading
    assert "No fault found,2024-02-01" in row


def test_the_api_takes_both(pump, api):
    client, sent = api("planner"), {"asset": pump.code, "time": "2024-03-01T08:00:00Z"}
    stated = {"last_ok_at": "2024-02-01T08:00:00Z", "action": "no_fault"}
    assert client.post(link("api:failure-list"), sent | stated).json().items() >= (stated | {"counted": False}).items()
    for wrong in ({"action": "kicked"}, {"last_ok_at": "2024-03-02T08:00:00Z"}):
        assert client.post(link("api:failure-list"), sent | wrong).json().keys() == wrong.keys()


def test_restoring_can_say_what_was_done(pump, login, api):
    first, second, third = (factories.failure(pump, f"2024-03-0{day}", action="no_fault") for day in (1, 2, 3))
    restored = {"restored_at": "2024-03-04T08:00"}
    login("technician").post(link("failure-restore", first.pk), restored | {"action": "repaired"})
    client = api("technician")
    client.post(link("api:failure-restore", second.pk), restored | {"action": "replaced"})
    client.post(link("api:failure-restore", third.pk), restored)
    done = Failure.objects.exclude(downtime_hours=None).order_by("time")
    assert [each.action for each in done] == ["repaired", "replaced", "no_fault"]


def test_an_order_may_replace_a_part_that_its_failure_left_in_place(pump):
    with pytest.raises(ValidationError, match="already renewed"):
        plan_helpers.order(pump, failure=factories.failure(pump, "2024-01-01"), replaces_part=True)
    mended = factories.failure(pump, "2024-03-01", action="repaired")
    plan_helpers.complete(plan_helpers.order(pump, failure=mended, replaces_part=True), "2024-04-01")
    assert Renewal.objects.get().time == factories.at("2024-04-01")


@pytest.mark.parametrize(("action", "stays_open"), [("", False), ("repaired", True), ("no_fault", True)])
def test_only_a_replacement_withdraws_the_order_to_replace(pump, action, stays_open):
    factories.failure(pump, "2024-01-01")
    plan_helpers.plan(use="2400 h", kind="replacement", component=pump.component)
    [order] = plan_helpers.generate("2024-05-01")
    factories.failure(pump, "2024-05-02", action=action)
    plan_helpers.generate("2024-05-03")
    order.refresh_from_db()
    assert order.is_open == stays_open
