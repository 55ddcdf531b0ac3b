"""Life studies of failures that are known only to lie between two ages."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from reliability.stats.life_models import Family, LifeModel
from reliability.stats.life_study.bootstrap import bootstrap, resample
from reliability.stats.life_study.comparison import compare, contour
from reliability.stats.life_study.fitting import Method, fit
from reliability.stats.life_study.likelihood import log_likelihood
from reliability.stats.lives import Lives
from tests.reliability.stats.samples import censored_data, cracked_parts, inspected_samples, turbine_wheels


def found_at_steps(life, step, seed=1):
    phase = np.random.default_rng(seed).uniform(0, step, len(life))
    found = phase + step * np.ceil((life - phase) / step)
    return Lives.of(found, last_ok=np.maximum(found - step, 0))


def weibull_height(lives, shape, scale):
    law = stats.weibull_min(shape, scale=scale)
    return np.log(np.where(lives.failed, law.sf(lives.last_ok) - law.sf(lives.age), law.sf(lives.age))) @ lives.count


@pytest.mark.parametrize("lives", [cracked_parts(), turbine_wheels()], ids=["parts", "wheels"])
def test_the_other_families_match_scipy(lives):
    data = censored_data(lives)
    sigma, _, median = stats.lognorm.fit(data, 1, floc=0, scale=50)
    expected = {
        Family.EXPONENTIAL: [stats.expon.fit(data, floc=0, scale=50)[1]],
        Family.LOGNORMAL: [median, sigma],
        Family.NORMAL: stats.norm.fit(data, loc=50, scale=20),
    }
    for family, values in expected.items():
        assert fit(lives, family).values == pytest.approx(values, rel=3e-4)


def test_a_failure_free_age_matches_scipy():
    lives = found_at_steps(stats.weibull_min(2, loc=50, scale=100).rvs(300, 1), 25)
    shape, location, scale = stats.weibull_min.fit(censored_data(lives), 2, loc=50, scale=100)
    assert fit(lives, Family.WEIBULL3).values == pytest.approx([shape, scale, location], rel=1e-3)


def test_a_mixture_is_recovered():
    life = np.concatenate([stats.weibull_min(2, scale=20).rvs(450, 1), stats.weibull_min(5, scale=100).rvs(1050, 2)])
    assert fit(found_at_steps(life, 15), Family.MIXTURE).values == pytest.approx([0.3, 2, 20, 5, 100], rel=0.12)


def test_the_test_of_fit_rejects_only_the_wrong_family(monkeypatch):
    monkeypatch.setattr("reliability.stats.life_study.bootstrap.RUNS", (59, 59))
    lives = inspected_samples("rounds", 1500, 2.0, 1)
    right, wrong = (
        bootstrap(fit(lives, each), lives, Method.LIKELIHOOD) for each in (Family.WEIBULL, Family.EXPONENTIAL)
    )
    assert wrong.p_value < 0.05 < right.p_value


def test_drawn_parts_are_inspected_as_the_real_ones_were():
    random, model = np.random.default_rng(1), LifeModel.weibull(1.5, 60)
    real = cracked_parts()
    drawn = resample(model, real, 50, 167, random)
    assert {*zip(drawn.sound_until, drawn.age, strict=True)} == {*zip(real.sound_until, real.age, strict=True)}

    real = turbine_wheels().settled()
    drawn = resample(model, real, 1, 432, random)
    np.testing.assert_array_equal(np.sort(drawn.age), np.sort(np.repeat(real.age, real.count.astype(int))))
    assert set(drawn.last_ok[drawn.failed]) == {0}

    drawn = resample(LifeModel.weibull(2, 1), inspected_samples("half_exact", 200, 2.0, 1).settled(), 20, 200, random)
    assert drawn.in_interval[drawn.failed].mean() == pytest.approx(0.5, abs=0.1)
    assert np.nanmedian(drawn.age - drawn.last_ok) == pytest.approx(0.25)


def test_the_contour_lies_at_its_height_under_the_top():
    lives = cracked_parts()
    curve, top = contour(lives, 0.9), weibull_height(lives, 1.4854, 71.690)
    assert log_likelihood(LifeModel.weibull(1.4854, 71.690), lives) == pytest.approx(top)
    heights = [weibull_height(lives, *point) for point in zip(curve.shape, curve.scale, strict=True)]
    assert heights == pytest.approx([top - stats.chi2(2).ppf(0.9) / 2] * 120, abs=1e-4)


def test_two_inspected_populations_are_compared_by_their_intervals():
    first = cracked_parts()
    second = replace(first, age=first.age * 1.6, last_ok=first.last_ok * 1.6)
    heights = []
    for lives in (first, second, Lives.joined([first, second], 1)):
        shape, _, scale = stats.weibull_min.fit(censored_data(lives), 1, floc=0, scale=70)
        heights.append(weibull_height(lives, shape, scale))
    test = compare(first, second)
    assert test.statistic == pytest.approx(2 * (heights[0] + heights[1] - heights[2]), rel=1e-5)
    assert test.p_value < 0.05
