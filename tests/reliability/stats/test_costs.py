import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from reliability.stats.cost_curve import CostCurve
from reliability.stats.cost_optimum import cost_rate, weibull_optimum
from reliability.stats.life_models import LifeModel
from reliability.stats.visits import nearest_visit


def test_weibull_optimum_is_in_proportion_to_the_scale():
    scales = 10.0 ** np.arange(11)
    assert_allclose(weibull_optimum(2.5, scales, 1, 5).interval / scales, 0.49305, atol=5e-6)


def test_optimum_of_the_locomotives_all_modes_fit():
    assert_allclose(weibull_optimum(2.5532, 2_861_266, 19_320, 33_310).interval, 2_870_796, rtol=2e-5)


def test_rates_saving_and_range_match_quadrature():
    life = stats.weibull_min(2.5, scale=1000)
    best = weibull_optimum(2.5, 1000, 1, 5)
    rates = [
        (1 + 4 * life.cdf(x[0])) / integrate.quad(life.sf, 0, x[0])[0] for x in (best.interval, best.low, best.high)
    ]
    assert_allclose(rates, best.cost_rate * [1, 1.01, 1.01], rtol=1e-7)
    assert_allclose(best.saving, 1 - rates[0] * life.mean() / 5)
    assert best.low < best.interval < best.high


@pytest.mark.parametrize(
    ("shape", "preventive", "failure"), [(1, 1, 5), (0.7, 1, 5), (3, 5, 5), (3, 6, 5), (1.01, 1, 2)]
)
def test_no_optimum_without_wear_out_and_a_dearer_failure(shape, preventive, failure):
    general = CostCurve.of([LifeModel.weibull(shape, 100).reliability], preventive, [failure]).optimum()
    for best in (weibull_optimum(shape, 100, preventive, failure), general):
        assert np.isnan(best.interval).all()
        assert_allclose(best.run_to_failure_rate, failure / stats.weibull_min(shape, scale=100).mean(), rtol=1e-6)


@pytest.mark.parametrize(("shape", "scale", "failure"), [(2.5, 1e-3, 5), (40, 1e9, 5), (1.3, 1, 3), (2, 50, 1e4)])
def test_the_general_curve_agrees_with_the_weibull_formula(shape, scale, failure):
    curve = CostCurve.of([LifeModel.weibull(shape, scale).reliability], 1, [failure])
    for name, expected in vars(weibull_optimum(shape, scale, 1, failure)).items():
        assert_allclose(getattr(curve.optimum(), name), expected, rtol=1e-5, err_msg=name)
    ages = scale * np.array([1e-15, 0.5, np.inf])
    assert_allclose(curve.rate(ages), cost_rate(ages, shape, scale, 1, failure), rtol=1e-6)


def test_turbocharger_mixture():
    mixture = LifeModel.of("mixture", share=0.061, shape=1.248, scale=987_397, shape2=5.461, scale2=3_536_763)
    curve = CostCurve.of([mixture.reliability], 19_320, [33_310])
    best = curve.optimum()
    assert_allclose(best.interval, 2_907_031, atol=0.5)
    assert_allclose([best.cost_rate[0], curve.rate(2_530_000)[0]], [0.0090349, 0.0093048], atol=5e-8)


def test_modes_are_weighed_by_their_own_costs():
    wear, chance = stats.weibull_min(4, scale=100), stats.weibull_min(0.8, scale=400)
    curve = CostCurve.of([LifeModel.weibull(4, 100).reliability, LifeModel.weibull(0.8, 400).reliability], 1, [10, 2])
    failures = integrate.quad(lambda t: 10 * wear.pdf(t) * chance.sf(t) + 2 * chance.pdf(t) * wear.sf(t), 0, 60)[0]
    served = integrate.quad(lambda t: wear.sf(t) * chance.sf(t), 0, 60)[0]
    assert_allclose(curve.rate(60), (wear.sf(60) * chance.sf(60) + failures) / served, rtol=1e-5)


def test_an_interval_joins_the_nearest_visit_at_or_under_it():
    visits = [200_000, 10_000, 40_000, 20_000]
    found = nearest_visit([1, 1, 1, 1, 0, 2], [42_270, 20_000, 9_000, np.nan, 5e4, 5e4], 1, visits)
    assert_allclose(found, [40_000, 20_000] + [np.nan] * 4)
    assert np.isnan(nearest_visit(0, [5], [], [])).all()
