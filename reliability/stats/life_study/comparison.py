"""Whether two populations have the same Weibull: likelihood contours, and a likelihood-ratio test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import chdtrc, chdtri, lambertw

from common.ragged import Floats, bisect, floats
from reliability.stats.codes import NoFit
from reliability.stats.life_models import LifeModel
from reliability.stats.life_study.bootstrap import SEED, resample
from reliability.stats.lives import Lives
from reliability.stats.weibull import Profile, fit_weibull
from reliability.stats.weibull_intervals import IntervalProfile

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
    lives, drop = lives.settled(), chdtri(2, 1 - confidence) / 2
    if lives.in_interval.any():
        return _contour_of_intervals(IntervalProfile(lives), fit.shape, fit.log_likelihood[0] - drop)
    profile = Profile(lives)

    def height(shape: Floats) -> Floats:
        return profile.log_likelihood(shape, profile.sums(shape, 0)[0][0])

    floor = height(fit.shape) - drop
    shapes = _shapes_above(lambda shape: height(shape) - floor, fit.shape)
    power_sum = floats([profile.sums(floats(shape), 0)[0][0, 0] for shape in shapes])
    room = np.maximum(profile.log_likelihood(shapes, power_sum) - floor, 1e-12) / profile.failures
    with np.errstate(over="ignore"):
        first, second = (
            profile.longest
            * (power_sum / profile.failures / -lambertw(-np.exp(-1 - room), branch).real) ** (1 / shapes)
            for branch in (0, -1)
        )
    return Contour(np.concatenate([shapes, shapes[::-1]]), np.concatenate([first, second[::-1]]))


def _contour_of_intervals(profile: IntervalProfile, best: Floats, floor: float) -> Contour:
    """There is no closed form here, so both rates at each shape are searched for."""

    def scales(shape: Floats) -> Floats:
        top = np.log(profile.peak(shape).rate[0])

        def room(log_rate: float) -> float:
            return float(profile.log_likelihood(shape, np.exp(floats(log_rate)))[0] - floor)

        ends = [
            top if room(top) <= 0 else end if room(end) >= 0 else brentq(room, top, end, xtol=1e-7)
            for end in (top - 12, top + 6)
        ]
        return profile.scale(shape, np.exp(ends))

    shapes = _shapes_above(lambda shape: profile.peak(shape).log_likelihood - floor, best)
    # Where the likelihood stays high as the shape falls to 0, the scale has no limit, and the curve is cut short.
    found = floats([scales(floats(shape)) for shape in shapes])
    kept = (np.abs(np.log10(np.clip(found / profile.longest, 1e-99, 1e99))) < 12).all(axis=1)
    shapes, (first, second) = shapes[kept], found[kept].T
    return Contour(np.concatenate([shapes, shapes[::-1]]), np.concatenate([first, second[::-1]]))


def _shapes_above(room: Callable[[Floats], Floats], best: Floats) -> Floats:
    """Shapes from one end to the other of the range around the `best` in which `room` is positive."""
    top = np.log(best)
    low = bisect(lambda at: room(np.exp(at)), top - 8, top)
    high = bisect(lambda at: -room(np.exp(at)), top, top + 8)
    return np.exp(low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 60))) / 2)


def compare(first: Lives, second: Lives, seed: int = SEED) -> Comparison:
    first, second = first.settled(), second.settled()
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
