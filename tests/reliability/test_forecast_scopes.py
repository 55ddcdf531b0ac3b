"""The forecasts where plans or lives differ by site or model, and where failures are repaired."""

import numpy as np
import pytest
from django.utils import timezone
from scipy import stats

from assets.models.catalogue import AssetModel, ComponentType
from reliability.forecasts.at_risk import rank_positions
from reliability.forecasts.fitted import POSITIONS
from reliability.forecasts.outcomes import outcomes_of
from reliability.forecasts.spares import forecast_spares
from reliability.models.settings import AnalysisSettings
from reliability.models.suggestions import Suggestion
from reliability.services.added_changes import add_to_next_visit, withdraw_needless_changes
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from reliability.services.sap_intervals import accepted_intervals
from reliability.stats import renewals
from reliability.stats.life_models import LifeModel
from tests import factories
from tests.reliability import stored
from tests.reliability.histories import day, fail, machine, worn_pumps
from tests.reliability.test_forecasts import NO_WEAR
from workorders.models.orders import WorkOrder
from workorders.schedule.loading import upcoming
from workorders.services.orders import add_orders
from workorders.services.plans import set_interval

pytestmark = pytest.mark.usefixtures("org")


def fitted(age=0.0, **unit):
    position = factories.position(factories.asset(**unit))
    stored.unit(position, age=age, use_rate=1.0, alert=False, window_end=timezone.now(), top=position.parent)
    return position


def replace_at(hours, **scope):
    return set_interval(kind="replacement", interval=hours, unit="h", component=factories.component(), **scope)


def need():
    return forecast_spares(ComponentType.objects.all(), days=100)[0]


def test_spares_follow_each_positions_own_plan():
    site, model = factories.asset(level="site"), AssetModel.objects.create(code="M", name="M")
    fitted(parent=site, model=model), fitted(model=model), fitted()
    stored.part(shape=5.0, scale=1e6)
    replace_at(230), replace_at(460, model=model), replace_at(1100, asset=site)
    assert need().changes == 2400 // 230 + 2400 // 460 + 2400 // 1100


def test_a_site_whose_lives_differ_is_forecast_from_its_own_model():
    site = factories.asset(level="site")
    harsh, mild = fitted(parent=site), fitted()
    result = stored.part(shape=1.0, scale=960.0, **NO_WEAR)
    result.groups = [{"asset": site.pk, "model": None, "life_model": LifeModel.weibull(1.0, 240.0).as_json()}]
    result.save()
    chances = {row["asset"]: row["chance"] for row in rank_positions(POSITIONS, days=10).rows}
    assert chances == pytest.approx({harsh.pk: stats.expon.cdf(1), mild.pk: stats.expon.cdf(0.25)})
    assert need().demand == pytest.approx(2400 / 240 + 2400 / 960, rel=0.02)


def test_a_repair_takes_no_spare_and_no_fault_is_no_failure():
    pump = fitted()
    for number, action in enumerate(["repaired"] * 3 + ["replaced", "no_fault"]):
        fail(pump, number, action=action)
    stored.part(shape=1.0, scale=240.0, **NO_WEAR)
    found = need()
    assert found.demand == pytest.approx(2400 / 240 / 4, rel=0.03)
    assert "75% of its failures were repaired" in found.notes[0]


def test_minimal_repair_gives_the_cumulative_hazard_of_each_cycle():
    lifetimes = renewals.lifetimes_of(LifeModel.weibull(2.0, 100.0))
    found = renewals.simulate([renewals.Population(lifetimes, np.zeros(1), np.array([500.0]), 200.0, repaired=1.0)])
    assert found.counts(found.failed).mean() == pytest.approx(2**2 + 2**2 + 1**2, rel=0.02)
    assert set(found.counts(~found.failed)) == {2}


