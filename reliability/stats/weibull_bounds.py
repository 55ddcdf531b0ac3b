"""Confidence bounds for a Weibull fit, and the test of wear-out, that keep their level in small samples.

This is the conditional method (Lawless). The shape has the confidence density β^-(1 + c) · L(β), with L the profile
likelihood; given the shape, S(β)/η^β is gamma distributed with r degrees. With c = 1 that is exact for complete
samples and for tests stopped at a failure. Where a few parts of many fail before a fixed age, c = 0 is exact instead.
Between the two, c is estimated as the bias of the profile score: the covariance, over the failures, of the hazard each
had run up and its logarithm. The degrees gain up to ½ in the same way, as a mid-p bound on a Poisson count does.
Under truncation 1/β gives way to the spread of log age at risk, which it equals for lives watched from new.

Where failures lie between two ages, L is their own profile likelihood, its curvature gives that spread, and the gamma
is the one with the peak and curvature of the likelihood of the rate. Only c and the gain in degrees come from the ages
midway. These bounds are approximate.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import gammainc, gammaincinv, softmax

from common.ragged import Floats, bisect, floats, ratio
from reliability.stats.lives import TIED, Lives
from reliability.stats.weibull import Profile, WeibullFit
from reliability.stats.weibull_intervals import IntervalProfile

NODES = 32
STANDARD_ERRORS = 6.5
_GRID = (np.arange(NODES) + 0.5) / NODES


@dataclass(frozen=True)
class WeibullBounds:
    """One row a group, one column a node. Nodes are even in ∛β, in which the density is nearly normal.

    Each method takes the probability that the truth lies below its answer: 0.05 and 0.95 give a 90% interval, and 0.1
    a one-sided lower bound. Groups with no fit, or under 2 failures, give NaN.
    """

    low: Floats
    width: Floats
    weight: Floats
    log_power_sum: Floats
    degrees: Floats
    longest: Floats

    @property
    def wear_out_p(self) -> Floats:
        """The one-sided p-value of β = 1 against β > 1."""
        return self._shape_cdf(np.clip((1 - self.low) / self.width, 0, 1))

    def shape(self, level: float) -> Floats:
        start = np.zeros(len(self.low))
        return (self.low + self.width * bisect(lambda at: self._shape_cdf(at) - level, start, start + 1, 30)) ** 3

    def scale(self, level: float) -> Floats:
        return self.age_at_reliability(np.exp(-1), level)

    def age_at_reliability(self, target: ArrayLike, level: float) -> Floats:
        """At level 1 - confidence, this is also where the lower bound of reliability meets the target."""
        shapes, degrees = self._shapes(), self.degrees[:, None]
        offset = self.log_power_sum + np.log(-np.log(floats(target)))[:, None]
        given_shape = (offset - np.log(gammaincinv(degrees, 1 - level))) / shapes

        # The bracket can span hundreds of decades, so it is halved on an asinh scale.
        def shortfall(at: Floats) -> Floats:
            return 1 - level - self._below(offset - shapes * np.sinh(at)[:, None])

        found = bisect(shortfall, np.arcsinh(given_shape.min(axis=1)), np.arcsinh(given_shape.max(axis=1)), 30)
        with np.errstate(over="ignore"):
            return self.longest * np.exp(np.sinh(found))

    def reliability(self, age: ArrayLike, level: float) -> Floats:
        """One positive age for each group, or many for a single group."""
        offset = self.log_power_sum - self._shapes() * np.log(floats(age) / self.longest)[:, None]
        given_shape = np.log(gammaincinv(self.degrees[:, None], 1 - level)) - offset
        log_hazard = bisect(
            lambda at: self._below(offset + at[:, None]) - (1 - level),
            given_shape.min(axis=1),
            given_shape.max(axis=1),
            36,
        )
        return np.exp(-np.exp(np.minimum(log_hazard, 700)))

    def draw(self, shape_levels: Floats, scale_levels: Floats) -> Floats:
        """Rows of shape and scale from the confidence distribution of a single group, for uniform levels."""
        grid = np.linspace(0, 1, 513)
        roots = self.low + self.width * np.interp(shape_levels, np.maximum.accumulate(self._shape_cdf(grid)), grid)
        shapes = np.maximum(roots**3, 1e-3)
        log_power_sum = CubicSpline(self._shapes()[0], self.log_power_sum[0])(shapes)
        with np.errstate(over="ignore"):
            scales = self.longest * np.exp((log_power_sum - np.log(gammaincinv(self.degrees, scale_levels))) / shapes)
        return np.column_stack([shapes, scales])

    def _shapes(self) -> Floats:
        return (self.low[:, None] + self.width[:, None] * _GRID) ** 3

    def _below(self, log_gamma: Floats) -> Floats:
        return (self.weight * gammainc(self.degrees[:, None], np.exp(np.minimum(log_gamma, 700)))).sum(axis=1)

    def _shape_cdf(self, at: Floats) -> Floats:
        integral = _integrated_splines()
        return np.clip((self.weight * integral(at)).sum(axis=1) / (self.weight * integral(1.0)).sum(axis=1), 0, 1)


@cache
def _integrated_splines() -> CubicSpline:
    """x -> for each node, the integral from 0 to x of the spline that is 1 there and 0 at the other nodes."""
    splines = CubicSpline(np.concatenate(([0], _GRID, [1])), np.pad(np.eye(NODES), ((1, 1), (0, 0))))
    return splines.antiderivative()


def weibull_bounds(lives: Lives, fit: WeibullFit) -> WeibullBounds:
    usable, has_intervals = fit.found & (fit.failures >= 2), lives.without_empty().groups_with_intervals()
    bounds = WeibullBounds(*(np.full((lives.size, *more), np.nan) for more in ((), (), (NODES,), (NODES,), (), ())))
    for groups, method in ((usable & ~has_intervals, _of_exact), (usable & has_intervals, _of_intervals)):
        if groups.any():
            for name, values in vars(method(lives.of_groups(groups).settled(), fit.shape[groups])).items():
                getattr(bounds, name)[groups] = values
    return bounds


def _of_exact(lives: Lives, best: Floats) -> WeibullBounds:
    profile = Profile(lives)
    sums = profile.sums(best, 2)[0]
    bias, degrees = _censoring_terms(profile, best, sums[0])
    low, width = _range(best, profile.failures * profile.moments(best, sums)[1])
    densities, log_power_sums = [], []
    for at in _GRID:
        shape = (low + width * at) ** 3
        sums, from_new = profile.sums(shape, 2 if len(profile.late_group) else 0)
        density = profile.log_likelihood(shape, sums[0]) + (2 / 3 - 1 - bias) * np.log(shape)
        if len(profile.late_group):
            density += _narrowing(profile.moments(shape, sums)[1], profile.moments(shape, from_new)[1], bias)
        densities.append(density)
        log_power_sums.append(np.log(np.maximum(sums[0], 1e-300)))
    return WeibullBounds(low, width, _weights(densities), np.column_stack(log_power_sums), degrees, profile.longest)


def _of_intervals(lives: Lives, best: Floats) -> WeibullBounds:
    profile, midway = IntervalProfile(lives), Profile(lives.midway())
    bias, degrees = _censoring_terms(midway, best, midway.sums(best, 0)[0][0])
    top = profile.peak(best)
    degrees += top.information - midway.failures
    low, width = _range(best, np.maximum(-top.curvature, 1e-9))
    densities, log_power_sums = [], []
    for at in _GRID:
        shape = (low + width * at) ** 3
        peak = profile.peak(shape)
        density = peak.log_likelihood + (2 / 3 - 1 - bias) * np.log(shape)
        # Far from its top the profile need not be concave, so its curvature has a floor.
        information = np.maximum(-peak.curvature, -top.curvature * np.minimum(best / shape, 1) ** 2 / 10)
        in_full = midway.failures * midway.moments(shape, midway.sums(shape, 2)[1])[1]
        densities.append(density + _narrowing(information, in_full, bias))
        log_power_sums.append(np.log(top.information / peak.rate))
    return WeibullBounds(low, width, _weights(densities), np.column_stack(log_power_sums), degrees, profile.longest)


def _range(best: Floats, information: Floats) -> tuple[Floats, Floats]:
    """Where the nodes begin in ∛β, and how far they reach, given the curvature of the profile at its `best` shape."""
    reach = STANDARD_ERRORS / (3 * best * np.sqrt(information))
    # A shape poorly pinned down by truncated lives has a tail that is normal in β, not in its cube root.
    top = np.minimum(1 + reach, np.cbrt(1 + 12 * reach))
    low = np.cbrt(best) * np.maximum(1 - reach, 0)
    return low, np.cbrt(best) * top - low


def _narrowing(information: Floats, in_full: Floats, bias: Floats) -> Floats:
    """What the log density gains where a failure tells less about the shape than one watched from new `in_full`."""
    return (1 + bias) / 2 * np.log(np.maximum(information / in_full, 1e-300))


def _weights(log_densities: list[Floats]) -> Floats:
    return softmax(np.nan_to_num(np.column_stack(log_densities), nan=-np.inf), axis=1)


def _censoring_terms(profile: Profile, shape: Floats, power_sum: Floats) -> tuple[Floats, Floats]:
    lives, r = profile.lives, profile.failures
    power = profile.spread(shape)
    watched = np.exp(power * profile.log_age) * (1 - (lives.entry / lives.age) ** power)
    share = watched / profile.spread(power_sum)
    at_longest = profile.log_age > -TIED
    stopped_at_failure = lives.total(lives.failed & at_longest) > 0
    ended_by_failure = share * (lives.failed | (at_longest & stopped_at_failure[lives.group]))
    bias = shape * lives.total(ended_by_failure * (profile.log_age - profile.spread(profile.mean_log_failure)))
    return np.clip(bias, 0, 1), r + ratio(1 - lives.total(ended_by_failure), 2)
