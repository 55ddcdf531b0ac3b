"""Costs, times, sign-off, requests, the board and the dashboard."""

import html
import re
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from playwright.sync_api import expect

from common.links import link
from tenants.audit import changes_of
from tenants.models.custom import CustomField
from tenants.models.notices import Notice
from tenants.scoping import scope
from tenants.services.custom import save_field
from tests import factories
from tests.factories import at
from tests.workorders.plan_helpers import complete, generate, order, plan
from tests.workorders.test_checklists import PAD, checklist
from workorders.models.costs import LabourRate
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest
from workorders.services.checklists import add_checklist
from workorders.services.costs import add_cost, save_rate, void_cost
from workorders.services.dashboard import dashboard
from workorders.services.orders import save_order
from workorders.services.states import change_state, sign_off
from workorders.services.times import correct_times

API = "/api/v1/orgs/acme"


@pytest.fixture
def press(org):
    return factories.asset("PRESS")


def moves(work, *steps, day="2025-01-02"):
    for step in steps:
        action, _space, time = step.partition(" ")
        work = change_state(work, action, time=at(f"{day} {time}") if time else None, reason="Parts")
    return work


def times(failure):
    failure.refresh_from_db()
    return failure.downtime_hours, failure.waiting_hours, failure.is_open


def test_the_total_is_the_sum_of_the_lines(api, press):
    work, client = order(press, total_cost=Decimal(10)), api("planner")
    stale, name = WorkOrder.objects.get(), client.member.user.username
    labour = {"order": work.pk, "kind": "labour", "worker": name, "quantity": "1.5"}
    assert list(client.post(f"{API}/costs/", labour).json()) == ["rate"]
    save_rate(LabourRate(rate=Decimal(40)))
    save_rate(LabourRate(member=client.member, rate=Decimal("33.33")))
    booked = client.post(f"{API}/costs/", labour).json()
    assert booked["amount"] == "50.00"
    issued = add_cost(work, "parts", "Seal", 3, Decimal("0.10"))
    add_cost(work, "parts", "Seal", -1, Decimal("0.10"))
    assert save_order(stale).total_cost == Decimal("60.20")
    with pytest.raises(ValidationError, match="more than its costs"):
        add_cost(work, "other", "Refund", -1, 100)
    with pytest.raises(ValidationError, match="stock ledger"):
        void_cost(issued, "Wrong")
    client.post(f"{API}/costs/{booked['id']}/void/", {"reason": "Wrong order"})
    assert WorkOrder.objects.get().total_cost == Decimal("10.20")
    assert list(client.patch(f"{API}/work-orders/{work.pk}/", {"total_cost": 1}).json()) == ["total_cost"]


def test_times_come_from_the_states_and_follow_corrections_into_the_failure(press):
    failure = factories.failure(press, "2025-01-02 08:00", is_open=True)
    work = order(press, failure=failure, scheduled_on=timezone.localdate())
    work = moves(work, "start 09:00", "wait 10:00", "start 13:00", "complete 15:00")
    assert (work.repair_hours, work.waiting_hours, times(failure)) == (3, 3, (7, 4, False))
    assert (correct_times(work, 2.5, None).waiting_hours, times(failure)) == (3, (7, 4.5, False))
    with pytest.raises(ValidationError, match="Only 7"):
        correct_times(work, 8, None)
    with pytest.raises(ValidationError, match="signed off"):
        correct_times(sign_off(work), 1, 1)
    assert (moves(work, "reopen").signed_off_at, times(failure)) == (None, (None, None, True))
    assert (moves(work, "complete 16:00").repair_hours, times(failure)) == (4, (8, 4, False))
    # More work on another day adds to it, and the days between do not.
    assert moves(work, "reopen", "start 09:00", "complete 10:00", day="2025-01-09").repair_hours == 5


def test_times_that_somebody_entered_stay_and_unknown_is_not_zero(press):
    entered = factories.failure(press, "2025-01-02 08:00", downtime_hours=0.5)
    moves(order(press, failure=entered), "start 09:00", "complete 09:15")
    assert times(entered) == (0.5, None, False)
    failure = factories.failure(press, "2025-01-02 08:00")
    work = moves(order(press, failure=failure), "complete 10:00")
    assert (work.repair_hours, times(failure)) == (None, (2, None, False))
    failure.downtime_hours = 1
    failure.save()
    moves(work, "reopen")
    assert times(failure) == (1, None, False)


