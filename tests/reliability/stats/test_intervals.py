"""Failures that are known only to lie between two ages: the Weibull fit, its bounds, and the observed survival."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from reliability.stats.codes import Reason
from reliability.stats.lives import Lives
from reliability.stats.ranks import adjusted_ranks
from reliability.stats.surpyval_adapter import library
from reliability.stats.survival import observed_survival, survival_steps
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds
from tests.reliability.stats.samples import (
    censored_data,
    cracked_parts,
    inspected_samples,
    turbine_wheels,
    weibull_samples,
)

DESIGNS = ["common", "coarse", "rounds", "truncated", "half_exact", "one_look"]
NAN = np.nan


@pytest.mark.parametrize(
    "lives", [cracked_parts(), turbine_wheels(), inspected_samples("half_exact", 60, 0.7, 1)], ids=range(3)
)
def test_the_fit_matches_scipy(lives):
    shape, _, scale = stats.weibull_min.fit(censored_data(lives), 1, floc=0, scale=lives.age.mean())
    fit = fit_weibull(lives)
    assert (fit.shape[0], fit.scale[0]) == pytest.approx((shape, scale), rel=2e-4)


def test_late_entries_match_surpyval():
    lives = inspected_samples("truncated", 120, 2.5, 1)
    with library.surpyval() as sp:
        ends = np.column_stack([lives.sound_until, lives.age])
        model = sp.Weibull.fit(x=ends, c=np.where(lives.failed, 2, 1), tl=lives.entry)
    fit = fit_weibull(lives)
    assert (fit.scale[0], fit.shape[0]) == pytest.approx(model.params, rel=1e-4)
    assert fit.log_likelihood[0] == pytest.approx(-model.neg_ll())


@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_the_unit_of_age_does_not_matter(unit):
    lives = cracked_parts()
    fit = fit_weibull(replace(lives, age=lives.age * unit, last_ok=lives.last_ok * unit))
    assert (fit.shape[0], fit.scale[0] / unit) == pytest.approx((1.4854, 71.690), rel=1e-4)


def test_narrow_intervals_give_the_fit_and_bounds_of_exact_ages():
    exact = weibull_samples("truncated", 25, 2.0, 5)
    narrow = replace(exact, last_ok=np.where(exact.failed, exact.age * (1 - 1e-7), NAN))
    figures = []
    for lives in (exact, narrow):
        bounds = weibull_bounds(lives, fit := fit_weibull(lives))
        figures.append([fit.shape, fit.scale, bounds.shape(0.05), bounds.scale(0.95), bounds.wear_out_p])
    np.testing.assert_allclose(*figures, rtol=1e-3)


def test_each_group_gets_what_it_would_alone():
    samples = [weibull_samples("truncated", 30, 2.0, 1), cracked_parts(), Lives.of([]), turbine_wheels()]
    batch = Lives.joined([replace(lives, group=lives.group + at) for at, lives in enumerate(samples)], 4)

    def figures(lives):
        bounds = weibull_bounds(lives, fit := fit_weibull(lives))
        return np.column_stack([fit.shape, fit.scale, bounds.shape(0.05), bounds.age_at_reliability(0.9, 0.1)])

    np.testing.assert_allclose(figures(batch), np.vstack([figures(lives) for lives in samples]), rtol=1e-7)
    ranks = adjusted_ranks(batch)
    np.testing.assert_allclose(ranks.rank, np.concatenate([adjusted_ranks(lives).rank for lives in samples]), rtol=1e-4)


@pytest.mark.parametrize(
    ("lives", "reason"),
    [
        (Lives.of([20] * 6, last_ok=10), Reason.FAILURES_IN_ONE_INTERVAL),
        (Lives.of([10, 20, 30], last_ok=0), Reason.FAILURES_IN_ONE_INTERVAL),
        (Lives.of([10, 20], last_ok=[0, 10], count=9), Reason.FAILURES_IN_ONE_INTERVAL),
        (Lives.of([10, 10], [True, False], last_ok=[0, NAN], count=9), Reason.FAILURES_IN_ONE_INTERVAL),
        (Lives.of([10, 30, 50], entry=[0, 20, 40], last_ok=0), Reason.FAILURES_IN_ONE_INTERVAL),
        # More of the young parts than of the old were found failed.
        (Lives.of([5, 5, 9, 9], [1, 0, 1, 0], last_ok=[0, NAN] * 2, count=[8, 2, 3, 7]), Reason.NO_FINITE_ESTIMATE),
    ],
)
def test_lives_with_no_best_fit_give_nan_and_a_reason(lives, reason):
    fit = fit_weibull(lives)
    assert np.isnan([fit.shape, fit.scale, weibull_bounds(lives, fit).wear_out_p]).all()
    assert fit.reason[0] == reason


@pytest.mark.parametrize("shape", [1.0, 3.0])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_bounds_keep_their_level(design, shape):
    lives = inspected_samples(design, 80 if design == "one_look" else 30, shape, 600)
    bounds, b10 = weibull_bounds(lives, fit := fit_weibull(lives)), (-np.log(0.9)) ** (1 / shape)
    for bound, truth in ((bounds.shape, shape), (bounds.scale, 1), (lambda p: bounds.age_at_reliability(0.9, p), b10)):
        assert (bound(0.05) > truth)[fit.found].mean() == pytest.approx(0.05, abs=0.035)
        assert (bound(0.95) < truth)[fit.found].mean() == pytest.approx(0.05, abs=0.035)


def test_rounds_are_not_taken_for_wear_out():
    lives = inspected_samples("coarse", 100, 1.0, 400)
    shown = [
        (weibull_bounds(each, fit_weibull(each)).wear_out_p < 0.05).mean()
        for each in (lives, replace(lives, last_ok=lives.age * NAN))
    ]
    assert shown[0] < 0.08
    assert shown[1] > 0.9


def test_a_mode_is_fitted_truly_where_another_ends_lives_between_rounds():
    wear, chance = np.random.default_rng(1).weibull([[3.0], [1.0]], (2, 100_000))
    found = np.ceil(np.minimum(wear, chance) / 0.25) * 0.25
    fit = fit_weibull(Lives.of(found, wear < chance, last_ok=found - 0.25))
    assert (fit.shape[0], fit.scale[0]) == pytest.approx((3, 1), rel=0.02)


def test_exact_ages_give_scipys_kaplan_meier():
    lives = weibull_samples("third_suspended", 200, 2.0, 1)
    lives = replace(lives, age=np.ceil(lives.age * 20), count=1.0 + np.arange(200) % 3)
    ages, survival = observed_survival(lives)
    np.testing.assert_array_equal(ages, np.unique(lives.age[lives.failed]))
    np.testing.assert_allclose(survival, stats.ecdf(censored_data(lives)).sf.evaluate(ages), atol=1e-12)


def test_a_late_entry_is_at_risk_only_after_its_entry():
    ages, survival = observed_survival(Lives.of([2, 4, 5, 6, 7], [1, 1, 0, 1, 0], entry=[0, 0, 0, 2, 4]))
    assert ages.tolist() == [2, 4, 6]
    assert survival == pytest.approx(np.cumprod([2 / 3, 2 / 3, 1 / 2]))


def test_common_inspections_give_nelsons_cumulative_counts():
    ages, survival = observed_survival(cracked_parts())
    assert ages.tolist() == [6.12, 19.92, 29.64, 35.40, 39.72, 45.24, 52.32, 63.48]
    assert 167 * (1 - survival) == pytest.approx([5, 21, 33, 51, 69, 71, 77, 94])


def test_one_look_at_each_wheel_gives_the_isotonic_regression():
    lives = turbine_wheels()
    cracked, sound = lives.count.reshape(2, -1)
    expected = optimize.isotonic_regression(cracked / (cracked + sound), weights=cracked + sound).x
    ages, survival = observed_survival(lives)
    found = np.append(1, survival)[np.searchsorted(ages, lives.age[:11], side="right")]
    assert 1 - found == pytest.approx(expected, abs=1e-4)


def test_overlapping_intervals_with_late_entries_follow_the_true_survival():
    steps = survival_steps(inspected_samples("truncated", 8000, 2.0, 1))
    assert np.abs(steps.survival - np.exp(-(steps.age**2))).max() < 0.04


@pytest.mark.parametrize("lives", [Lives.of([]), Lives.of([3, 4], False)])
def test_with_no_failure_the_survival_has_no_steps(lives):
    assert [len(values) for values in observed_survival(lives)] == [0, 0]


def test_plotted_shares_are_those_failed_by_each_inspection():
    ranks = adjusted_ranks(cracked_parts())
    assert ranks.probability == pytest.approx((np.array([5, 21, 33, 51, 69, 71, 77, 94]) - 0.3) / 167.4)


def test_a_part_that_is_repaired_many_times_stays_on_the_paper():
    ages = np.arange(1.0, 21)
    shares = adjusted_ranks(Lives.of(ages, entry=ages - 1)).probability
    assert (np.diff(shares) > 0).all()
    assert 0.999 < shares[-1] < 1
