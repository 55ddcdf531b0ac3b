"""The Laplace test of a constant failure rate against a rising or falling one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from common.ragged import Floats, Ints, count, floats, ints, ratio, total
from reliability.stats.codes import Codes, Trend, first_that_holds

MIN_FAILURES = 4


@dataclass(frozen=True)
class Laplace:
    """z = excess / √variance, where excess is Σt - nT/2 and variance is nT²/12. Both add up across units."""

    failures: Ints
    excess: Floats
    variance: Floats

    @property
    def z(self) -> Floats:
        return np.where(self.failures >= MIN_FAILURES, ratio(self.excess, np.sqrt(self.variance)), np.nan)

    def trend(self, alpha: float = 0.05) -> Codes:
        z, limit = self.z, ndtri(1 - alpha / 2)
        rules = [(np.isnan(z), Trend.TOO_FEW_DATA), (z > limit, Trend.INCREASING), (z < -limit, Trend.DECREASING)]
        return first_that_holds(rules, Trend.CONSTANT)


def two_sided_p(z: Floats) -> Floats:
    return 2 * ndtr(-np.abs(z))


def laplace(group: ArrayLike, time: ArrayLike, exposure: ArrayLike) -> Laplace:
    """`time` is the exposure at each failure. A failure that ends the observation says nothing and is dropped."""
    group, time, exposure = ints(group), floats(time), floats(exposure)
    size = len(exposure)
    failures = count(group, size)
    ends_at_failure = count(group[time >= exposure[group]], size) > 0
    sums = laplace_from_sums(
        failures - ends_at_failure, total(group, time, size) - np.where(ends_at_failure, exposure, 0), exposure
    )
    return Laplace(failures, sums.excess, sums.variance)


def laplace_from_sums(failures: ArrayLike, sum_of_times: ArrayLike, exposure: ArrayLike) -> Laplace:
    failures, exposure = ints(failures), floats(exposure)
    return Laplace(failures, floats(sum_of_times) - failures * exposure / 2, failures * exposure**2 / 12)


def fleet_laplace(fleet: ArrayLike, units: Laplace, size: int) -> Laplace:
    """Pools units, each against its own window. Laying them end to end would hide a trend that they share."""
    fleet = ints(fleet, len(units.failures))
    return Laplace(
        ints(total(fleet, units.failures, size)),
        total(fleet, np.nan_to_num(units.excess), size),
        total(fleet, np.nan_to_num(units.variance), size),
    )
