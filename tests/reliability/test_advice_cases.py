"""A small seeded run of benchmarks/advice.py and benchmarks/advice_years.py, and three fleets whose plans must stand.

With a fifth of the types there is more chance in each figure and less for the types to learn from each other, so the
limits here are wider than the benchmark's.
"""

from datetime import UTC, datetime
from pathlib import Path

import pytest

from benchmarks.fleets import product, years
from benchmarks.fleets.cases import CASES, REQUIRED, KeepPlans, Win
from reliability.models.results import ComponentResult

TYPES, SEED = 24, 1
UNTIDY = Path(__file__).parents[1] / "data/untidy"


@pytest.fixture(autouse=True)
def _organisation(db):
    with product.new_organisation("fleet"):
        yield


def required(aim):
    return [case.key for case in REQUIRED if isinstance(case.aim, aim)]


@pytest.mark.parametrize("key", required(Win))
def test_the_inbox_finds_the_saving_and_claims_no_more(key):
    _, result = product.run_case(CASES[key], TYPES, SEED)
    share = CASES[key].aim.share
    # It may leave twice as much of the gap as at full size, but at most 20 points more.
    assert result.won >= share - min(1 - share, 0.2)
    assert result.harmful <= 1
    assert result.claimed == pytest.approx(result.saved, rel=0.35)


@pytest.mark.parametrize("key", required(KeepPlans))
def test_good_plans_are_left_alone(key):
    # Planned changes make these files several times as long, so there are fewer types still.
    _, result = product.run_case(CASES[key], 8, SEED)
    assert result.rise < 0.01
    assert len(result.followed) <= 1


def test_parts_that_do_not_wear_out_get_no_plan():
    _, result = product.run_case(CASES["no-wear"], TYPES, SEED)
    assert len(result.followed) + len(result.others) <= 1


@pytest.mark.parametrize(("key", "types"), [("clean", 4), ("bad-plans", 8)])
def test_ten_years_of_accepting_the_inbox_end_near_the_best_cost(key, types):
    course = list(years.follow(CASES[key], types, SEED, years=10))
    assert course[0].cost > 1.15
    assert years.misses(course) == [], [year.cost for year in course]
    assert [reason for year in course for reason in year.refusals] == []


@pytest.mark.parametrize(
    ("folder", "failures"), [("early-failures", 23), ("repeat-visits", 26), ("changes-not-recorded", 33)]
)
def test_a_plan_at_the_best_age_stands_on_untidy_records(folder, failures):
    today = datetime(2026, 12, 21, tzinfo=UTC)
    with product.clock_at(today):
        product.import_whole(sorted((UNTIDY / folder).glob("*.csv")))
    inbox = product.inbox_at(today)
    assert ComponentResult.objects.get(mode="").failures == failures
    assert [each["action"] for each in inbox if each["kind"] != "investigate"] == []
