"""The rules that turn costs into an interval, on Weibull lives whose optimum is known."""

import numpy as np
import pytest

from common.intervals import interval_words
from common.round_intervals import round_intervals, rounded_down
from reliability.stats.cost_optimum import cost_rate
from reliability.stats.decision import Choices, Situation
from reliability.stats.outlook import Outlook


def choices(shapes=(2.5,), scale=1000, present=None, **situation):
    """With β 2.5, η 1,000 and costs 1 and 5, the optimum is 493.05."""
    if present:
        situation |= {"present": present, "ages": np.array([present], dtype=float)}
    return Choices(
        lambda ages: np.array([cost_rate(ages, each, scale, 1, 5) for each in shapes]), Situation(scale, **situation)
    )


def test_the_optimum_is_rounded():
    assert choices().decide().interval == 500
    assert choices(scale=10_000, calendar=True).decide().interval == 213 * 24


def test_nothing_is_advised_beyond_the_ages_seen():
    assert choices(seen=405).decide().interval == 400
    assert choices(seen=100).decide().reason == "best_age_unseen"


def test_a_short_plan_is_lengthened_by_one_step():
    decision = choices(present=200, seen=200).decide()
    assert (decision.reason, decision.interval) == ("lengthen_step", 260)


def test_a_plan_near_the_optimum_stands():
    decision = choices(present=550, seen=550).decide()
    assert (decision.reason, decision.interval, np.isnan(decision.saving)) == ("plan_stands", 550, True)


def test_a_useless_plan_is_stopped_only_once_parts_have_outlived_it():
    useless = {"shapes": (1.0,), "present": 300, "failed_by_then": 0.5}
    assert choices(**useless, seen=300).decide().interval == 390
    assert choices(**useless, seen=700).decide().reason == "plan_useless"
    assert choices(**useless, seen=700, may_stop=False).decide().interval == 910


def test_an_expected_saving_is_not_enough_without_a_high_chance():
    assert choices((3,) * 8 + (1,) * 2, seen=2000).decide().reason == "saving_unsure"
    decision = choices((3,) * 19 + (1,), seen=2000).decide()
    assert (decision.reason, decision.chance) == ("cost_optimum", pytest.approx(19 / 21))


def test_a_target_shortens_the_interval_and_overrules_a_plan():
    for present in (None, 480):
        decision = choices(present=present, target=271.7).decide()
        assert (decision.reason, decision.interval) == ("reliability_target", 270)
    assert choices(present=275, target=271.7).decide().reason == "plan_stands"


@pytest.mark.parametrize(
    ("best", "visits", "limits", "joined"),
    [
        (42_270, [20_000, 40_000, 120_000], {}, (40_000, 40_000)),
        (24_287, [4383], {}, (6 * 4383, 4383)),
        (24_287, [4383], {"target": 23_000}, (5 * 4383, 4383)),
        (24_287, [70_000], {}, (np.nan, np.nan)),
    ],
)
def test_the_cheapest_multiple_of_a_visit_is_offered(best, visits, limits, joined):
    decision = choices(scale=best / 0.49305, visits=visits, **limits).decide()
    assert (decision.joined, decision.visit) == pytest.approx(joined, nan_ok=True)


@pytest.mark.parametrize("age", [10, 77, 493, 1234, 1e6])
def test_any_age_is_priced_from_the_stored_curve(age):
    found = choices()
    price = Outlook.from_json(Outlook.of(found, found.decide(), {}).as_json()).price(age)
    assert price.today - price.saving == pytest.approx(cost_rate(age, 2.5, 1000, 1, 5)[0], rel=0.005)
    assert price.loses == (age < 100)


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        (5112, "7 months"),
        (4383, "6 months"),
        (1680, "10 weeks"),
        (8760, "1 year"),
        (408, "17 days"),
        (5091, "212 days"),
    ],
)
def test_calendar_intervals_are_worded_as_a_planner_would(hours, words):
    assert (interval_words(hours, "h", True), interval_words(hours, "h", False)) == (words, f"{hours:,}\xa0h")


def test_round_intervals_lie_close_together():
    for calendar in (True, False):
        ages = round_intervals(240, 800_000, calendar)
        assert (ages[1:] / ages[:-1]).max() < 1.15
    assert [rounded_down(value, False) for value in (42_270, 0.29, 2.9e6)] == [42_000, 0.29, 2.9e6]
