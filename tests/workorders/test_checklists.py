import pytest
from django.core.exceptions import ValidationError

from common.links import link
from tests import factories
from tests.workorders.plan_helpers import complete, generate, order, plan
from workorders.models.checklists import Checklist, ChecklistStep
from workorders.models.orders import WorkOrder
from workorders.services.checklists import add_checklist, save_checklist, save_step
from workorders.services.steps import record_step

API = "/api/v1/orgs/acme"
PAD = {"text": "Pad", "kind": "measurement", "unit": "mm", "lower": 7, "upper": 30}


def checklist(code, *steps):
    made = save_checklist(Checklist(code=code, name=code))
    for step in steps:
        save_step(ChecklistStep(checklist=made, **step))
    return made


def test_a_larger_visit_gets_a_copy_of_the_smaller_ones_steps_with_safety_first(org):
    unit, small = factories.asset(), checklist("S", PAD, {"text": "Earth", "is_safety": True})
    large = plan("L", "2 months", first_due="2025-02-01", asset=unit, checklist=checklist("L", {"text": "Roof"}))
    plan("S", "1 months", first_due="2025-02-01", asset=unit, checklist=small, included_in=large)
    [work] = generate("2025-02-01")
    generate("2025-02-02")
    small.steps.update(lower=8)
    earth, roof, pad = work.steps.all()
    assert (earth.text, roof.text, pad.lower) == ("Earth", "Roof", 7)
    with pytest.raises(ValidationError, match="Safety comes first"):
        record_step(roof, result="pass")
    assert record_step(earth, result="fail").follow_up.priority == 1
    with pytest.raises(ValidationError, match="Safety comes first"):
        record_step(roof, result="pass")
    record_step(earth, result="pass")
    assert record_step(pad, value=7).result == "pass"
    with pytest.raises(ValidationError, match="1 step with no result"):
        complete(work)
    with pytest.raises(ValidationError, match="Say why"):
        record_step(roof, result="not_applicable")
    record_step(roof, result="not_applicable", note="No access")
    complete(work)
    assert record_step(pad, value=7).value == 7
    with pytest.raises(ValidationError, match="closed"):
        record_step(pad, value=8)


def test_a_replayed_queue_changes_nothing_and_raises_one_follow_up(api):
    client, step = api("technician"), add_checklist(order(factories.asset()), checklist("C", PAD)).steps.get()
    url = f"{API}/order-steps/{step.pk}/record/"
    queue = [{"value": 6.9, "result": "pass", "key": "a"}, {"value": 31, "key": "b"}, {"value": 12, "key": "c"}]
    assert [client.post(url, each).json()["result"] for each in queue] == ["fail", "fail", "pass"]
    late = {"value": 9, "time": "2025-01-01T10:00Z"}
    assert [client.post(url, each).json()["value"] for each in (*queue, late)] == [12] * 4
    assert "6.9" in WorkOrder.objects.exclude(pk=step.order_id).get().description
    for bad in ({}, {"value": "NaN"}, {"result": "pass"}):
        assert list(client.post(url, bad).json()) == ["value"]


def test_a_failure_that_arrives_late_still_raises_its_work(org):
    step = add_checklist(order(factories.asset()), checklist("C", PAD)).steps.get()
    record_step(step, value=12)
    found = record_step(step, value=3, time=factories.at("2025-01-01"))
    assert (found.value, "3\N{NO-BREAK SPACE}mm" in found.follow_up.description) == (12, True)


def test_steps_on_the_page_and_the_job_card(login):
    client, made = login("planner"), checklist("C")
    assert "below the lowest" in client.post(link("checkliststep-add", made.pk), PAD | {"upper": 1}).text
    assert "7\xa0mm to 30" in client.post(link("checkliststep-add", made.pk), PAD, follow=True).text
    work = order(factories.asset())
    client.post(link("workorder-checklist", work.pk), {"checklist": made.pk})
    url, partly = link("orderstep-record", work.steps.get().pk), {"HX-Request": "true"}
    refused = client.post(url, {"note": "<worn>"}, headers=partly).text
    assert "Enter the measured value" in refused
    assert 'value="&lt;worn&gt;"' in refused
    assert "1 of 1 recorded" in client.post(url, {"value": 5}, headers=partly).text
    assert "Failed 5\xa0mm" in client.get(link("workorder-card", work.pk)).text
