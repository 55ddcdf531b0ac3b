from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError

from assets.services.positions import new_position
from assets.services.tree import save_asset
from reliability.fleet.scenarios import outcome
from reliability.history.plans import HOURS_A_YEAR
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.models.settings import ComponentPolicy
from reliability.models.suggestions import Suggestion
from reliability.services import decisions, scenarios
from reliability.services.recompute import recompute
from tests.factories import asset, component, position, reading
from tests.reliability.histories import day, fail, machine, result_of
from workorders.models.orders import WorkOrder

API = "/api/v1/orgs/acme/reliability"
YEARS = 2400 / HOURS_A_YEAR


@pytest.fixture
def scenario(org):
    """2,400 h with 10 failures: 2 of a pump, 4 of its seal, 4 of other things."""
    fleet = asset("F", level="fleet")
    unit = machine(parent=fleet)
    pump = position(unit)
    fail(pump, 10, 20)
    fail(save_asset(new_position(unit, component("SEAL"), parent=pump)), 30, 40, 50, 60, 101)
    fail(unit, 70, 80, 90)
    fail(fleet, 95)
    return scenarios.save_scenario(Scenario(name="Seals", asset=fleet))


def act(scenario, code, change, value=None, **fields):
    action = ScenarioAction(scenario=scenario, component=component(code), change=change, value=value, **fields)
    return scenarios.save_action(action)


def test_the_baseline_is_the_stored_result_and_no_failure_is_saved_twice(scenario):
    act(scenario, "PUMP", "cut", 50)
    assert outcome(scenario).failures_after == 7
    act(scenario, "SEAL", "rate", 1250)
    result = outcome(scenario)
    recompute(full=True)
    assert result.mtbf_before == pytest.approx(result_of(scenario.asset).mtbf) == 240
    assert [(each.failures_before, each.failures_after) for each in result.effects] == [(2, 1), (4, pytest.approx(3))]
    assert (result.mtbf_after, result.mtbf_gain) == pytest.approx((300, 0.25))


def test_payback_needs_every_cost(scenario):
    ComponentPolicy.objects.create(component=component("SEAL"), cost_failure=Decimal(100))
    act(scenario, "SEAL", "remove", investment=800)
    result = outcome(scenario)
    assert (result.yearly_saving, result.payback_years) == pytest.approx((400 / YEARS, 2 * YEARS))
    assert result.yearly_cost_before is None
    act(scenario, "PUMP", "remove")
    result = outcome(scenario)
    assert (result.yearly_saving, result.investment, result.payback_years) == (None, None, None)
    assert "No failure of PUMP · Pump has a cost" in result.warnings[0]


def test_kilometres_and_hours_are_not_added(scenario):
    van = machine(parent=scenario.asset, meter="km")
    reading(van, day(0), 0), reading(van, day(100), 5000)
    act(scenario, "SEAL", "remove")
    result = outcome(scenario)
    assert (result.failures_after, result.mtbf_before, result.mtbf_gain) == (6, None, None)
    assert "no common measure" in result.warnings[0]


@pytest.mark.parametrize(("change", "value"), [("cut", 101), ("cut", None), ("rate", -1), ("rate", float("nan"))])
def test_refuses_an_impossible_action(org, change, value):
    with pytest.raises(ValidationError) as refusal:
        act(scenarios.save_scenario(Scenario(name="S")), "SEAL", change, value)
    assert list(refusal.value.message_dict) == ["value"]


def test_a_suggestion_outlives_refreshes_and_its_scenario_and_becomes_an_order(scenario, login):
    planner = login("planner")
    first, second = (scenarios.suggest(act(scenario, code, "remove")).suggestion for code in ("SEAL", "PUMP"))
    recompute(full=True)
    assert Suggestion.objects.filter(kind="improve", state="open").count() == 2
    assert "go from 4 to 0" in planner.get("/o/acme/suggestions/").text
    with pytest.raises(ValidationError, match="under way already"):
        scenarios.raise_order(scenario.actions.first())
    decisions.reject(second, "Too dear")
    assert scenario.actions.last().follow_up is None
    scenarios.delete_scenario(scenario)
    assert "Remove the failures of SEAL" in planner.get(first.get_absolute_url()).text
    order = decisions.accept(first).order
    assert (order.type, order.asset.code, order.title) == ("improvement", "F", "Remove the failures of SEAL · Seal.")


def test_from_the_pages_to_an_order_and_a_comparison(scenario, login, api):
    planner, url = login("planner"), scenario.get_absolute_url()
    planner.post(f"{url}actions/add/", {"component": "seal", "change": "cut", "value": 50, "description": "New seals"})
    action = scenario.actions.get()
    assert "+25.0%" in planner.get(url).text
    for _twice in range(2):
        planner.post(f"/o/acme/reliability/scenario-actions/{action.pk}/act/", {"outcome": "order"})
    assert [(order.title, order.type) for order in WorkOrder.objects.all()] == [("New seals", "improvement")]
    planner.post(f"{url}copy/", {"name": "More"})
    client, copied = api("planner"), Scenario.objects.get(name="More").actions.get()
    assert client.patch(f"{API}/scenario-actions/{copied.pk}/", {"change": "remove"}).data["order"] is None
    assert [row["failures_after"] for row in client.get(f"{API}/scenarios/compare/").data] == [6, 8]
    assert "66.7%" in planner.get("/o/acme/reliability/scenarios/compare/").text
    assert b"by 50%.,New seals,4," in planner.get(url, {"export": "csv"}).getvalue()
