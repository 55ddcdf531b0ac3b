"""The advice on untidy synthetic records, from the tables to the inbox.

A pump's life is Weibull with shape 3 and scale 200 days unless stated. At costs 100 and 500 it is best changed at 101
days, and ages from 80 to 130 cost within 5% of that.
"""

from datetime import timedelta

import numpy as np
import pytest

from assets.models.catalogue import AssetModel
from reliability import reasons, sentences
from reliability.analysis import pieces
from reliability.models.results import ComponentResult, Recompute
from reliability.models.settings import ComponentPolicy
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from tests.factories import asset, component, failure, position
from tests.reliability.fleets import DAYS, costs, every, plan, pumps, run, weibull
from tests.reliability.histories import day, fail, machine, noted, part, result_of
from tests.reliability.stored import inbox
from workorders.models.failures import Failure


@pytest.fixture(autouse=True)
def _costs(org):
    costs()


def advised_days(result=None):
    return (result or part()).interval / 24


def test_repeat_visits_are_rework_and_do_not_hide_wear_out():
    run(pumps(), weibull())
    again = list(Failure.objects.order_by("pk"))[::4]
    Failure.objects.bulk_create(Failure(asset=each.asset, time=each.time + timedelta(days=1)) for each in again)
    recompute(full=True)
    assert (part().shape < 1.2, part().repeats, noted(part())["repeats"]) == (True, len(again), len(again))
    assert 80 < advised_days() < 130
    (suggestion,) = inbox()
    # The true saving is 500 / 178.6 - 1.515 a day for each of 12 pumps.
    assert suggestion.saving_low < 5630 < suggestion.saving_high
    assert suggestion.chance_of_saving > 0.99


def test_rounds_are_not_taken_for_wear_out():
    life = weibull(1, 150)
    run(pumps(20), lambda now: np.ceil(life(now) / 150) * 150)
    recompute(full=True)
    assert (part().shape > 1.5, part().advice, inbox()) == (True, "run_to_failure", [])
    assert any("about every 150 days" in note for note in reasons.notes(part()))
    assert "assumes that no planned changes are missing" in reasons.reason(part())


def test_a_part_that_is_repaired_gets_the_age_at_which_to_renew_it():
    random = np.random.default_rng(1)
    for pump in pumps():
        days = 500 * np.cumsum(random.exponential(size=40)) ** (1 / 3)
        Failure.objects.bulk_create(
            Failure(asset=pump, time=day(each), action="repaired") for each in days[days < DAYS]
        )
    recompute(full=True)
    # Under minimal repair the best age is 500 (100 / (2 × 500))^(1/3) = 232 days.
    assert (part().reason_code, advised_days()) == ("renewal_pays", pytest.approx(232, rel=0.25))


def test_first_lives_of_unknown_age_are_used():
    life, old = weibull(3, 1200), pumps(60, in_service_from=day(-20_000))
    for pump in old:
        days = np.cumsum([life(0) for _ in range(40)]) - 20_000
        Failure.objects.bulk_create(Failure(asset=pump, time=day(each)) for each in days[(days > 0) & (days < DAYS)])
    recompute(full=True)
    assert (noted(part())["first_lives"], part().failures < 15) == (60, True)
    assert advised_days() == pytest.approx(605, rel=0.25)


def test_failures_that_name_no_position_still_give_an_interval():
    units, life = [machine(days=DAYS) for _ in range(30)], weibull()
    for unit in units:
        run([position(unit, number=number) for number in (1, 2)], life)
        Failure.objects.filter(asset__parent=unit).update(asset=unit, component=component())
    recompute(full=True)
    assert (part().failures, 80 < advised_days() < 130) == (0, True)


def test_merged_positions_are_named_and_not_investigated():
    run(pumps(15) * 4, weibull(4, 400))
    recompute(full=True)
    assert (part().advice, part().reason_code) == ("too_few_data", "merged_positions")
    assert not [each for each in inbox() if each.component]


@pytest.mark.parametrize("by", ["parent", "model"])
def test_sites_or_models_that_differ_each_get_a_plan(by):
    mild, harsh = (
        asset(code, level="site") if by == "parent" else AssetModel.objects.create(code=code, name=code)
        for code in ("MILD", "HARSH")
    )
    run(first := pumps(8, **{by: mild}), weibull())
    run(second := pumps(8, **{by: harsh}), weibull(scale=70, seed=2))
    recompute(full=True)
    found = {each.scope: each for each in inbox()}
    assert [found[each].interval / 24 for each in (mild, harsh)] == pytest.approx([101, 35], rel=0.2)
    assert [result_of(each[0]).interval for each in (first, second)] == [found[mild].interval, found[harsh].interval]
    assert (part().interval, part().reason_code) == (None, "groups_differ")
    assert sentences.action(found[harsh]).startswith("Replace each PUMP · Pump in HARSH")
    made = accept(found[harsh]).plan
    assert (made.component, made.asset or made.model) == (component(), harsh)
    recompute()
    assert [each.scope for each in inbox()] == [mild]


def test_bad_units_are_named_and_left_out():
    run(pumps(18), weibull())
    run(bad := pumps(2), weibull(scale=50, seed=2))
    recompute(full=True)
    assert 80 < advised_days() < 130
    named = [each for each in inbox() if each.kind == "investigate"]
    assert {each.asset for each in named} == {pump.parent for pump in bad}
    assert "far shorter lives there: PUMP" in sentences.why(named[0])


