from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from threading import Barrier

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone

from common.links import link
from tenants.scoping import scope
from tests import factories
from tests.factories import at
from tests.pages import whole_page
from tests.workorders.plan_helpers import complete, dates, generate, order, plan
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.services.orders import save_order
from workorders.services.states import change_state
from workorders.tasks.generation import generate_due_work

API = "/api/v1/orgs/acme"
ON_BOTH = pytest.mark.parametrize("database", ["configured", pytest.param("postgres", marks=pytest.mark.postgres)])


@pytest.fixture
def press(org):
    return factories.asset("PRESS")


def at_once(org, work, count=3):
    barrier = Barrier(count)

    def run(_number):
        try:
            with scope(org):
                barrier.wait()
                return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(run, range(count)))


@ON_BOTH
def test_generators_at_once_make_one_order(transactional_db, org, press, database):
    plan(every="1 months", first_due="2025-01-31", asset=press)
    assert sorted(map(len, at_once(org, lambda: generate("2025-01-31")))) == [0, 0, 1]
    assert WorkOrder.objects.count() == 1


@ON_BOTH
def test_orders_added_at_once_get_their_own_numbers(transactional_db, org, press, database):
    assert sorted(at_once(org, lambda: order(press).number)) == [1, 2, 3]
    with scope(factories.organisation()):
        assert order(factories.asset()).number == 1


def test_states_are_recorded_and_impossible_moves_refused(press):
    work = change_state(order(press), "start", time=at("2025-01-02"))
    with pytest.raises(ValidationError, match="Say why"):
        change_state(work, "wait")
    change_state(work, "wait", reason="Parts", time=at("2025-01-03"))
    for time, why in [("2025-01-01", "before the order's last change"), ("2199-01-01", "in the future")]:
        with pytest.raises(ValidationError, match=why):
            complete(work, time)
    assert complete(work, "2025-01-04").completed_at == at("2025-01-04")
    with pytest.raises(ValidationError, match="Done"):
        complete(work)
    assert save_order(work).state == "done"
    assert change_state(work, "reopen").completed_at is None
    assert [each.state for each in work.state_changes.all()] == ["in_progress", "waiting", "done", "open"]


def test_command_and_periodic_task(press, capsys):
    plan(every="1 months", first_due="2025-01-31", asset=press)
    plan("KM", use="100 km", asset=factories.asset(meter="km"))
    call_command("generate_work", "--org", "acme", "--today", "2025-01-31")
    out, err = capsys.readouterr()
    assert out == "#1 · PM, PRESS, due 2025-01-31\nacme: 1 raised\n"
    assert "plan KM has no date" in err
    with pytest.raises(CommandError, match="not a date"):
        call_command("generate_work", "--today", "2025-02-30")
    complete(WorkOrder.objects.get(), "2025-02-01")
    generate_due_work()
    assert dates(WorkOrder.objects.filter(state="open")) == ["2025-02-28"]


def test_api_from_plan_to_completion(api, press):
    planner, technician = api("planner"), api("technician")
    fields = {"code": "PM", "name": "Grease", "asset": "PRESS", "period_count": 1, "first_due": "2025-01-31"}
    assert list(planner.post(f"{API}/plans/", fields).json()) == ["period"]
    made = planner.post(f"{API}/plans/", {**fields, "period": "months"}).json()
    assert planner.get(f"{API}/plans/{made['id']}/due/").json()["results"][0]["due_on"] == "2025-01-31"
    generate("2025-03-01")
    [found] = technician.get(f"{API}/work-orders/?due=overdue&plan=PM").json()["results"]
    assert (found["asset"], found["due_on"], found["is_overdue"]) == ("PRESS", "2025-01-31", True)
    assert len(planner.get(f"{API}/occurrences/?outcome=missed").json()["results"]) == 1
    url = f"{API}/work-orders/{found['id']}/"
    assert list(planner.patch(url, {"state": "done"}).json()) == ["state"]
    assert planner.patch(url, {"total_cost": "12.50"}).json()["total_cost"] == "12.50"
    done = technician.post(f"{url}complete/", {"time": "2025-03-02T10:00Z"}).json()
    assert (done["state"], done["state_changes"][0]["user"]) == ("done", technician.member.user.username)


def test_plan_form_raises_what_is_due_and_the_pages_show_it(login, press):
    client, today = login("planner"), timezone.localdate()
    fields = {"code": "PM", "name": "<b>Grease</b>", "kind": "service", "asset": "PRESS", "lead_days": 0}
    refused = client.post(link("plan-add"), fields)
    assert "Say how often" in refused.text
    schedule = {"period_count": 7, "period": "days", "first_due": today - timedelta(days=10), "is_active": "on"}
    assert "Missed" in client.post(link("plan-add"), fields | schedule, follow=True).text
    made = Plan.objects.get()
    for url in [link("org-home"), link("workorder-list", due="overdue"), made.get_absolute_url()]:
        page = client.get(url).text
        assert "#1 · &lt;b&gt;Grease" in page
        assert "<b>Grease" not in page
    assert "Planned work" in whole_page(client, press.get_absolute_url())
    client.post(link("workorder-complete", WorkOrder.objects.get().pk), {"time": f"{today - timedelta(days=1)}T10:00"})
    assert "Grease" not in client.get(link("workorder-list", due="overdue")).text


def test_order_from_a_failure(login, press):
    client, failure = login("planner"), factories.failure(press, "2025-01-01")
    assert f"failure={failure.pk}" in client.get(failure.get_absolute_url()).text
    fields = {"title": "Repair", "type": "corrective", "failure": failure.pk, "due_on": "2025-01-02"}
    elsewhere = client.post(link("workorder-add"), {**fields, "asset": factories.asset().code})
    assert "The failure is on PRESS" in elsewhere.text
    client.post(link("workorder-add"), {**fields, "asset": "PRESS"})
    assert failure.orders.get().due_on == date(2025, 1, 2)