@pytest.mark.parametrize(("action", "state"), [("repaired", "open"), ("no_fault", "open"), ("replaced", "cancelled")])
def test_an_added_change_stays_unless_the_part_was_replaced(action, state):
    pump = factories.position(factories.asset())
    add_to_next_visit(pump)
    factories.failure(pump, timezone.now(), action=action)
    withdraw_needless_changes()
    assert pump.orders.get().state == state


def test_an_unread_meter_is_not_ranked_on_a_model_in_running_hours():
    known = [machine(days=90, meter="h") for _ in range(3)]
    for unit in known:
        factories.reading(unit, day(0), 0), factories.reading(unit, day(90), 900)
    worn_pumps([*known, machine(days=90, meter="h")])
    recompute(full=True)
    ranking = rank_positions(POSITIONS)
    assert (len(ranking.rows), ranking.counts["no_rate"], need().positions) == (3, 1, 3)


def accepted(number, **scope):
    fields = {"kind": "replace", "state": "accepted", "unit": "h", "method_version": 1, "computed_at": day(number)}
    evidence = {"unit": "h", "advice": "replace"}
    plan, component = replace_at(400, **scope), factories.component()
    return Suggestion.objects.create(
        component=component, plan=plan, decided_at=day(number), evidence=evidence, **fields, **scope
    )


def test_an_outcome_concerns_only_the_positions_that_follow_its_advice():
    site, model = factories.asset(level="site"), AssetModel.objects.create(code="M", name="M")
    here = worn_pumps([machine(days=190, parent=site) for _ in range(3)])
    of_model, other = (factories.position(machine(days=190, model=each)) for each in (model, None))
    fail(here[0], 120), fail(of_model, 100, 150, 160), fail(other, 110, 170), fail(other, 180, action="no_fault")
    booked = [(here[0], 30), (here[0].parent, 500), (other, 7)]
    add_orders([WorkOrder(title="J", asset=on, state="done", completed_at=day(120), total_cost=n) for on, n in booked])
    found = outcomes_of([accepted(90, asset=site), accepted(90), accepted(140, model=model)])
    assert [(each.failures, round(each.use / 24), each.booked_cost) for each in found] == [
        (1, 300, 30),
        (3, 150, 7),
        (2, 50, None),
    ]
    # Three pumps that last 25 days each fail four times in 100 days.
    assert found[0].predicted_failures.expected == pytest.approx(12, abs=1)


def test_the_old_policy_of_a_repaired_part_keeps_it_ageing():
    """Each pump has had (t / 25 days)² failures by day t, so 36 - 16 more are due from day 100 to day 150."""
    for unit in range(4):
        days = [25 * (number + (unit + 0.5) / 4) ** 0.5 for number in range(16)]
        fail(factories.position(machine(days=150)), *days, action="repaired")
    (outcome,) = outcomes_of([accepted(100)])
    assert outcome.predicted_failures.expected == pytest.approx(4 * 20, rel=0.1)
    assert any("100% of failures" in note for note in outcome.notes)


def test_advice_for_two_sites_becomes_two_plans_that_the_forecasts_follow():
    AnalysisSettings.objects.create(cost_preventive=100, cost_failure=1000)
    random = np.random.default_rng(1)
    for code, scale in (("HARSH", 30), ("MILD", 100)):
        site = factories.asset(code, level="site")
        for _ in range(6):
            days = np.cumsum(scale * random.weibull(4, 30))
            fail(factories.position(machine(days=400, parent=site)), *days[days < 400])
    recompute(full=True)
    decided = {each.asset.code: accept(each) for each in stored.inbox()}
    assert decided["HARSH"].plan.interval < decided["MILD"].plan.interval / 2
    for code, each in decided.items():
        assert [track.asset.parent.parent.code for track in upcoming([each.plan])] == [code] * 6
        assert [row["plan"] for row in accepted_intervals()].count(each.plan) == 6
    rows = rank_positions(POSITIONS).rows
    assert sorted(row["chance_if_new"] for row in rows) == pytest.approx(
        [stats.weibull_min.cdf(30, 4, scale=scale) for scale in [100] * 6 + [30] * 6], abs=0.12
    )
