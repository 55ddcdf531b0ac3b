"""Replacement by age: the age x that minimises (Cp·R(x) + Cf·(1 - R(x))) / ∫₀ˣ R, for Weibull lives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc

from common.ragged import Floats, bisect, floats, ratio
from reliability.stats.weibull import cumulative_hazard, mean_life

NEAR_BEST = 1.01
# The search runs over ln H, from where nothing has failed to where, in double precision, everything has.
_LOG_HAZARDS = (-60.0, np.log(36.0))


@dataclass(frozen=True)
class Optimum:
    """Rates are costs per unit of age. With no optimum all but `run_to_failure_rate` are NaN.

    Ages from `low` to `high` cost within 1% of the best; `high` is infinite if running to failure does too.
    """

    interval: Floats
    cost_rate: Floats
    run_to_failure_rate: Floats
    low: Floats
    high: Floats

    @property
    def saving(self) -> Floats:
        """The share of the cost of running to failure that the optimum saves."""
        return 1 - ratio(self.cost_rate, self.run_to_failure_rate)


def cost_rate(
    age: ArrayLike, shape: ArrayLike, scale: ArrayLike, preventive_cost: ArrayLike, failure_cost: ArrayLike
) -> Floats:
    """The long-run cost per unit of age of changing parts at `age`; infinity stands for running to failure."""
    hazard = cumulative_hazard(age, shape, scale)
    cost = floats(preventive_cost) * np.exp(-hazard) - floats(failure_cost) * np.expm1(-hazard)
    served = mean_life(shape, scale) * gammainc(1 / floats(shape), hazard)
    return ratio(cost, np.where(hazard < 1e-16, floats(age), served))


def weibull_optimum(shape: ArrayLike, scale: ArrayLike, preventive_cost: ArrayLike, failure_cost: ArrayLike) -> Optimum:
    """Solves h(x) ∫₀ˣ R - F(x) = Cp / (Cf - Cp), which has one root if β > 1 and Cf > Cp > 0."""
    shape, scale, preventive, failure = np.broadcast_arrays(*map(floats, (shape, scale, preventive_cost, failure_cost)))
    rows = np.flatnonzero((shape > 1) & (scale > 0) & (failure > preventive) & (preventive > 0))
    beta, dearer = shape[rows], failure[rows] / preventive[rows]
    mean = mean_life(beta, 1.0)
    young, old = (np.full(len(rows), bound) for bound in _LOG_HAZARDS)

    def slope(log_hazard: Floats) -> Floats:
        hazard = np.exp(log_hazard)
        return (
            beta * hazard ** (1 - 1 / beta) * mean * gammainc(1 / beta, hazard) + np.expm1(-hazard) - 1 / (dearer - 1)
        )

    def rate(log_hazard: Floats) -> Floats:
        return cost_rate(np.exp(log_hazard / beta), beta, 1.0, 1.0, dearer)

    best = bisect(slope, young, old)
    limit = NEAR_BEST * rate(best)
    low = bisect(lambda at: limit - rate(at), young, best, 36)
    high = np.where(rate(old) > limit, bisect(lambda at: rate(at) - limit, best, old, 36), np.inf)

    ages = np.full((3, len(shape)), np.nan)
    ages[:, rows] = np.where(slope(old) > 0, scale[rows] * np.exp(np.array([best, low, high]) / beta), np.nan)
    return Optimum(
        ages[0],
        cost_rate(ages[0], shape, scale, preventive, failure),
        ratio(failure, mean_life(shape, scale)),
        ages[1],
        ages[2],
    )
