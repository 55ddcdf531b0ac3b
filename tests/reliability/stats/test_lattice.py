"""The lattice against likelihoods and costs that SciPy works out directly. All lives are synthetic."""

import numpy as np
import pytest
from scipy import integrate, stats

from reliability.stats.lattice import forms
from reliability.stats.lattice.belief import Belief
from reliability.stats.lattice.likelihood import FirstLives, Records, SharedFailure, log_likelihood
from reliability.stats.lattice.posterior import Draws, Posterior
from reliability.stats.lattice.prior import Prior
from reliability.stats.lives import Lives

SCALES = np.arange(165, 181)
# Pairs of a shape and a row of SCALES, which run from 735 to 1,339.
MODELS = [(1.0, 3), (2.5, 8), (2.5, 12), (3.9, 6)]


def form(shape):
    return forms.SHAPES.index(shape) * forms.ADDITIONS


def assert_agrees(records, direct, tolerance=0.05):
    """Log-likelihoods are known up to a constant, so their differences are compared."""
    table = log_likelihood(records, SCALES)
    ours = np.array([table[row, form(shape)] for shape, row in MODELS])
    theirs = np.array(
        [direct(stats.weibull_min(shape, scale=np.exp(SCALES[row] * forms.STEP))) for shape, row in MODELS]
    )
    assert ours - ours[0] == pytest.approx(theirs - theirs[0], abs=tolerance, rel=0.01)


def test_exact_suspended_and_late_lives():
    age, failed = np.array([310, 655, 820, 1040, 1290, 400, 905.0]), np.arange(7) < 5
    entry, count = np.array([0, 0, 500, 0, 1000, 0, 300.0]), np.array([1, 2, 1, 1, 1, 3, 1.0])

    def direct(life):
        return count @ (np.where(failed, life.logpdf(age), life.logsf(age)) - life.logsf(entry))

    assert_agrees(Records(Lives.of(age, failed, entry=entry, count=count)), direct)


def test_failures_between_two_ages():
    young, old = np.array([0, 300, 600, 600, 900.0]), np.array([300, 600, 900, 900, 1200.0])
    assert_agrees(Records(Lives.of(old, last_ok=young)), lambda life: np.log(life.sf(young) - life.sf(old)).sum())


def test_first_lives_in_old_units_have_the_residual_density():
    length, failed = np.array([90, 350, 700, 800.0]), np.array([True, True, True, False])

    def direct(life):
        lasted = integrate.quad(life.sf, 800, np.inf)[0]
        return life.logsf(length[:3]).sum() + np.log(lasted) - 4 * np.log(life.mean())

    assert_agrees(Records(Lives.of([]), FirstLives(length, failed, np.full(4, 1e6))), direct)


def test_a_first_life_in_a_nearly_new_unit_is_the_original_parts():
    first = FirstLives(np.array([700, 950.0]), np.array([True, False]), np.full(2, 20.0))
    assert_agrees(Records(Lives.of([]), first), lambda life: life.logpdf(720) + life.logsf(970) - 2 * life.logsf(20))


def test_a_failure_of_one_of_several_parts_adds_their_hazards():
    ages = np.array([400, 900.0])

    def direct(life):
        return life.logsf(ages).sum() + np.log((life.pdf(ages) / life.sf(ages)).sum() + 1 / life.mean())

    assert_agrees(Records(Lives.of(ages, False), shared=(SharedFailure(ages, 1),)), direct)


def certain(shape, step=173):
    return Draws(np.array([form(shape)]), np.array([step])), stats.weibull_min(shape, scale=np.exp(step * forms.STEP))


@pytest.mark.parametrize("shape", [0.65, 2.5, 7.0])
def test_cost_rates_agree_with_quadrature(shape):
    draws, life = certain(shape)
    ages = [30, 493, 1100]
    expected = [(life.sf(age) + 5 * life.cdf(age)) / integrate.quad(life.sf, 0, age)[0] for age in ages]
    assert Belief([draws], 1, [5]).rates([*ages, np.inf])[0] == pytest.approx([*expected, 5 / life.mean()], rel=0.002)


def test_minimal_repair_has_barlow_and_hunters_cost():
    draws, life = certain(2.5)
    belief = Belief([draws], 1, [5], renewed=0, ages_now=[2000])
    hazard = life.pdf(2000) / life.sf(2000)
    assert belief.rates([450, np.inf])[0] == pytest.approx([(1 - 5 * life.logsf(450)) / 450, 5 * hazard], rel=0.003)


def test_competing_causes_each_have_their_own_cost():
    (wear, worn), (chance, random) = certain(3.9), certain(1.0, 200)

    def alive(age):
        return worn.sf(age) * random.sf(age)

    spent = integrate.quad(lambda age: 9 * worn.pdf(age) * random.sf(age) + 2 * random.pdf(age) * worn.sf(age), 0, 600)
    expected = (alive(600) + spent[0]) / integrate.quad(alive, 0, 600)[0]
    assert Belief([wear, chance], 1, [9, 2]).rates([600])[0, 0] == pytest.approx(expected, rel=0.002)


@pytest.mark.parametrize("unit", [1e-3, 1e7])
def test_the_unit_of_age_does_not_matter(unit):
    ages = 1000 * np.random.default_rng(1).weibull(3, 40)

    def rate(factor):
        return Belief(Posterior([Records(Lives.of(ages * factor))]).draws(Prior.starting()), 1, [5]).rates(500 * factor)

    assert rate(unit).mean() * unit == pytest.approx(rate(1).mean(), rel=0.005)


def test_types_teach_each_other_whether_parts_wear_out():
    random, doubtful = np.random.default_rng(2), Posterior([Records(Lives.of([300, 800, 1500]))])

    def chance(shape):
        taught = [Posterior([Records(Lives.of(random.weibull(shape, 30)))]).evidence for _ in range(40)]
        return doubtful.draws(Prior.learnt(taught))[0].wear_out_chance

    assert chance(0.9) < 0.4 < 0.85 < chance(2.5)


def test_a_group_with_few_records_leans_on_the_others():
    random = np.random.default_rng(3)
    groups = [Records(Lives.of(scale * random.weibull(3, 60))) for scale in (1000, 1100, 900)]
    *known, sparse = Posterior([*groups, Records(Lives.of([200], False))]).draws(Prior.starting())
    scales = [np.exp(np.median(each.scale) * forms.STEP) for each in (*known, sparse)]
    assert scales == pytest.approx([1000, 1100, 900, 1000], rel=0.15)
    assert sparse.scale.std() > 2 * known[0].scale.std()
