import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

from reliability.stats.component_advice import advise_components
from reliability.stats.lives import Lives
from reliability.stats.ranks import adjusted_ranks
from reliability.stats.weibull import age_at_reliability, fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds
from tests.reliability.stats.samples import weibull_samples


def test_censored_and_truncated_fits_maximise_scipys_likelihood():
    lives = weibull_samples("truncated", [12, 40, 25], 1.7, 3)
    fit = fit_weibull(lives)
    for group in range(3):
        one = lives.where(lives.group == group)

        def cost(p, one=one):
            model = {"c": np.exp(p[0]), "scale": np.exp(p[1])}
            density, survival = (f(one.age, **model) for f in (stats.weibull_min.logpdf, stats.weibull_min.logsf))
            return -(np.where(one.failed, density, survival) - stats.weibull_min.logsf(one.entry, **model)).sum()

        best = optimize.minimize(cost, [0, 0])
        assert_allclose([fit.shape[group], fit.scale[group]], np.exp(best.x), rtol=1e-4)
        assert_allclose(fit.log_likelihood[group], -best.fun, atol=1e-7)


def test_ten_failures_among_4000_parts_match_scipy():
    failed = np.array([210, 340, 455, 520, 610, 700, 790, 850, 930, 985.0])
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData(failed, right=[1000.0] * 3990), 2, floc=0, scale=2e4)
    fit = fit_weibull(Lives.of([*failed, 1000], [True] * 10 + [False], count=[1] * 10 + [3990]))
    assert_allclose([fit.shape[0], fit.scale[0]], [shape, scale], rtol=1e-4)
    assert fit.suspensions[0] == 3990


def test_one_failure_among_four():
    fit = fit_weibull(Lives.of([10, 20, 30, 40], [False, True, False, False]))
    assert_allclose([fit.shape[0], fit.scale[0]], [2.094, 53.47], rtol=3e-4)


@pytest.mark.parametrize(
    ("age", "failed", "entry", "reason"),
    [
        ([], [], 0, "no_lives"),
        ([0, 0], [1, 1], 0, "no_lives"),
        ([5, 6], [0, 0], 0, "no_failed_lives"),
        ([5], [1], 0, "failures_at_longest_life"),
        ([13467, 13760, 12011, 7798, 7928], [0, 1, 0, 0, 0], 0, "failures_at_longest_life"),
        ([0.3, 0.1 + 0.2, 0.3, 0.3, 0.3, 0.3], [1] * 6, 0, "all_lives_equal"),
        ([-1, 2, 3], [1, 1, 1], 0, "invalid_ages"),
        ([np.nan, 2, 3], [1, 1, 1], 0, "invalid_ages"),
        ([1, 2, 3], [1, 1, 1], [2, 0, 0], "invalid_ages"),
        ([10.1, 10.2, 1000], [1, 1, 0], 10, "no_finite_estimate"),
    ],
)
def test_no_estimate_has_a_reason_and_spares_the_rest_of_the_batch(age, failed, entry, reason):
    entry = np.broadcast_to(entry, len(age))
    group = [0] * len(age) + [1] * 4
    lives = Lives.of([*age, 10, 20, 30, 40], [*failed, 0, 1, 0, 0], entry=[*entry, 0, 0, 0, 0], group=group)
    fit = fit_weibull(lives)
    assert_allclose(fit.shape, [np.nan, 2.094], rtol=3e-4)
    advice = advise_components(fit, weibull_bounds(lives, fit), 1, 5)
    assert list(advice.reason) == [reason, "too_few_failed_lives"]
    assert set(advice.advice) == {"too_few_data"}


@pytest.mark.parametrize("factor", [1e-3, 1e9])
def test_the_unit_of_age_changes_no_shape_and_no_advice(factor):
    def analyse(factor):
        base = weibull_samples("truncated", 20, 2.0, 50)
        lives = Lives.of(base.age * factor, base.failed, entry=base.entry * factor, group=base.group)
        fit = fit_weibull(lives)
        return fit, advise_components(fit, weibull_bounds(lives, fit), 1, 5)

    (fit, advice), (scaled_fit, scaled) = analyse(1), analyse(factor)
    assert_allclose(scaled_fit.shape, fit.shape, rtol=1e-9)
    assert_allclose(scaled.interval, advice.interval * factor, rtol=1e-8)
    assert list(scaled.advice) == list(advice.advice)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(1e-6, 1e9), st.booleans(), st.sampled_from([0, 0, 0.5, 0.999])), max_size=14))
def test_any_sample_gives_finite_figures_or_a_reason(rows):
    age, failed, entered = np.array(rows).reshape(-1, 3).T
    lives = Lives.of(age, failed, entry=age * entered)
    fit = fit_weibull(lives)
    advice = advise_components(fit, weibull_bounds(lives, fit), 1, 5, target=0.9)
    assert np.isfinite([fit.shape, fit.scale, fit.log_likelihood]).all() == (fit.reason[0] == "")
    assert np.isfinite(advice.interval[0]) == (advice.advice[0] == "replace")


@pytest.mark.parametrize(
    ("design", "lives"),
    [("complete", 10), ("third_suspended", 15), ("fixed_age", 18), ("few_of_many", 100), ("truncated", 20)],
)
def test_90_percent_bounds_cover_88_to_92_percent_at_ten_failures(design, lives):
    sample = weibull_samples(design, lives, 2.0, 2000)
    bounds = weibull_bounds(sample, fit_weibull(sample))
    b10 = np.sqrt(-np.log(0.9))
    covered = [
        (bounds.shape(0.05) < 2) & (bounds.shape(0.95) > 2),
        (bounds.scale(0.05) < 1) & (bounds.scale(0.95) > 1),
        bounds.age_at_reliability(0.9, 0.1) < b10,
    ]
    assert_allclose(np.mean(covered, axis=1), 0.9, atol=0.02)


def test_bounds_on_reliability_and_on_age_are_one_curve():
    lives = weibull_samples("third_suspended", 20, 2.0, 1)
    bounds = weibull_bounds(lives, fit_weibull(lives))
    targets = [0.99, 0.85, 0.2]
    assert_allclose(bounds.reliability(bounds.age_at_reliability(targets, 0.1), 0.1), targets, rtol=1e-6)


def test_shape_bounds_of_a_large_sample_match_the_asymptotic_error():
    lives = weibull_samples("complete", 20_000, 3.0, 1)
    fit = fit_weibull(lives)
    bounds = weibull_bounds(lives, fit)
    expected = 2 * 1.644854 * fit.shape * np.sqrt(6 / 20_000) / np.pi
    assert_allclose(bounds.shape(0.95) - bounds.shape(0.05), expected, rtol=0.02)


def test_age_at_85_percent_reliability_of_the_rail_gate_units():
    assert_allclose(age_at_reliability(0.85, 1.8892, 710.73), 271.7, atol=0.05)


def test_adjusted_ranks_follow_johnsons_increments():
    lives = Lives.of([10, 30, 45, 49, 82, 90, 96, 100, 7], [0, 1, 0, 1, 1, 1, 1, 0, 1], group=[1] * 8 + [0])
    ranks = adjusted_ranks(lives)
    assert_allclose(ranks.rank, [1, 1.125, 2.4375, 3.75, 5.0625, 6.375])
    assert_allclose(ranks.probability[:2], [0.5, 0.825 / 8.4])


def test_a_truncated_life_is_not_at_risk_before_its_entry():
    ranks = adjusted_ranks(Lives.of([1, 3, 4], entry=[0, 0, 2]))
    assert_allclose(ranks.rank, 4 * (1 - np.array([2 / 3, 4 / 9, 2 / 9])))
