"""Parts at risk, the spares forecast, and what became of accepted advice."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from scipy import stats

from assets.models.catalogue import ComponentType
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Asset
from common.links import link
from inventory.models.parts import Part, Store
from inventory.services.parts import set_reorder_point
from reliability.forecasts.at_risk import rank_positions
from reliability.forecasts.fitted import POSITIONS
from reliability.forecasts.outcomes import outcomes_of
from reliability.forecasts.spares import forecast_spares
from reliability.models.lives import ImportedLife
from reliability.models.settings import AnalysisSettings, ComponentPolicy, UnitPolicy
from reliability.models.suggestions import Suggestion
from reliability.services.added_changes import add_to_next_visit, withdraw_needless_changes
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from reliability.services.suggestions import refresh_suggestions
from tests import factories
from tests.reliability import stored
from tests.reliability.histories import day, fail, machine, period, renew, worn_pumps
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.services.orders import add_orders, save_order
from workorders.services.plans import save_plan, set_interval
from workorders.services.states import change_state

pytestmark = pytest.mark.usefixtures("org")
API = "/api/v1/orgs/acme"
NO_WEAR = {"advice": "run_to_failure", "reason_code": "no_wear_out", "interval": None, "cost_rate": None}


def fitted(age, code="PUMP", use_rate=1.0):
    position = factories.position(factories.asset(), code)
    stored.unit(position, age=age, use_rate=use_rate, alert=False, window_end=timezone.now())
    return position


def test_parts_are_ranked_by_their_chance_of_failing(api, login):
    young, old, _unknown, _retired = (
        fitted(10.0, use_rate=0.5),
        fitted(900.0, use_rate=0.5),
        fitted(None),
        fitted(5.0, use_rate=None),
    )
    fitted(10.0, "FAN")
    stored.part("FAN", advice="too_few_data")
    stored.part()
    life = stats.weibull_min(2.5, scale=1000)
    rows = api("viewer").get(f"{API}/reliability/at-risk/").json()["results"]
    assert [row["position"] for row in rows] == [old.code, young.code]
    assert (rows[0]["chance"], rows[0]["chance_if_new"]) == pytest.approx(
        (1 - life.sf(1260) / life.sf(900), life.cdf(360))
    )
    assert api("viewer").get(f"{API}/reliability/at-risk/?days=0").status_code == 400
    client = login("planner")
    page = client.get(link("at-risk", days=7)).content.decode()
    assert "in the next 7 days" in page
    assert "age is unknown: 1" in page
    assert "under five failures: 1" in page
    client.post(link("at-risk-change", old.pk))
    assert f"{old.code},PUMP,900.0,h" in client.get(link("at-risk", export="csv")).getvalue().decode()
    assert api("viewer").get(f"{API}/reliability/at-risk/").json()["results"][0]["order"] == old.orders.get().pk


def test_a_change_joins_the_next_visit_and_completing_it_renews_the_position(login):
    unit, today, fitter = factories.asset(), timezone.localdate(), factories.member("technician")
    pump, fan, belt = (factories.position(unit, code) for code in ("PUMP", "FAN", "BELT"))
    assert add_to_next_visit(belt).due_on == today
    due = timezone.now() + timedelta(days=20)
    save_plan(Plan(code="V", name="Service", asset=unit, period_count=1, period="years", first_due=due))
    assert add_to_next_visit(fan).due_on == timezone.localdate(due)
    visit = WorkOrder(title="Check", asset=unit, type="inspection", due_on=today + timedelta(days=5))
    save_order(visit, [fitter])
    order = add_to_next_visit(pump)
    assert (order.due_on, list(order.assignees.all()), add_to_next_visit(pump)) == (visit.due_on, [fitter], order)
    assert order.title in login("viewer").get(visit.get_absolute_url()).content.decode()

    done = change_state(order, "complete")
    assert list(Renewal.objects.values_list("asset", "time")) == [(pump.pk, done.completed_at)]
    done.asset = belt
    with pytest.raises(ValidationError, match="Reopen it"):
        save_order(done)
    change_state(order, "reopen")
    assert not Renewal.objects.filter(voided_at=None).exists()
    factories.failure(fan, timezone.now())
    withdraw_needless_changes()
    assert [each.orders.get().state for each in (fan, pump)] == ["cancelled", "open"]
    with pytest.raises(ValidationError, match="in a position"):
        add_to_next_visit(unit)


def test_spares_follow_poisson_and_the_plan_and_a_planner_applies_the_point(api, login):
    pumps = [fitted(100.0) for _ in range(4)]
    stored.part(shape=1.0, scale=960.0, **NO_WEAR)
    part = Part.objects.create(code="P1", name="Pump", component=pumps[0].component)
    main, van = (Store.objects.create(code=code, name=code) for code in ("MAIN", "VAN"))
    planner = api("planner")

    def need():
        return planner.get(f"{API}/reliability/spares/?days=100&service_level=0.9").json()["results"][0]

    assert (need()["demand"], need()["missing"]) == (pytest.approx(10, rel=0.02), "Enter the part's lead time.")
    asked = {"part": "P1", "store": "MAIN", "days": 100, "service_level": 0.9}
    assert planner.post(f"{API}/reliability/spares/apply/", asked).status_code == 400
    Part.objects.update(lead_time_days=25)
    assert need()["proposed"] == stats.poisson.ppf(0.9, 2.5) == 5
    set_reorder_point(part, van, 1)
    assert planner.post(f"{API}/reliability/spares/apply/", asked).json()["reorder_point"] == "4.000"
    client = login("planner")
    client.post(link("spares-apply", part.pk), {"store": "MAIN", "point": "7"})
    assert main.levels.get().reorder_point == 7
    # Changed at 240 h, a part lasts 960 (1 - e^-0.25) h on average.
    set_interval(kind="replacement", interval=240, unit="h", component=pumps[0].component)
    assert need()["demand"] == pytest.approx(4 * 2400 / 212.35, rel=0.02)
    assert "Pump" in client.get(link("spares-forecast", days=30)).content.decode()


def accepted_on(number, **lookup):
    suggestion = accept(Suggestion.objects.get(state="open", **lookup))
    Suggestion.objects.filter(pk=suggestion.pk).update(decided_at=day(number))
    return Suggestion.objects.get(pk=suggestion.pk)


def test_failures_and_cost_since_a_replacement_plan(api, login):
    AnalysisSettings.objects.create(cost_preventive=100, cost_failure=1000)
    units = [machine(days=90) for _ in range(3)]
    pumps = worn_pumps(units)
    recompute(full=True)
    suggestion = accepted_on(90)
    assert "No use is on record" in outcomes_of([suggestion])[0].missing
    type(units[0]).objects.filter(observed_until__isnull=False).update(observed_until=day(190))
    for pump in pumps:
        for number in range(91, 190, 17):
            renew(pump, number)
    fail(pumps[0], 120)
    found = api("viewer").get(f"{API}/suggestions/{suggestion.pk}/outcome/").json()
    assert (found["use"], found["failures"], found["changes"], found["cost"]) == (pytest.approx(7200), 1, 18, 2800)
    # Three pumps that last 25 days each fail four times in 100 days.
    assert found["predicted_failures"]["expected"] == pytest.approx(12, abs=1)
    assert (found["failures_verdict"], found["cost_verdict"]) == ("lower", "lower")
    client = login("viewer")
    for url in (suggestion.get_absolute_url(), link("outcome-list")):
        assert "fewer failures than the old policy" in client.get(url).content.decode()


def test_failures_since_an_overhaul_against_the_trend():
    unit = machine(days=100)
    UnitPolicy.objects.create(asset=unit, cost_overhaul=500, cost_failure=100)
    days = [100 * ((n + 0.5) / 16) ** (1 / 3) for n in range(16)]
    fail(unit, *days)
    recompute(full=True)
    suggestion = accepted_on(100)
    type(unit).objects.update(observed_until=day(150))
    fail(unit, 140)
    (outcome,) = outcomes_of([suggestion])
    assert outcome.predicted_failures.expected == pytest.approx(16 * (1.5**3 - 1), rel=0.05)
    assert (outcome.failures, outcome.cost, outcome.failures_verdict) == (1, 100, "lower")
    period(unit, 110, 111, kind="overhaul")
    booked = timezone.now() + timedelta(days=30)
    OutOfService.objects.create(asset=unit, kind="overhaul", start=booked, end=booked + timedelta(days=1))
    (outcome,) = outcomes_of([suggestion])
    assert (outcome.changes, outcome.cost) == (1, 100 + 500)


def test_the_inbox_says_when_new_data_overturn_accepted_advice(login):
    suggestion, client = accept(stored.suggestion()), login("planner")
    planned = {"present_interval": 493.05, "present_cost_rate": 0.3462}

    def overturned(**fields):
        stored.part(**planned | fields)
        suggestion.refresh_from_db()
        return suggestion.overturned, "New data overturn" in client.get(link("suggestion-list")).content.decode()

    assert overturned(failures=40) == ("", False)
    assert overturned(interval=900.0, cost_rate=0.25) == ("interval_moved", True)
    assert overturned(**NO_WEAR) == ("not_supported", True)
    client.post(link("suggestion-note", suggestion.pk))
    assert overturned(**NO_WEAR) == ("not_supported", False)
    Plan.objects.update(is_active=False)
    refresh_suggestions()
    assert not Suggestion.objects.exclude(overturned="").exists()


def test_positions_with_no_known_rate_of_use_are_not_left_out_unseen():
    fitted(100.0), fitted(100.0, use_rate=None)
    stored.part(shape=1.0, scale=960.0, **NO_WEAR)
    (need,) = forecast_spares(ComponentType.objects.all())
    assert need.notes == ["Positions whose rate of use is unknown are not in this forecast, so it is too low: 1."]
    assert "rate of use is unknown: 1" in rank_positions(POSITIONS).notes[0]


def test_an_outcome_is_predicted_from_the_lives_that_its_advice_was_fitted_to():
    AnalysisSettings.objects.create(cost_preventive=100, cost_failure=1000)
    units = [machine(days=90) for _ in range(3)]
    pumps = worn_pumps(units)
    ImportedLife.objects.create(component=pumps[0].component, age=50_000, failed=True, count=200, created_at=day(0))
    ComponentPolicy.objects.create(component=pumps[0].component, lives_from="logged")
    recompute(full=True)
    suggestion = accepted_on(90)
    Asset.objects.filter(level="unit").update(observed_until=day(190))
    booked = [(pumps[0], 80, 7), (pumps[0], 100, 30), (pumps[1], 110, 12), (units[0], 110, 500)]
    add_orders(
        [
            WorkOrder(title="Job", asset=on, state="done", completed_at=day(when), total_cost=cost)
            for on, when, cost in booked
        ]
    )
    (outcome,) = outcomes_of([suggestion])
    # Three pumps that last 25 days each fail four times in 100 days.
    assert (outcome.predicted_failures.expected, outcome.booked_cost) == (pytest.approx(12, abs=1), 30 + 12)
