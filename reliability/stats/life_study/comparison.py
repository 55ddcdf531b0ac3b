"""Whether two populations have the same Weibull: likelihood contours, and a likelihood-ratio test."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, lambertw

from common.ragged import Floats, bisect, floats
from reliability.stats.codes import NoFit
from reliability.stats.life_models import LifeModel
from reliability.stats.life_study.bootstrap import SEED, resample
from reliability.stats.lives import Lives
from reliability.stats.weibull import Profile, fit_weibull

RUNS = 999
# From here on χ² is close enough; and beyond this many parts the simulation would be slow.
MANY_FAILURES = 100
MOST_PARTS = 10_000
LIVES_IN_ALL = 2_000_000


@dataclass(frozen=True)
class Contour:
    shape: Floats
    scale: Floats


@dataclass(frozen=True)
class Comparison:
    """χ² with 2 degrees finds differences too readily in small samples, so `p_value` is simulated where `runs` > 0."""

    statistic: float
    chi_square_p: float
    p_value: float
    runs: int


def contour(lives: Lives, confidence: float) -> Contour:
    """The closed curve on which the log-likelihood is χ²(confidence; 2)/2 under its top.

    Given β, it is the profile's plus r (ln u - u + 1) with u = S(β)/(r η^β), so Lambert's W gives both η.
    """
    fit = fit_weibull(lives)
    if not fit.found[0]:
        raise NoFit(fit.reason[0])
    profile = Profile(lives.without_empty())

    def height(shape: Floats) -> Floats:
        return profile.log_likelihood(shape, profile.sums(shape, 0)[0][0])

    floor, best = height(fit.shape) - chdtri(2, 1 - confidence) / 2, np.log(fit.shape)
    low = bisect(lambda at: height(np.exp(at)) - floor, best - 8, best)
    high = bisect(lambda at: floor - height(np.exp(at)), best, best + 8)
    shapes = np.exp(low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 60))) / 2)
    power_sum = floats([profile.sums(floats(shape), 0)[0][0, 0] for shape in shapes])
    room = np.maximum(profile.log_likelihood(shapes, power_sum) - floor, 1e-12) / profile.failures
    with np.errstate(over="ignore"):
        first, second = (
            profile.longest
            * (power_sum / profile.failures / -lambertw(-np.exp(-1 - room), branch).real) ** (1 / shapes)
            for branch in (0, -1)
        )
    return Contour(np.concatenate([shapes, shapes[::-1]]), np.concatenate([first, second[::-1]]))


def compare(first: Lives, second: Lives, seed: int = SEED) -> Comparison:
    first, second = first.without_empty(), second.without_empty()
    fits = [fit_weibull(lives) for lives in (first, second, _together(first, second))]
    for fit in fits:
        if not fit.found[0]:
            raise NoFit(fit.reason[0])
    statistic = float(_statistics(first, second)[0])
    chi_square_p, parts = float(chdtrc(2, statistic)), int(first.count.sum() + second.count.sum())
    if min(fit.failures[0] for fit in fits) >= MANY_FAILURES or parts > MOST_PARTS:
        return Comparison(statistic, chi_square_p, chi_square_p, 0)
    common, random = LifeModel.weibull(fits[2].shape[0], fits[2].scale[0]), np.random.default_rng(seed)
    runs = min(RUNS, LIVES_IN_ALL // parts)
    drawn = _statistics(*(resample(common, lives, runs, int(lives.count.sum()), random) for lives in (first, second)))
    drawn = drawn[~np.isnan(drawn)]
    return Comparison(statistic, chi_square_p, float(((drawn >= statistic).sum() + 1) / (len(drawn) + 1)), len(drawn))


def _statistics(first: Lives, second: Lives) -> Floats:
    apart = fit_weibull(first).log_likelihood + fit_weibull(second).log_likelihood
    return np.maximum(2 * (apart - fit_weibull(_together(first, second)).log_likelihood), 0)


def _together(first: Lives, second: Lives) -> Lives:
    return Lives.joined([first, second], first.size)