def test_orders_side_by_side_are_one_stretch_of_repair(press):
    failure = factories.failure(press, "2025-01-02 08:00")
    first, second = order(press, failure=failure), order(press, failure=failure)
    moves(first, "start 09:00", "complete 11:00")
    assert times(failure) == (None, None, False)
    moves(second, "start 10:00", "complete 12:00")
    assert times(failure) == (4, 1, False)


def test_a_request_becomes_one_order_that_keeps_its_files(login, api, press):
    technician, planner = login("technician"), login("planner")
    photo = SimpleUploadedFile("leak.jpg", b"\xff\xd8\xff\xe0")
    technician.post(link("workrequest-add"), {"asset": "press", "title": "Leak", "attachments": [photo]})
    request = WorkRequest.objects.get()
    fields = {"title": "Fix leak", "asset": "PRESS", "type": "corrective", "assignees": [technician.member.pk]}
    page = planner.post(link("workrequest-approve", request.pk), fields, follow=True)
    assert "leak.jpg" in page.text
    assert page.context["object"] == WorkOrder.objects.get()
    assert "approved already" in planner.post(link("workrequest-approve", request.pk), fields).text
    assert sorted(Notice.objects.values_list("kind", "member")) == [
        ("assigned", technician.member.pk),
        ("request_approved", technician.member.pk),
        ("requested", planner.member.pk),
    ]
    assert "Fix leak" in technician.get(link("my-work")).text
    assert "Fix leak" not in planner.get(link("my-work")).text

    client = api("planner")
    made = [client.post(f"{API}/work-requests/", {"asset": "PRESS", "title": "Paint"}).json()["id"] for _ in "12"]
    declined = client.post(f"{API}/work-requests/{made[0]}/decline/", {"reason": "Later"}).json()
    assert (declined["state"], declined["order"]) == ("declined", None)
    approved = client.post(f"{API}/work-requests/{made[1]}/approve/", {"type": "improvement"}).json()
    raised = client.get(f"{API}/work-orders/{approved['order']}/").json()
    assert (raised["type"], raised["title"], raised["request"]) == ("improvement", "Paint", made[1])


def test_the_board_shares_an_estimate_and_a_move_keeps_the_other_assignee(api, login, press):
    ana, rui, eva = (factories.member("technician", name) for name in ("ana", "rui", "eva"))
    client, browser = api("planner"), login("planner")
    with scope(factories.organisation()):
        factories.member("technician", "outsider")
    fields = {"title": "Lift", "asset": "PRESS", "scheduled_on": "2025-01-07", "estimated_hours": 18}
    for refused in (factories.member("viewer").user.username, "outsider"):
        assert list(client.post(f"{API}/work-orders/", fields | {"assignees": [refused]}).json()) == ["assignees"]
    made = client.post(f"{API}/work-orders/", fields | {"assignees": ["ana", "rui"]}).json()
    assert (made["number"], made["state"], made["assignees"]) == (1, "scheduled", ["ana", "rui"])
    move = {"day": "2025-01-12", "take_from": rui.pk, "give_to": eva.pk}
    page = browser.post(link("workorder-place", made["id"], week="2025-01-06"), move, follow=True)
    assert page.text.count(">Over<") == 2
    rows = client.get(f"{API}/work-board/?week=2025-01-08").json()["results"]
    sunday = [(row["member"], row["days"][6]["hours"]) for row in rows]
    assert sunday == [("ana", 9), ("eva", 9), ("rui", 0), (None, 0)]
    browser.post(link("workorder-schedule", made["id"]), {"assignees": [ana.pk]})
    assert WorkOrder.objects.get().state == "open"


