"""The failures of repairable units: Duane's line, two more tests of trend, and the failures to come."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, chdtr, gammaincinv

from common.ragged import Floats, Ints, count, floats, ints, is_first, order_by, ratio, total
from reliability.stats.codes import Trend
from reliability.stats.laplace import MIN_FAILURES, fleet_laplace, laplace, two_sided_p

_NODES = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True)
class Recurrences:
    """`time` is the exposure of its `unit` at each failure, and `exposure` each unit's in all."""

    unit: Ints
    time: Floats
    exposure: Floats

    @classmethod
    def of(cls, time: ArrayLike, exposure: ArrayLike, unit: ArrayLike = 0) -> Self:
        time = floats(time)
        unit = ints(unit, len(time))
        rows = order_by(unit, time)
        return cls(unit[rows], time[rows], floats(exposure))

    @property
    def log_ratios(self) -> Floats:
        """ln(T/t), without the failures at 0 and the one that ends a unit's observation."""
        end = self.exposure[self.unit]
        closing = (self.time >= end) & np.roll(is_first(self.unit), -1)
        kept = (self.time > 0) & ~closing
        return np.log(end[kept] / self.time[kept])


@dataclass(frozen=True)
class TrendTest:
    statistic: float = np.nan
    p: float = np.nan
    rising: bool = False

    def trend(self, alpha: float) -> Trend:
        if np.isnan(self.p):
            return Trend.TOO_FEW_DATA
        if self.p >= alpha:
            return Trend.CONSTANT
        return Trend.INCREASING if self.rising else Trend.DECREASING


def laplace_test(events: Recurrences) -> TrendTest:
    return _normal(fleet_laplace(0, laplace(events.unit, events.time, events.exposure), 1).z[0])


def military_handbook_test(events: Recurrences) -> TrendTest:
    """MIL-HDBK-189: at a constant rate 2 Σ ln(T/t) is χ² with 2n degrees, each unit against its own T."""
    ratios = events.log_ratios
    if len(events.time) < MIN_FAILURES or not len(ratios):
        return TrendTest()
    statistic = 2 * ratios.sum()
    below = chdtr(2 * len(ratios), statistic)
    return TrendTest(float(statistic), float(2 * min(below, 1 - below)), bool(below < 0.5))


def lewis_robinson_test(events: Recurrences) -> TrendTest:
    """Laplace's z over the gaps' coefficient of variation, so that gaps need not be exponential.

    Several units pool their own coefficients. That of n exponential gaps has a mean square of n / (n + 1), which is
    allowed for, or many units with few failures each would show trends that are not there.
    """
    size, unit = len(events.exposure), events.unit
    gaps = np.where(is_first(unit), events.time, np.diff(events.time, prepend=0))
    n = count(unit, size)
    relative = ratio(gaps, ratio(total(unit, gaps, size), n)[unit])
    known = ~np.isnan(relative)
    n = count(unit[known], size)
    degrees = (np.maximum(n - 1, 0) * n / (n + 1)).sum() * (n.sum() + 1) / max(n.sum(), 1)
    spread = ratio(((relative[known] - 1) ** 2).sum(), degrees)[0]
    return _normal(laplace_test(events).statistic / np.sqrt(spread)) if spread > 1e-12 else TrendTest()


def _normal(z: float) -> TrendTest:
    return TrendTest(float(z), float(two_sided_p(floats(z))[0]), bool(z > 0))


@dataclass(frozen=True)
class Duane:
    """Cumulative MTBF at each failure, and the line MTBF = e^intercept · t^slope. A rising line is improvement."""

    time: Floats
    mtbf: Floats
    slope: float
    intercept: float


def duane(time: Floats, mean_failures: Floats) -> Duane | None:
    """Least squares on logarithms. `mean_failures` is the count so far, or for several units their MCF."""
    time, mean_failures = time[time > 0], mean_failures[time > 0]
    if len(np.unique(time)) < 3:
        return None
    slope, intercept = np.polyfit(np.log(time), np.log(time / mean_failures), 1)
    return Duane(time, time / mean_failures, float(slope), float(intercept))


@dataclass(frozen=True)
class Prediction:
    """The mean, and a range that holds the outcome with at least the confidence asked for."""

    expected: float
    low: float
    high: float


def expected_failures(
    events: Recurrences, ahead: ArrayLike, *, follow_trend: bool, confidence: float, overhaul_every: float | None = None
) -> Prediction:
    """The failures of all the units together while each runs its `ahead` further.

    The mean is n · Σ((T + h)^β - T^β) / ΣT^β, with β = n / Σ ln(T/t) to follow a trend and else 1. The range allows
    for chance, for the rate and for β: it is a negative binomial (Jeffreys' prior on the rate), mixed over the gamma
    distribution of β. An overhaul takes a unit back to exposure 0.
    """
    failures, ratios, longest = len(events.time), events.log_ratios, events.exposure.max()
    shapes = np.ones(1)
    if follow_trend and ratios.sum() > 0:
        shapes = np.append(gammaincinv(len(ratios), _NODES), len(ratios)) / ratios.sum()
    past, further = events.exposure / longest, floats(ahead, len(events.exposure)) / longest
    every = np.inf if overhaul_every is None else overhaul_every / longest
    first = np.clip(every - past, 0, further)
    cycles, rest = np.divmod(further - first, every)
    whole = cycles.sum()

    def growth(shape: float) -> float:
        coming = ((past + first) ** shape - past**shape + rest**shape).sum() + (whole and whole * every**shape)
        return float(coming / (past**shape).sum())

    with np.errstate(over="ignore"):
        factors = np.minimum([growth(shape) for shape in shapes], 1e9)

    def quantile(level: float) -> float:
        low, high = -1, 2**50
        while high - low > 1:
            middle = (low + high) // 2
            reached = betainc(failures + 0.5, middle + 1, 1 / (1 + factors)).mean() >= level
            low, high = (low, middle) if reached else (middle, high)
        return float(high)

    return Prediction(float(failures * factors[-1]), quantile((1 - confidence) / 2), quantile((1 + confidence) / 2))
