"""When a suggestion appears, goes and returns, and what deciding it does."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from reliability import sentences
from reliability.models.settings import ComponentPolicy
from reliability.models.suggestions import Suggestion, in_state
from reliability.services.decisions import accept, reject, snooze
from reliability.services.suggestions import refresh_suggestions
from tests import factories
from tests.reliability import stored
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.services.plans import set_interval

pytestmark = pytest.mark.usefixtures("org")
NO_WEAR = {"advice": "run_to_failure", "reason_code": "no_wear_out", "interval": None, "cost_rate": None}
SEEN = {**NO_WEAR, "advice": "inspect", "reason_code": "found_by_inspection", "failures": 8}
# β 0.8, η 1,000, costs 100 and 500: running to failure costs 500 / (1000 Γ(2.25)) an hour.
UNDER_A_PLAN = {
    **NO_WEAR,
    "reason_code": "plan_useless",
    "shape": 0.8,
    "present_interval": 300.0,
    "present_cost_rate": 0.93,
    "failure_cost_rate": 0.4413,
}


def plan(interval, kind="replacement", **fields):
    return set_interval(kind=kind, interval=interval, unit="h", **(fields or {"component": factories.component()}))


def test_ranked_by_saving_with_unknown_savings_last():
    stored.unit(factories.asset("PRESS"))
    for code, saving in [("SMALL", 10.0), ("UNKNOWN", None), ("LARGE", 5000.0)]:
        stored.part(code, yearly_saving=saving)
    ranked = [(each.subject.code, each.yearly_saving) for each in stored.inbox()]
    assert ranked == [("LARGE", 5000), ("SMALL", 10), ("PRESS", None), ("UNKNOWN", None)]
    assert not Plan.objects.exists()


def test_a_part_has_one_suggestion_and_its_next_waits_behind_it():
    for mode in ("wear", "crack"):
        stored.part(mode=mode)
    stored.part(mode="leak", **SEEN)
    stored.part()
    (first,) = stored.inbox()
    assert sentences.action(first) == "Replace each PUMP · Pump at an age of 493\xa0h."
    assert "20 failures show that it wears out, and this costs 39% less" in sentences.why(first)
    reject(first, "No spares")
    (second,) = stored.inbox()
    assert (second.kind, second.modes, second.interval, second.yearly_saving) == ("inspect", ["leak"], None, None)


def test_an_inspection_needs_the_planners_interval_and_covers_only_its_mode():
    stored.part(**NO_WEAR)
    stored.part(mode="leak", **SEEN)
    with pytest.raises(ValidationError, match="how often to inspect"):
        accept(stored.inbox()[0])
    made = accept(stored.inbox()[0], interval=200).plan
    assert (made.kind, made.mode, made.interval, stored.inbox()) == ("inspection", "leak", 200, [])
    stored.part(mode="crack", **SEEN)
    assert stored.inbox()[0].modes == ["crack"]


def test_a_rise_that_chance_explains_is_not_suggested():
    stored.unit(factories.asset(), alert=False)
    assert stored.inbox() == []


def test_accepting_an_investigation_raises_one_order():
    press = factories.asset()
    stored.unit(press)
    (suggestion,) = stored.inbox()
    accept(suggestion)
    accept(suggestion)
    order = WorkOrder.objects.get()
    assert (order.asset, order.type, order.due_on) == (press, "inspection", timezone.localdate())
    assert not Plan.objects.exists()


@pytest.mark.parametrize(("present", "kinds"), [(None, ["overhaul"]), (4000, []), (9000, ["change_interval"])])
def test_an_overhaul_is_weighed_against_the_units_plan(present, kinds):
    press = factories.asset()
    if present:
        plan(present, "overhaul", asset=press)
    stored.unit(press, advice="overhaul", reason_code="overhaul_pays", interval=4472.1)
    assert [each.kind for each in stored.inbox()] == kinds
    for each in stored.inbox():
        assert accept(each).plan == Plan.objects.get(kind="overhaul", asset=press, interval=4472.1)


def test_accepting_makes_the_plan_and_the_due_order_once():
    unit = factories.asset(in_service_from=timezone.now() - timedelta(hours=600))
    position = factories.position(unit)
    suggestion = stored.suggestion()
    for _ in range(2):
        accept(suggestion, interval=500, revision=1)
    assert (Plan.objects.get().interval, WorkOrder.objects.get().asset) == (500, position)
    with pytest.raises(ValidationError, match="accepted already"):
        accept(suggestion, interval=900)
    assert (Plan.objects.get().interval, stored.inbox()) == (500, [])


@pytest.mark.parametrize("interval", [0, -5, float("nan"), float("inf"), 1e300])
def test_an_impossible_interval_is_refused(interval):
    with pytest.raises(ValidationError) as refusal:
        accept(stored.suggestion(), interval=interval)
    assert list(refusal.value.message_dict) == ["interval"]
    assert (Plan.objects.count(), len(stored.inbox())) == (0, 1)


def test_a_stale_page_cannot_decide_but_ageing_does_not_make_it_stale():
    seen = stored.suggestion()
    assert stored.suggestion(interval=495.0).revision == seen.revision
    assert stored.suggestion(failures=21).pk == seen.pk
    with pytest.raises(ValidationError, match="evidence has changed"):
        accept(seen, revision=seen.revision)
    with pytest.raises(ValidationError, match="evidence has changed"):
        reject(seen, "No", revision=seen.revision)
    assert not Plan.objects.exists()


def test_a_plan_made_in_the_meantime_is_not_overwritten():
    suggestion = stored.suggestion()
    plan(700)
    with pytest.raises(ValidationError, match="plan has changed"):
        accept(suggestion)
    assert Plan.objects.get().interval == 700


def test_a_suggestion_that_lost_its_support_is_withdrawn_with_its_evidence():
    suggestion = stored.suggestion()
    stored.part(**NO_WEAR, shape=1.1)
    withdrawn = Suggestion.objects.get()
    assert (withdrawn.state, withdrawn.result.shape, withdrawn.settings) == ("withdrawn", 2.5, stored.SETTINGS)
    with pytest.raises(ValidationError, match="withdrawn"):
        accept(suggestion)


@pytest.mark.parametrize(
    ("change", "returns"),
    [
        ({"interval": 400.0}, False),
        ({"interval": 390.0}, True),
        ({"interval": 600.0}, True),
        ({"failures": 29}, False),
        ({"failures": 30}, True),
        ({"yearly_saving": 3700.0}, False),
        ({"yearly_saving": 3800.0}, True),
    ],
)
def test_a_rejected_suggestion_returns_only_on_a_material_change(change, returns):
    rejected = reject(stored.suggestion(), "No spares")
    stored.part(**NO_WEAR)
    stored.part(**change)
    assert [each.follows for each in stored.inbox()] == ([rejected] if returns else [])


def test_the_planners_own_interval_stands_until_the_evidence_moves():
    accept(stored.suggestion(), interval=900)
    costly = {"present_interval": 900.0, "present_cost_rate": 0.42}
    stored.part(**costly)
    assert stored.inbox() == []
    again = stored.suggestion(**costly, interval=350.0)
    assert sentences.action(again) == "Replace each PUMP · Pump at 350\xa0h instead of 900\xa0h."
    assert Plan.objects.get().interval == 900
    accept(again)
    assert Plan.objects.get().interval == 350


def test_a_plan_near_the_optimum_is_left_alone_unless_it_overruns_a_target():
    plan(540)
    stored.part(present_interval=540.0, present_cost_rate=0.348, interval_high=500.0)
    assert stored.inbox() == []
    ComponentPolicy.objects.create(component=factories.component(), reliability_target=0.8)
    refresh_suggestions()
    assert stored.inbox()[0].kind == "change_interval"


def test_a_plan_is_stopped_only_where_it_is_shown_to_be_useless():
    plan(300)
    stored.part(**UNDER_A_PLAN | {"advice": "keep", "reason_code": "plan_unproven"})
    assert stored.inbox() == []
    stop = stored.suggestion(**UNDER_A_PLAN, yearly_saving=4284.0, saving_low=3900.0, chance_of_saving=0.99)
    assert (stop.kind, stop.yearly_saving, stop.saving_low, stop.chance_of_saving) == ("stop_plan", 4284, 3900, 0.99)
    assert Plan.objects.get().is_active
    accept(stop)
    assert not Plan.objects.get().is_active


def test_a_snoozed_suggestion_wakes_on_its_day():
    today = timezone.localdate()
    suggestion = snooze(stored.suggestion(), today + timedelta(days=1))
    refresh_suggestions()
    assert Suggestion.objects.get(in_state("snoozed")).status == "snoozed"
    assert not Suggestion.objects.filter(in_state("open")).exists()
    Suggestion.objects.update(snoozed_until=today)
    assert Suggestion.objects.get(in_state("open")).status == "open"
    with pytest.raises(ValidationError, match="after today"):
        snooze(suggestion, today)
