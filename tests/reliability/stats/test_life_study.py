"""The life study's estimators, against scipy and surpyval, and on the samples that trip other libraries."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliability.stats.codes import NoFit, Reason
from reliability.stats.component_advice import Basis
from reliability.stats.life_models import Family, LifeModel
from reliability.stats.life_study.bootstrap import bootstrap
from reliability.stats.life_study.comparison import compare, contour
from reliability.stats.life_study.fitting import FAMILIES, Method, fit
from reliability.stats.life_study.study import Question, study
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter import distributions, guard, library
from reliability.stats.weibull import fit_weibull
from tests.reliability.stats.samples import weibull_samples

TURBO = LifeModel.of("mixture", share=0.061, shape=1.248, scale=987_397, shape2=5.461, scale2=3_536_763)
AGES = 60 + 100 * np.random.default_rng(3).weibull(2.2, 60)
SAMPLE = Lives.of(np.minimum(AGES, 190), AGES < 190)
CENSORED = stats.CensoredData(AGES[AGES < 190], right=np.minimum(AGES, 190)[AGES >= 190])


def evenly(distribution, size):
    return distribution.ppf((np.arange(size) + 0.5) / size)


def refusal(lives, family):
    with pytest.raises(NoFit) as raised:
        fit(lives, Family(family))
    return raised.value.reason


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        (LifeModel.of("exponential", mean=70), stats.expon(scale=70)),
        (LifeModel.of("weibull3", shape=1.7, scale=50, location=20), stats.weibull_min(1.7, 20, 50)),
        (LifeModel.of("lognormal", median=60, sigma=0.4), stats.lognorm(0.4, scale=60)),
        (LifeModel.of("normal", mean=70, deviation=10), stats.norm(70, 10)),
        (LifeModel.competing([LifeModel.weibull(2, 75), LifeModel.weibull(2, 100)]), stats.weibull_min(2, scale=60)),
    ],
)
def test_models_match_scipy(model, truth):
    model, ages = LifeModel.from_json(model.as_json()), np.array([10.0, 45, 90])
    assert_allclose([model.reliability(ages), model.density(ages)], [truth.sf(ages), truth.pdf(ages)])
    assert_allclose(model.hazard(ages), truth.pdf(ages) / truth.sf(ages))
    assert_allclose([*model.quantile([0.1, 0.9]), model.mean()], [*truth.ppf([0.1, 0.9]), truth.mean()], rtol=1e-6)
    assert_allclose(model.conditional_reliability(45, 45), truth.sf(90) / truth.sf(45))


def test_the_published_turbocharger_mixture():
    curve = Basis(TURBO, 19_320, (33_310,)).curve
    assert round(curve.optimum().interval[0]) == 2_907_031
    assert_allclose(curve.rate([2_907_031, 2_530_000]), [0.0090349, 0.0093048], atol=5e-8)
    assert_allclose(integrate.quad(lambda age: TURBO.density(age)[0], 0, TURBO.quantile(0.3)[0])[0], 0.3)


def test_maximum_likelihood_matches_scipy():
    sigma, _, median = stats.lognorm.fit(CENSORED, floc=0)
    shape, location, scale = stats.weibull_min.fit(CENSORED, 2, loc=55, scale=100)
    expected = {
        Family.EXPONENTIAL: [SAMPLE.age.sum() / SAMPLE.failed.sum()],
        Family.LOGNORMAL: [median, sigma],
        Family.NORMAL: stats.norm.fit(CENSORED),
        Family.WEIBULL3: [shape, scale, location],
    }
    for family, values in expected.items():
        assert_allclose(fit(SAMPLE, family).values, values, rtol=1e-3, err_msg=family)


def test_rank_regression_is_the_line_of_age_on_benards_positions():
    shares = (np.arange(60) + 0.7) / 60.4
    line = stats.linregress(np.log(-np.log(1 - shares)), np.log(np.sort(AGES)))
    found = fit(Lives.of(AGES), Family.WEIBULL, Method.REGRESSION)
    assert_allclose(found.values, [1 / line.slope, np.exp(line.intercept)])
    on_the_line = Lives.of(stats.weibull_min(1.5, 40, 100).ppf(shares))
    assert_allclose(fit(on_the_line, Family.WEIBULL3, Method.REGRESSION).values, [1.5, 100, 40], rtol=1e-4)


@pytest.mark.parametrize("design", ["third_suspended", "truncated"])
def test_the_batched_weibull_matches_surpyval(design):
    lives = weibull_samples(design, 40, 1.8, 3)
    ours = fit_weibull(lives)
    for group in range(3):
        sample = guard.checked(lives.of_groups(np.arange(3) == group))
        with library.surpyval() as sp:
            scale, shape = sp.Weibull.fit(**sample.arguments).params
        assert_allclose([ours.shape[group], ours.scale[group]], [shape, scale * sample.unit], rtol=1e-4)


def test_kaplan_meier_matches_scipy():
    found, expected = distributions.kaplan_meier(guard.checked(SAMPLE), 0.9), stats.ecdf(CENSORED).sf
    bounds, after = expected.confidence_interval(0.9, method="log-log"), found.age + 1e-9
    assert_allclose(found.reliability, expected.evaluate(after))
    assert_allclose([found.lower, found.upper], [bounds.low.evaluate(after), bounds.high.evaluate(after)], rtol=1e-6)


def test_two_populations_in_one_sample_are_found():
    ages = np.append(evenly(stats.weibull_min(1.5, scale=20), 30), evenly(stats.weibull_min(6, scale=100), 70))
    assert_allclose(fit(Lives.of(ages), Family.MIXTURE).values, [0.3, 1.5, 20, 6, 100], rtol=0.04)


def test_a_mixture_that_collapses_or_sits_on_ties_is_named():
    single = evenly(stats.weibull_min(2.5, scale=100), 30)
    assert refusal(Lives.of(single), "mixture") == Reason.MIXTURE_COLLAPSED
    assert refusal(Lives.of([100, 200, 300], count=[12, 20, 9]), "mixture") == Reason.HEAVY_TIES
    assert refusal(Lives.of([*single, 50], count=[1] * 30 + [25]), "mixture") == Reason.HEAVY_TIES


def test_a_location_that_runs_into_the_first_failure_or_to_zero_is_named():
    assert (
        refusal(Lives.of(evenly(stats.weibull_min(0.7, 50, 100), 20)), "weibull3") == Reason.LOCATION_AT_FIRST_FAILURE
    )
    assert refusal(Lives.of(evenly(stats.gumbel_l(100, 15), 40)), "weibull3") == Reason.LOCATION_AT_ZERO


@pytest.mark.parametrize("family", FAMILIES)
def test_samples_with_no_estimate_are_named(family):
    assert refusal(Lives.of([10, 20, 30], False), family) == Reason.NO_FAILED_LIVES
    assert refusal(Lives.of([10, -20, 30]), family) == Reason.INVALID_AGES
    assert refusal(Lives.of([0, 0]), family) == Reason.NO_LIVES
    if family != Family.EXPONENTIAL:
        longest = Lives.of([13467, 13760, 12011, 7798, 7928], [0, 1, 0, 0, 0])
        assert refusal(longest, family) == Reason.FAILURES_AT_LONGEST_LIFE


def test_one_failure_among_four_and_an_age_of_zero():
    lives = Lives.of([10, 20, 30, 40, 0], [0, 1, 0, 0, 1])
    assert_allclose(fit(lives, Family.WEIBULL).values, [2.094, 53.47], rtol=3e-4)


def test_ten_failures_among_4000_parts():
    failed = np.linspace(30, 98, 10)
    lives = Lives.of([*failed, 100], [True] * 10 + [False], count=[1] * 10 + [3990])
    sigma, _, median = stats.lognorm.fit(stats.CensoredData(failed, right=[100] * 3990), 1, floc=0, scale=1500)
    assert_allclose(fit(lives, Family.LOGNORMAL).values, [median, sigma], rtol=2e-3)


@pytest.mark.parametrize("factor", [1e-3, 1e9])
def test_the_unit_of_age_changes_nothing(factor):
    for family in FAMILIES[:-1]:
        scaled = fit(Lives.of(SAMPLE.age * factor, SAMPLE.failed), family)
        assert_allclose(scaled.rescaled(1 / factor).values, fit(SAMPLE, family).values, rtol=1e-4, err_msg=family)


def test_the_ranking_and_the_test_of_fit_tell_wear_out_from_chance():
    lives = Lives.of(evenly(stats.weibull_min(3, scale=100), 25))
    (best, worst), _ = study(lives, Question(), families=[Family.EXPONENTIAL, Family.WEIBULL])
    assert (best.model.family, best.p_value > 0.5, worst.p_value < 0.01) == (Family.WEIBULL, True, True)
    # With no suspension the exponential's bounds are the textbook's.
    exact = 2 * lives.age.sum() / stats.chi2.ppf([0.95, 0.05], 50)
    assert_allclose([worst.mean.lower[0], worst.mean.upper[0]], exact, rtol=1e-3)


def test_bootstrap_bounds_of_a_complete_normal_sample_are_students_and_repeatable():
    lives = Lives.of(evenly(stats.norm(1, 0.5), 12))
    first, second = (bootstrap(fit(lives, Family.NORMAL), lives, Method.LIKELIHOOD) for _ in range(2))
    exact = stats.t.interval(0.9, 11, lives.age.mean(), stats.sem(lives.age))
    assert_allclose(np.quantile(first.plausible.parameters["mean"], [0.05, 0.95]), exact, atol=0.03)
    assert first.p_value == second.p_value


def test_a_contour_lies_where_scipys_likelihood_has_fallen_by_half_the_chi_square():
    def height(shape, scale):
        return stats.weibull_min.logpdf(AGES, shape, scale=scale).sum()

    shape, _, scale = stats.weibull_min.fit(AGES, floc=0)
    found = contour(Lives.of(AGES), 0.9)
    falls = [height(shape, scale) - height(*point) for point in zip(found.shape, found.scale, strict=True)]
    assert_allclose(falls, stats.chi2.ppf(0.9, 2) / 2, atol=1e-4)


def test_small_samples_of_one_population_are_judged_more_cautiously_than_by_chi_square():
    found = compare(Lives.of(AGES[:5]), Lives.of(AGES[5:10] * 1.3))
    assert found.chi_square_p < found.p_value
