"""Repairable units and renewals, against scipy, closed forms and simulated truth."""

import numpy as np
import pytest
from scipy import stats

from reliability.stats import renewals
from reliability.stats.life_models import LifeModel
from reliability.stats.lives import Lives
from reliability.stats.recurrence import (
    Recurrences,
    duane,
    expected_failures,
    laplace_test,
    lewis_robinson_test,
    military_handbook_test,
)
from reliability.stats.surpyval_adapter.recurrent import before_and_after, mean_cumulative
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds

TIMES = np.array([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478.0])
IMPROVING = Recurrences.of(TIMES, [1500])


def test_trend_tests_and_duane_match_surpyval_and_scipy():
    from surpyval.recurrent.tests import mil_hdbk_189c

    found, theirs = military_handbook_test(IMPROVING), mil_hdbk_189c(TIMES, T=1500)
    assert (found.statistic, found.p, found.trend(0.05)) == (
        pytest.approx(theirs.statistic),
        pytest.approx(theirs.p_value),
        "decreasing",
    )
    spread = stats.variation(np.diff(TIMES, prepend=0), ddof=1)
    assert lewis_robinson_test(IMPROVING).statistic == pytest.approx(-1.326949 / spread)
    assert duane(TIMES, np.arange(1.0, 11)).slope == pytest.approx(0.6135606)
    assert lewis_robinson_test(Recurrences.of([1, 2, 3, 4], [5])).trend(0.05) == "too_few_data"


def test_lewis_robinson_is_not_fooled_by_bursts_as_laplace_is():
    random, alarms = np.random.default_rng(0), np.zeros(2)
    for _ in range(300):
        time = np.cumsum(random.gamma(0.3, size=60))
        events = Recurrences.of(time, [time[-1]])
        alarms += [test(events).p < 0.05 for test in (laplace_test, lewis_robinson_test)]
    assert alarms[0] / 300 > 0.2
    assert 0.02 < alarms[1] / 300 < 0.08


def test_the_mean_cumulative_function_and_its_robust_bounds():
    # Counts of 3, 1 and 0 by t = 4: the robust variance is Σ(count - mean)² / 3². Then only one unit is left.
    mcf = mean_cumulative(Recurrences.of([0, 2, 4, 2, 9], [10, 5, 5], [0, 0, 0, 1, 0]), 0.9)
    assert (mcf.time.tolist(), mcf.mean.tolist()) == ([0, 2, 4, 9], pytest.approx([1 / 3, 1, 4 / 3, 7 / 3]))
    factor = np.exp(stats.norm.ppf(0.95) * np.sqrt(np.var([3, 1, 0]) / 3) / (4 / 3))
    assert (mcf.lower[2], mcf.upper[2]) == pytest.approx((4 / 3 / factor, 4 / 3 * factor))
    assert np.isnan(mcf.upper[3])


def test_before_and_after_is_the_exact_binomial_test():
    events = Recurrences.of([3, 8, 15, 19, 26, 30, 37, 44, 52, 77, 95, 10], [100, 100], [0] * 11 + [1])
    found, exact = before_and_after(events, np.array([50, np.nan]), 0.05), stats.binomtest(3, 11)
    assert (found.units, found.ratio, found.p) == (1, pytest.approx(3 / 8), pytest.approx(exact.pvalue))
    assert [found.lower, found.upper] == pytest.approx([p / (1 - p) for p in exact.proportion_ci()])


def test_expected_failures_and_their_range():
    steady = expected_failures(IMPROVING, 750, follow_trend=False, confidence=0.9)
    assert (steady.expected, steady.low, steady.high) == pytest.approx(
        (5, *stats.nbinom.ppf([0.05, 0.95], 10.5, 2 / 3))
    )
    # β = 2 exactly, so 4 failures by 100 mean 16 by 200, and 4 in each cycle of 100.
    square = Recurrences.of([100 * np.exp(-0.5)] * 4, [100])
    assert expected_failures(square, 100, follow_trend=True, confidence=0.9).expected == pytest.approx(12)
    assert expected_failures(
        square, 250, follow_trend=True, confidence=0.9, overhaul_every=100
    ).expected == pytest.approx(9)


def test_the_range_that_follows_a_trend_holds_the_outcome():
    random, held = np.random.default_rng(0), 0
    for _ in range(60):
        events = Recurrences.of(np.sqrt(random.random(random.poisson(20))), [1])
        found = expected_failures(events, 0.5, follow_trend=True, confidence=0.9)
        held += found.low <= random.poisson(20 * (1.5**2 - 1)) <= found.high
    assert 50 <= held <= 58


def run(model, age, use, interval=np.inf, positions=50):
    population = renewals.Population(
        renewals.lifetimes_of(model), np.full(positions, age), np.full(positions, use), interval
    )
    return renewals.simulate([population])


def test_exponential_parts_make_poisson_demand():
    found = run(LifeModel.weibull(1, 1000), 700.0, 200.0)
    assert found.counts(found.failed).mean() == pytest.approx(10, rel=0.02)
    assert found.cover(1, 1, 0.93) == stats.poisson.ppf(0.93, 10)
    assert found.cover(0.25, 1, 0.9) == stats.poisson.ppf(0.9, 2.5)


def test_renewals_follow_the_age_the_plan_and_the_long_run():
    model, life = LifeModel.weibull(3, 1000), stats.weibull_min(3, scale=1000)
    chance = 1 - life.sf(1000) / life.sf(900)
    assert renewals.chance_of_failing(model, np.array([900.0]), np.array([100.0])) == pytest.approx([chance])
    old, unknown, overdue = run(model, 900.0, 100.0), run(model, np.nan, 300.0), run(model, 900.0, 120.0, 50.0)
    assert old.counts(old.failed).mean() == pytest.approx(50 * chance, rel=0.02)
    assert unknown.counts(unknown.failed).mean() == pytest.approx(50 * 300 / life.mean(), rel=0.03)
    assert overdue.counts(~overdue.failed).mean() == pytest.approx(150, rel=0.001)


def test_a_fit_to_few_lives_widens_the_prediction():
    lives = Lives.of(stats.weibull_min(2, scale=1000).ppf((np.arange(8) + 0.5) / 8))
    fit = fit_weibull(lives)
    uncertain = renewals.Population(
        renewals.uncertain_weibull(weibull_bounds(lives, fit)), np.zeros(50), np.full(50, 2000.0)
    )
    wide, narrow = (
        renewals.predicted(found.counts(found.failed), 0.9)
        for found in (renewals.simulate([uncertain]), run(LifeModel.weibull(fit.shape[0], fit.scale[0]), 0.0, 2000.0))
    )
    assert wide.expected == pytest.approx(narrow.expected, rel=0.1)
    assert wide.high - wide.low > 3 * (narrow.high - narrow.low)
