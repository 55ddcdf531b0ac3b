"""A figure by the year leaves out the time in which nothing was recorded."""

import pytest

from assets.models.catalogue import AssetModel
from reliability.fleet.scenarios import outcome
from reliability.models.life_cycle import LifeCycle
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.models.settings import AnalysisSettings, UnitPolicy
from reliability.operations.life_cycle import appraise, with_history
from reliability.operations.rcm import worksheet
from reliability.services.recompute import recompute
from tests.factories import asset, component, position
from tests.reliability.histories import fail, machine, period
from tests.reliability.operations import costs, line

YEAR = 365.25


@pytest.fixture
def unit(org):
    """Six failures in two and a half years, of which half a year was not recorded: three a year."""
    fleet = asset("FLEET", level="fleet")
    unit = machine(days=2.5 * YEAR, parent=fleet, model=AssetModel.objects.create(code="M", name="M"))
    fail(position(unit), 50, 150, 250, 600, 700, 800, mode="Leak")
    period(None, YEAR, 1.4 * YEAR, kind="unobserved")
    period(fleet, 1.25 * YEAR, 1.5 * YEAR, kind="unobserved")
    recompute(full=True)
    return unit


def test_life_cycle_cost_with_the_fleets_cost_of_a_failure(unit):
    UnitPolicy.objects.create(asset=unit.parent, cost_overhaul=900, cost_failure=100)
    costs(unit, build_cost=1000, life_years=10)
    found = appraise(with_history(LifeCycle.objects.all()).get())
    assert (found.failures_a_year, found.total) == pytest.approx((3, 1000 + 10 * 3 * 100))


def test_rcm_rate(unit):
    fail(unit.children.get(), 400, mode="Leak")
    line(unit.model, component=component(), mode="Leak")
    sheet = worksheet(unit.model)
    assert (sheet.unit_years, sheet.lines[0]["failures"], sheet.lines[0]["rate"]) == pytest.approx((2, 7, 3))
    assert worksheet(AssetModel.objects.create(code="NEW", name="New")).unit_years is None


def test_yearly_saving_of_a_scenario(unit):
    AnalysisSettings.objects.create(cost_failure=100)
    scenario = Scenario.objects.create(name="No leaks", asset=unit.parent)
    ScenarioAction.objects.create(scenario=scenario, component=component(), change="remove", investment=600)
    found = outcome(scenario)
    assert (found.yearly_saving, found.payback_years) == pytest.approx((300, 2))