def test_the_api_takes_custom_fields_but_no_completion_time(api, login, press):
    save_field(CustomField(subject="workorder", key="road", label="Depot road", type="text"))
    fields = {"title": "Lift", "asset": "PRESS", "completed_at": "2025-01-01T10:00Z", "custom": {"road": "4"}}
    made = api("planner").post(f"{API}/work-orders/", fields).json()
    assert (made["completed_at"], made["custom"]) == (None, {"road": "4"})
    client = login("planner")
    client.post(link("workorder-edit", made["id"]), fields | {"type": "corrective", "custom_road": "West"})
    client.post(link("workorder-schedule", made["id"]), {"scheduled_on": "2025-01-07"})
    assert b"West" in client.get(link("workorder-list", export="csv")).getvalue()


@pytest.mark.browser
def test_the_board_by_mouse_and_keyboard_and_a_step_in_place(browse, press):
    fitter = factories.member("technician")
    work = add_checklist(order(press), checklist("C", {"text": "Earth"}, PAD))
    page = browse("planner")
    page.goto(link("work-board", week="2025-01-06"))
    with page.expect_navigation():
        page.locator(".job").drag_to(page.locator(f"[data-day='2025-01-08'][data-member='{fitter.pk}']"))
    work.refresh_from_db()
    assert (str(work.scheduled_on), work.assignees.get()) == ("2025-01-08", fitter)
    expect(page.locator(".move")).to_be_focused()
    page.keyboard.press("Enter")
    page.fill("[name=scheduled_on]", "2025-01-09")
    page.press("[name=estimated_hours]", "Enter")
    page.locator("[data-day='2025-01-09'] .job a").first.click()
    page.fill(".step [name=value]", "6.5")
    page.get_by_role("button", name="Pass").click()
    expect(page.locator("#step-progress")).to_have_text("1 of 2 recorded")
    page.press(".step [name=value]", "Enter")
    expect(page.locator(".step").last).to_contain_text("Follow up: Pad")


def test_a_saved_filter_is_its_owners(login, press):
    order(press, title="Pressing", priority=1)
    order(press, title="Routine")
    client = login("viewer")
    page = client.post(link("savedfilter-add"), {"name": "Hot", "query": "priority=1&export=csv"}, follow=True).text
    assert [word in page for word in (">Hot<", "Pressing", "Routine")] == [True, True, False]
    assert ">Hot<" not in login("planner").get(link("workorder-list")).text
    assert "state: " in client.post(link("savedfilter-add"), {"name": "Odd", "query": "state=lost"}).text


def test_each_dashboard_figure_links_to_its_rows(org, api, login, press):
    org.timezone = "America/New_York"
    org.save()
    with scope(org):
        plan(every="7 days", first_due="2025-01-06 14:00", asset=press)
        # Late in the evening of its day is on time, though it is the next day in UTC.
        [first] = generate("2025-01-06")
        add_cost(complete(first, "2025-01-07 03:00"), "other", "Oil", 1, 30)
        complete(generate("2025-01-13")[0], "2025-01-22 12:00")
        generate("2025-01-27")
        assert [(each.action, each.user) for each in changes_of(first)][-1] == ("created", None)
        complete(order(press, total_cost=70), "2025-02-01 03:00")
        complete(order(press, total_cost=999), "2025-02-01 06:00")
        complete(order(press, type="vandalism", total_cost=5), "2025-01-10 12:00")
        order(press, due_on=timezone.localdate(), estimated_hours=2)
        yesterday = timezone.localdate() - timedelta(days=1)
        assert dashboard(yesterday, yesterday)["pm_compliance"].value is None
    client, period = api("viewer"), {"start": "2025-01-01", "end": "2025-01-31"}
    figures = client.get(f"{API}/dashboard/", period).json()["figures"]
    counts = {"backlog": 2, "overdue": 1, "pm_on_time": 1, "pm_late": 1, "pm_not_done": 2, "planned": 2, "other": 1}
    expected = {**counts, "pm_compliance": 1 / 4, "planned_share": 2 / 3, "cost": 105, "backlog_hours": 2}
    assert {name: figures[name]["value"] for name in expected} == expected
    assert sum(float(row["total_cost"]) for row in client.get(figures["cost"]["rows"]).json()["results"]) == 105
    browser = login("viewer")
    links = re.findall(r'<dd><a href="([^"]+)"[^>]*>(\d+)</a>', browser.get(link("work-dashboard"), period).text)
    assert len(links) == 14
    for url, count in links:
        assert browser.get(html.unescape(url)).context["table"].paginator.count == int(count), url
