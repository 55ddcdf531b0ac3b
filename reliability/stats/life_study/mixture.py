"""The mixture of two Weibulls, and when the lives do not support one.

Its likelihood has several maxima, and is unbounded where one population shrinks onto a single age. So surpyval's
estimate competes with further starts, and only a maximum at which both populations hold several ages can win.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from common.ragged import Floats, floats, keys, total
from reliability.stats.codes import NoFit, Reason
from reliability.stats.life_models import Family, LifeModel
from reliability.stats.life_study.likelihood import climb
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter.distributions import maximum_likelihood
from reliability.stats.surpyval_adapter.guard import Sample
from reliability.stats.weibull import fit_weibull

FEWEST_FAILURES = 10
FEWEST_AGES = 8
FEWEST_IN_A_POPULATION = 2.5
LEAST_SHARE = 0.005
STEEPEST = 60.0
# Akaike's price of the three further parameters, in log-likelihood.
LEAST_GAIN = 3.0
MOST_ROWS = 2000


def fit_mixture(sample: Sample) -> Floats:
    """The population with the shorter scale comes first."""
    lives = sample.lives
    # Each age is a pair, of when the part was last sound and when it had failed.
    ages, which = np.unique(keys(lives.sound_until, lives.age)[lives.failed], return_inverse=True)
    failures = total(which, lives.count[lives.failed], len(ages))
    if failures.sum() < FEWEST_FAILURES:
        raise NoFit(Reason.TOO_FEW_FOR_MODEL)
    if len(ages) < FEWEST_AGES:
        raise NoFit(Reason.HEAVY_TIES)
    single = fit_weibull(lives)
    if not single.found[0]:
        raise NoFit(single.reason[0])

    shape, scale = single.shape[0], single.scale[0]
    starts = [[share, shape * 1.5, scale * share ** (1 / shape), shape * 1.5, scale * 1.2] for share in (0.1, 0.4, 0.7)]
    starts += [[share, shape / 2, scale / 2, shape * 2, scale] for share in (0.1, 0.4)]
    starts += [[share, shape * 4, scale * at, shape, scale] for share, at in ((0.1, 0.3), (0.2, 0.8), (0.3, 1.3))]
    binned = _binned(lives)
    values, height = climb(Family.MIXTURE, floats(starts), binned, rounds=150)
    # surpyval takes longest where there is nothing to find.
    promising = height >= fit_weibull(binned).log_likelihood[0] + LEAST_GAIN / 2
    if promising.any() and not _fault(values[np.nanargmax(height)], ages, failures):
        with suppress(NoFit):
            estimate = maximum_likelihood(replace(sample, lives=binned), Family.MIXTURE)
            values, height = climb(Family.MIXTURE, np.vstack([estimate, values[promising]]), binned, rounds=150)
    if binned is not lives:
        values, height = climb(Family.MIXTURE, values[np.argsort(-height)[:2]], lives, rounds=20)

    faults = []
    for row in np.argsort(-height):
        if height[row] >= single.log_likelihood[0] + LEAST_GAIN:
            faults.append(_fault(values[row], ages, failures))
            if not faults[-1]:
                return in_order(values[row])
    raise NoFit(Reason.HEAVY_TIES if Reason.HEAVY_TIES in faults else Reason.MIXTURE_COLLAPSED)


def in_order(values: Floats) -> Floats:
    swapped = np.concatenate([1 - values[..., :1], values[..., 3:], values[..., 1:3]], axis=-1)
    return np.where(values[..., 2:3] > values[..., 4:], swapped, values)


def _fault(values: Floats, ages: NDArray[np.complex128], failures: Floats) -> Reason:
    share, *weibulls = values
    sound, failed = ages.real, ages.imag

    def chance(model: LifeModel) -> Floats:
        return np.where(sound < failed, model.reliability(sound) - model.reliability(failed), model.density(failed))

    first, second = LifeModel.weibull(*weibulls[:2]), LifeModel.weibull(*weibulls[2:])
    densities = floats([share * chance(first), (1 - share) * chance(second)])
    held = failures * densities / np.maximum(densities.sum(axis=0), 1e-300)
    if ((held.max(axis=1) > held.sum(axis=1) / 2) & (held.max(axis=1) > 1.5)).any():
        return Reason.HEAVY_TIES
    fewest = max(FEWEST_IN_A_POPULATION, LEAST_SHARE * failures.sum())
    if held.sum(axis=1).min() < fewest or max(weibulls[::2]) > STEEPEST:
        return Reason.MIXTURE_COLLAPSED
    return Reason.NONE


def _binned(lives: Lives) -> Lives:
    """Fewer rows for the same parts: a row stands for its neighbours in age that ended as it did."""
    if len(lives.age) <= MOST_ROWS:
        return lives
    count = np.zeros(len(lives.age))
    for rows in map(np.flatnonzero, (lives.failed & ~lives.in_interval, lives.in_interval, ~lives.failed)):
        for near in filter(len, np.array_split(rows[np.argsort(lives.age[rows])], MOST_ROWS // 2)):
            count[near[len(near) // 2]] = lives.count[near].sum()
    return replace(lives, count=count).without_empty()
