"""RCM worksheets, cause analyses, OEE and life-cycle cost."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from assets.models.catalogue import AssetModel, BreakdownItem
from common.links import link
from reliability.models.causes import Cause, CauseAnalysis
from reliability.models.life_cycle import LifeCycle
from reliability.models.results import AssetResult
from reliability.operations.life_cycle import appraise, with_history
from reliability.operations.rcm import worksheet
from reliability.services.recompute import recompute
from reliability.stats.life_cycle import life_cycle_cost, repair_or_replace
from tests import factories
from tests.reliability.operations import costs, line
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.services.orders import add_orders
from workorders.services.plans import save_plan

API = "/api/v1/orgs/acme/"
START = factories.at("2020-01-01")
TWO_YEARS = {"observed_from": START, "observed_until": START + timedelta(days=730.5)}


def test_a_worksheet_counts_failures_and_lists_modes_with_no_task(org, login):
    model, other = (AssetModel.objects.create(code=code, name=code) for code in "MN")
    pump, seal, fan = map(factories.component, ("PUMP", "SEAL", "FAN"))
    BreakdownItem.objects.create(model=model, component=seal, parent=model.items.create(component=pump))
    unit, _spare = (factories.asset(model=model, **TWO_YEARS) for _ in range(2))
    position = unit.descendants().get(component=seal)
    for mode in ["Leak"] * 5 + ["Wear", ""]:
        factories.failure(position, "2021-01-01", mode=mode)
    factories.failure(position, "2019-01-01", mode="Leak")
    factories.failure(position, "2021-01-01", code="Y11", mode="Leak")
    factories.failure(unit, "2021-01-01", component=fan, mode="Leak")
    factories.failure(factories.asset(model=other), "2021-01-01", component=seal, mode="Leak")
    recompute(full=True)
    plan = save_plan(Plan(code="P", name="P", model=model, period_count=1, period="months"))
    line(model, component=seal, mode=" leak", task="on_condition", plan=plan)
    line(model, component=pump, mode="Anything", takes_other_modes=True, task="discard")
    line(model, mode="Fire", severity=5, expected_occurrence=1)

    sheet = worksheet(model)
    assert (sheet.unit_years, sheet.failures) == (4, 9)
    assert [(row["mode"], row["failures"], row["rate"], row["criticality"]) for row in sheet.lines] == [
        *(("Leak", 6, 1.25, 12), ("Anything", 2, 0.5, 9), ("Fire", 0, 0, 5))
    ]
    assert {(row["component"], row["mode"]): row["gap"] for row in sheet.untreated} == {
        ("SEAL", "Wear"): "The task has no plan.",
        ("SEAL", None): "The task has no plan.",
        ("FAN", "Leak"): "It is not on the worksheet.",
    }
    assert "component=FAN&amp;mode=Leak" in login("planner").get(link("rcm-worksheet", model.pk)).text
    Plan.objects.update(is_active=False)
    assert worksheet(model).untreated[0]["gap"] == "The task's plan is paused."
    with pytest.raises(ValidationError, match="cannot be left to happen"):
        line(model, consequence="safety", task="run_to_failure")
    with pytest.raises(ValidationError, match="raises no work on units of N"):
        line(other, task="discard", plan=plan)


def test_a_root_cause_is_followed_up_by_an_improvement_order(login):
    client, failure = login("planner"), factories.failure(factories.asset(), "2024-01-01")
    for _twice in range(2):
        page = client.post(link("causeanalysis-add", failure.pk), {"problem": "Seized"})
    assert "has its analysis already" in page.text
    analysis = CauseAnalysis.objects.get()
    cause = {"analysis": analysis.pk, "category": "method", "text": "<b>No grease", "verdict": "root"}
    assert "root causes yet: &lt;b&gt;No grease" in client.post(link("cause-add"), cause, follow=True).text
    action = {"title": "Add greasing", "cause": Cause.objects.get().pk, "due_on": "2030-01-01"}
    assert "root causes yet" not in client.post(link("followup-add", analysis.pk), action, follow=True).text
    order = WorkOrder.objects.get()
    assert (order.type, order.asset, str(order.due_on)) == ("improvement", failure.asset, "2030-01-01")
    assert "cannot be deleted" in client.post(link("causeanalysis-remove", analysis.pk)).text
    assert "Seized" in client.get(failure.get_absolute_url()).text


def test_oee_adds_shifts_as_times_and_its_losses_add_up(api, login):
    technician, planner = api("technician"), api("planner")
    factories.asset("M1")
    shift = {"asset": "M1", "time": "2024-03-01T06:00Z", "planned_minutes": 420, "ideal_cycle_seconds": 1}
    shift |= {"breakdown_minutes": 27, "setup_minutes": 20, "minor_stop_minutes": 12, "total_count": 19_271}
    technician.post(f"{API}shifts/", shift | {"rejects": 400, "startup_rejects": 23})

    def overall():
        return planner.get(f"{API}shifts/oee/").json()["report"]["overall"]

    factors = {"availability": 373 / 420, "performance": 19_271 / 22_380, "quality": 18_848 / 19_271, "oee": 0.747937}
    minutes = {"planned": 420, "breakdowns": 27, "setup": 20, "minor_stops": 12, "reduced_speed": 361 - 19_271 / 60}
    minutes |= {"rejects": 400 / 60, "startup_rejects": 23 / 60, "productive": 18_848 / 60}
    assert overall() == pytest.approx(factors | {name: value / 60 for name, value in minutes.items()}, rel=1e-6)
    assert "Reduced speed”: 0.664" in login("viewer").get(link("oee")).text
    assert technician.post(f"{API}shifts/", shift).status_code == 400
    idle = {"time": "2024-03-02T06:00Z", "planned_minutes": 59, "total_count": 0}
    second = technician.post(f"{API}shifts/", shift | idle).json()
    assert overall()["oee"] == pytest.approx(18_848 / 60 / 479)
    planner.post(f"{API}shifts/{second['id']}/void/", {"reason": "Wrong machine"})
    assert overall()["planned"] == 7


def test_discounting_matches_the_interest_tables():
    """At 10% over 10 years: P/A 6.1446, P/F 0.38554 and A/P 0.16275."""
    found = life_cycle_cost(10_000, 1000, -2000, 0.1, 10)
    assert found.total == pytest.approx(10_000 + 6144.6 - 771.09, abs=0.1)
    assert found.annual == pytest.approx(found.total * 0.16275, rel=5e-5)
    choice = repair_or_replace([500, 700, 900], [100, 300, 900], 1000, 0, 0.1)
    assert choice.new_annual == pytest.approx([1200, 771.43, 810.27], abs=0.01)
    assert (choice.economic_life, choice.keep_years) == (2, 2)


def test_a_unit_whose_failures_rise_is_replaced_when_a_new_one_costs_less(org, api, login):
    unit = factories.asset(**TWO_YEARS)
    factories.failure(unit, "2021-01-01")
    recompute(full=True)
    record = costs(unit, build_cost=16_000)

    def appraised(**changes):
        LifeCycle.objects.update(**changes)
        return appraise(with_history(LifeCycle.objects.all()).get())

    assert (appraised().total, appraised().decision) == (None, "unknown")
    done = {"title": "Job", "state": "done", "completed_at": factories.at("2021-01-02")}
    part, stranger = factories.position(unit), factories.asset()
    booked = [
        (unit, "corrective", 50),
        (part, "corrective", 150),
        (part, "preventive", 60),
        (stranger, "corrective", 9),
    ]
    add_orders([WorkOrder(asset=asset, type=kind, total_cost=Decimal(cost), **done) for asset, kind, cost in booked])
    assert appraised().total == pytest.approx(16_000 + 10 * (60 / 2 + 100 / 2))

    # N(t) = 10·t² with t in years: a new one kept n years costs 16,000/n + 1,000·n, which is least at n = 4.
    rising = {"trend": "increasing", "failures": 40, "crow_shape": 2, "current_mtbf": 8766 / 40, "use_rate": 1}
    AssetResult.objects.filter(asset=unit).update(**rising)
    found = appraised(yearly_maintenance=0)
    assert (found.next_year, found.new_annual, found.economic_life) == pytest.approx((5000, 8000, 4))
    assert (found.decision, found.keep_years) == ("repair", 2)
    assert "Replacing pays after 2 more years" in login("viewer").get(record.get_absolute_url()).text
    changed = api("planner").patch(f"{API}reliability/life-cycle-costs/{record.pk}/", {"replacement_cost": 4000})
    assert (changed.json()["appraisal"]["decision"], changed.json()["appraisal"]["new_annual"]) == ("replace", 4000)
    AssetResult.objects.update(trend="constant")
    assert appraised().decision == "keep"
