"""The power-law process: λt^β failures are expected by exposure t."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, ive

from common.ragged import Floats, Ints, bisect, count, expand, floats, ints, ratio, total


@dataclass(frozen=True)
class CrowAmsaa:
    """`scale` is λ^(-1/β), the exposure by which one failure is expected; unlike λ it cannot underflow."""

    failures: Ints
    shape: Floats
    scale: Floats
    current_mtbf: Floats

    @property
    def intensity(self) -> Floats:
        """λ."""
        with np.errstate(over="ignore", divide="ignore"):
            return self.scale**-self.shape


def crow_amsaa(group: ArrayLike, time: ArrayLike, exposure: ArrayLike) -> CrowAmsaa:
    """β = n / Σ ln(T/t), λ = n / T^β and current MTBF = T / (nβ). Failures at t = 0 are left out."""
    group, time, exposure = ints(group), floats(time), floats(exposure)
    if not (late := time > 0).all():
        group, time = group[late], time[late]
    failures = count(group, len(exposure))
    shape = ratio(failures, total(group, np.log(exposure[group] / time), len(exposure)))
    scale = exposure * np.exp(-np.log(np.maximum(failures, 1)) / shape)
    return CrowAmsaa(failures, shape, scale, exposure / (failures * shape))


def crow_factors(failures: ArrayLike, confidence: float = 0.9) -> tuple[Floats, Floats]:
    """Crow's two-sided factors on the current MTBF of a time-ended observation, for 2 failures or more.

    Given Σ ln(T/t), the count has P(N = j) = y^(j - ½) / (j! (j - 1)! I₁(2√y)); each factor is n²/y at the y that
    leaves half the risk in one tail.
    """
    distinct, which = np.unique(ints(failures), return_inverse=True)
    n = np.maximum(distinct, 2)
    tail = (1 - confidence) / 2
    lower, upper = (n**2 / _solve_count_cdf(k, p) for k, p in ((n, tail), (n - 1, 1 - tail)))
    return np.where(distinct < 2, np.nan, lower)[which], np.where(distinct < 2, np.nan, upper)[which]


def _solve_count_cdf(k: Ints, probability: float) -> Floats:
    spread = 8 * np.sqrt(k) + 10
    owner, back = expand(np.minimum(k, ints(2 * spread)))
    j = k[owner] - back
    log_factorials = gammaln(j + 1) + gammaln(j)

    def shortfall(log_y: Floats) -> Floats:
        x = 2 * np.exp(log_y / 2)
        terms = np.exp((j - 0.5) * log_y[owner] - log_factorials - (np.log(ive(1, x)) + x)[owner])
        return probability - total(owner, terms, len(k))

    return np.exp(bisect(shortfall, 2 * np.log(np.maximum(k - spread, 1e-4)), 2 * np.log(k + spread), steps=36))


def overhaul_interval(shape: ArrayLike, scale: ArrayLike, overhaul_cost: ArrayLike, failure_cost: ArrayLike) -> Floats:
    """T* = (C_overhaul / (λ (β - 1) C_failure))^(1/β), for minimal repairs and an overhaul as good as new."""
    shape = floats(shape)
    failures_per_cycle = ratio(ratio(overhaul_cost, failure_cost), shape - 1)
    return floats(scale) * np.where(failures_per_cycle > 0, failures_per_cycle, np.nan) ** (1 / np.maximum(shape, 1))