def test_a_mode_with_no_cost_of_its_own_agrees_with_the_inbox():
    wear, early = weibull(4, 200), weibull(0.5, 900, seed=2)
    run(pumps(20), lambda now: min((wear(now), "worn"), (early(now), "leak")))
    recompute(full=True)
    (suggestion,) = inbox()
    assert (suggestion.kind, part(mode="worn").advice, part(mode="worn").interval) == (
        "replace",
        "replace",
        suggestion.interval,
    )
    assert (part(mode="leak").advice, "part_replaced" in noted(part(mode="leak"))) == ("run_to_failure", True)


def test_a_mode_that_wears_out_is_not_advised_where_the_part_is_not():
    wear, random = weibull(4, 400), weibull(0.8, 90, seed=2)
    run(pumps(60), lambda now: min((wear(now), "worn"), (random(now), "leak")))
    recompute(full=True)
    assert (inbox(), part(mode="worn").weibull_interval > 0) == ([], True)
    assert (part(mode="worn").advice, part(mode="worn").reason_code) == ("run_to_failure", "outweighed")


def test_an_unexplained_trend_names_when_it_began_and_fails_the_check_on_the_last_year():
    before, after = weibull(), weibull(scale=70, seed=2)
    run(pumps(), lambda now: before(now) if now < 600 else after(now))
    recompute(full=True)
    (cause,) = (note for note in part().notes if note["code"] == "cause_shorter_since")
    assert (part().advice, cause["share"]) == ("investigate", pytest.approx(0.35, abs=0.08))
    assert day(540).isoformat() < cause["start"] < day(680).isoformat()
    assert "Look for a change of supplier" in sentences.why(next(each for each in inbox() if each.component))
    assert part().actual_failures > part().forecast_high


def test_the_last_year_of_a_steady_part_is_forecast_within_bounds():
    run(pumps(), weibull())
    recompute(full=True)
    assert part().actual_failures == Failure.objects.filter(time__gt=day(DAYS - 365.25)).count()
    assert part().forecast_low <= part().actual_failures <= part().forecast_high < 3 * part().forecast_low


def many_types(count):
    units = [machine(days=DAYS) for _ in range(3)]
    for number in range(count):
        run([position(unit, f"T{number}") for unit in units], weibull(1 + 2 * (number % 2), seed=number))
    return units


def test_one_new_failure_refits_one_type_with_the_stored_prior():
    units = many_types(12)
    learnt = recompute(full=True).prior
    failure(units[0].children.get(component__code="T1"), day(DAYS / 2))
    again = recompute()
    assert (learnt["types"], again.prior, ComponentResult.objects.filter(run=again).count()) == (12, learnt, 1)


def test_the_prior_does_not_depend_on_how_the_types_are_cut_into_pieces(monkeypatch):
    def outcome():
        recompute(full=True)
        return Recompute.objects.get().prior, list(
            ComponentResult.objects.order_by("pk").values_list("interval", "cost_rate")
        )

    many_types(12)
    whole = outcome()
    monkeypatch.setattr(pieces, "ASSETS_A_PIECE", 10)
    assert outcome() == whole


def test_a_few_missing_changes_do_not_lengthen_a_good_plan():
    random = np.random.default_rng(1)
    plan(101)
    run(pumps(30), weibull(), every(101), lambda now: random.random() > 0.1)
    recompute(full=True)
    assert (part().reason_code, "cut_at_plan" in noted(part()), inbox()) == ("plan_stands", True, [])


def test_lives_from_before_a_plan_began_are_kept_whole():
    plan(180)
    run(pumps(20), weibull(3, 300), lambda now: max(now + 180, 700))
    recompute(full=True)
    assert (part().advice, {"cut_at_plan", "outlast_plan"} & noted(part()).keys()) == ("replace", set())


def test_a_rising_unit_names_the_part_behind_it():
    unit = machine(days=DAYS)
    fail(position(unit, "FAN"), 100, 400, 700)
    fail(position(unit, "SEAL"), 600, 880, 900, 975, 985, 990, 994, 997)
    recompute(full=True)
    (suggestion,) = (each for each in inbox() if each.asset == unit)
    assert sentences.why(suggestion).endswith("Most of the rise is in SEAL.")


def test_a_unit_whose_parts_wear_out_together_needs_no_investigation():
    unit = machine(days=DAYS)
    run([position(unit, number=number) for number in range(40)], weibull(4, 900))
    recompute(full=True)
    assert (result_of(unit).alert, "rise_from_wear" in noted(result_of(unit))) == (True, True)
    assert [each.kind for each in inbox()] == ["replace"]


def test_a_useless_plan_is_eased_unless_the_part_has_a_target():
    plan(100)
    run(pumps(30), weibull(1, 200), every(100))
    recompute(full=True)
    assert [(each.kind, each.interval / 24) for each in inbox()] == [("change_interval", pytest.approx(130, abs=5))]
    ComponentPolicy.objects.create(component=component(), reliability_target=0.8)
    recompute(full=True)
    assert (inbox(), part().reason_code) == ([], "plan_stands")
