import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from common.ragged import take
from reliability.stats.component_advice import Modes, advise_components
from reliability.stats.cost_optimum import cost_rate, weibull_optimum
from reliability.stats.lives import Lives
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.trend_simulation import Windows, trend_p_value
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds
from tests.reliability.stats.samples import weibull_samples


def advise(lives, *costs, **options):
    fit = fit_weibull(lives)
    return advise_components(fit, weibull_bounds(lives, fit), *costs, **options)


def ideal(shape, scale=1000.0, n=200):
    return stats.weibull_min.ppf((np.arange(n) + 0.5) / n, shape, scale=scale)


@pytest.mark.parametrize("design", ["complete", "third_suspended"])
@pytest.mark.parametrize("lives", [10, 30, 100])
def test_exponential_lives_are_replaced_at_most_5_percent_of_the_time(design, lives):
    samples = 3000
    replaced = np.mean(advise(weibull_samples(design, lives, 1.0, samples), 1, 10).advice == "replace")
    assert replaced <= 0.05 + 2 * np.sqrt(0.05 * 0.95 / samples)


@pytest.mark.parametrize("shape", [2.0, 3.0])
def test_following_the_advice_costs_within_2_percent_of_the_best(shape):
    interval = advise(weibull_samples("third_suspended", 30, shape, 2000), 1, 5).interval
    paid = cost_rate(np.nan_to_num(interval, nan=np.inf), shape, 1, 1, 5).mean()
    assert paid <= 1.02 * weibull_optimum(shape, 1, 1, 5).cost_rate[0]


@pytest.mark.parametrize(
    ("shape", "costs", "options", "advice", "reason"),
    [
        (2.5, (1, 5), {}, "replace", "cost_optimum"),
        (2.5, (1, 5), {"target": 0.5}, "replace", "cost_optimum"),
        (2.5, (1, 5), {"target": 0.95}, "replace", "reliability_target"),
        (2.5, (1, 1), {"target": 0.5}, "replace", "reliability_target"),
        (2.5, (1, 5), {"unexplained_trend": True}, "investigate", "unexplained_trend"),
        (2.5, (1, 1), {}, "run_to_failure", "failure_not_dearer"),
        (2.5, (1, 1.3), {}, "run_to_failure", "saving_too_small"),
        (2.5, (0, 5), {}, "run_to_failure", "no_preventive_cost"),
        (3.285, (1, 1), {"inspectable": True}, "inspect", "found_by_inspection"),
        (1.0, (1, 5), {"target": 0.95}, "run_to_failure", "no_wear_out"),
        (0.6, (1, 5), {}, "run_to_failure", "early_failures"),
    ],
)
def test_rules(shape, costs, options, advice, reason):
    result = advise(Lives.of(ideal(shape)), *costs, **options)
    assert (result.advice[0], result.reason[0]) == (advice, reason)
    assert np.isfinite(result.interval[0]) == (advice == "replace")


def test_a_target_is_met_by_the_lower_bound_not_by_the_estimate():
    at_estimate = stats.weibull_min.isf(0.95, 2.5, scale=1000)
    assert 0.85 * at_estimate < advise(Lives.of(ideal(2.5)), 1, 5, target=0.95).interval[0] < 0.95 * at_estimate


def test_saving_against_the_present_plan():
    result = advise(Lives.of(ideal(2.5, n=5000)), 1, 5, present_interval=100)
    # At 100 hardly any part fails: the plan costs (1 + 4·0.00316) / 99.91, against 0.003462 at the optimum.
    assert_allclose(1 - result.cost_rate / result.present_cost_rate, 1 - 0.003462 / 0.010135, atol=1e-3)


def test_a_dear_wear_out_mode_sets_the_interval_although_cheap_early_failures_hide_it():
    rng = np.random.default_rng(3)
    wear, early = 100 * rng.weibull(5, 400), 150 * rng.weibull(0.5, 400)
    failed = np.concatenate((np.ones(400), wear < early, wear >= early))
    lives = Lives.of(np.tile(np.minimum(wear, early), 3), failed, group=np.repeat([0, 1, 2], 400))
    assert advise(lives, 1, 10).advice[0] == "run_to_failure"
    result = advise(lives, 1, [10, 20, 1], modes=Modes(np.array([0, 0]), np.array([1, 2]), np.array([True, True])))
    assert result.advice[0] == "replace"
    assert_allclose(result.interval[0], weibull_optimum(5, 100, 1, 20).interval, rtol=0.1)


def renewed_positions(groups, change_at=np.inf, later_scale=1.0, positions=30, watched=1.3):
    """Synthetic fleets of positions fitted new together with parts of shape 3 and scale 1."""
    life = np.random.default_rng(5).weibull(3, (groups * positions, 40)) * np.array([1] + [later_scale] * 39)
    end = np.cumsum(np.minimum(life, change_at), axis=1)
    start = end - np.minimum(life, change_at)
    seen = start < watched
    group = np.nonzero(seen)[0] // positions
    age, ended = (np.minimum(end, watched) - start)[seen], (end < watched)[seen]
    failed = ended & (life < change_at)[seen]
    zeros = np.zeros(groups * positions)
    windows = Windows(np.repeat(np.arange(groups), positions), zeros, zeros + watched, zeros)
    on_test = TimeOnTest.of_windows(windows.group, windows.start, windows.end, groups)
    z = on_test.laplace(group[failed], end[seen][failed]).z
    return z, fit_weibull(Lives.of(age, failed, group=group)), windows, Lives.of(age, ended & ~failed, group=group)


@pytest.mark.parametrize("change_at", [np.inf, 1.0])
def test_wear_out_of_parts_fitted_together_explains_a_rising_rate(change_at):
    z, *rest = renewed_positions(40, change_at, positions=100)
    p = trend_p_value(z, *rest)[z > 1.96]
    assert len(p) >= 20
    assert np.mean(p < 0.05) <= 0.1


def test_worse_spares_are_not_explained_and_the_answer_does_not_depend_on_the_batch():
    z, fit, windows, removals = renewed_positions(3, later_scale=0.2)
    p = trend_p_value(z, fit, windows, removals)
    assert (p < 0.01).all()
    own = take(windows, windows.group == 2)
    alone = Windows(own.group * 0, own.start, own.end, own.age)
    assert_allclose(trend_p_value(z[2:], take(fit, [2]), alone, removals.of_groups(np.arange(3) == 2)), p[2:])


def test_time_on_test_of_long_runs_of_one_group_is_the_sum_over_its_windows():
    start, end, times = np.array([0.0, 3, 1, 2]), np.array([5.0, 9, 4, 8]), np.linspace(1, 9, 500)
    found = TimeOnTest.of_windows([0, 0, 1, 1], start, end, 2).at(np.repeat([1, 0], 500), np.tile(times, 2))
    each = np.clip(times[:, None] - start, 0, end - start)
    assert found == pytest.approx(np.concatenate([each[:, 2:].sum(axis=1), each[:, :2].sum(axis=1)]))
