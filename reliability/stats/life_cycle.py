"""Discounted life-cycle cost, and repair or replace by equivalent annual cost. Costs fall at the end of their year."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats

HORIZON_YEARS = 50


@dataclass(frozen=True)
class LifeCycleCost:
    """Present values at the start of the life. `annuity` is that of 1 in each year of it."""

    annuity: float
    running: float
    disposal: float
    total: float
    annual: float


@dataclass(frozen=True)
class Replacement:
    # What the present unit costs in each coming year, and a new one in each year if it is kept 1, 2, ... years.
    keeping: Floats
    new_annual: Floats
    economic_life: int
    # 0 is now. None where keeping stays cheaper throughout the horizon.
    keep_years: int | None

    @property
    def best_annual(self) -> float:
        return float(self.new_annual[self.economic_life - 1])


def _discounts(rate: float, years: int) -> Floats:
    return (1 + rate) ** -np.arange(1.0, years + 1)


def life_cycle_cost(first_cost: float, yearly: float, disposal: float, rate: float, years: int) -> LifeCycleCost:
    """LCC = design and build + Σ yearly/(1+r)^k + disposal/(1+r)^N. The annual cost is LCC over Σ 1/(1+r)^k."""
    discount = _discounts(rate, years)
    annuity, last = float(discount.sum()), float(disposal * discount[-1])
    whole = first_cost + yearly * annuity + last
    return LifeCycleCost(annuity, yearly * annuity, last, whole, whole / annuity)


def yearly_failures(
    shape: float, exposure: float, current_mtbf: float, age: float, yearly_use: float, years: int
) -> Floats:
    """Expected failures in each year from `age`, by the power law N(t) = N(T)·(t/T)^β with N(T) = T/(β·MTBF(T))."""
    ages = age + yearly_use * np.arange(years + 1)
    with np.errstate(over="ignore", invalid="ignore"):
        counts = np.diff(exposure / (shape * current_mtbf) * (ages / exposure) ** shape)
    return np.where(np.isnan(counts), np.inf, counts)


def repair_or_replace(old: ArrayLike, new: ArrayLike, price: float, disposal: float, rate: float) -> Replacement:
    """`old` and `new` are the running costs of each coming year; `old` must not fall.

    A new unit kept n years costs (price + Σ newₖ/(1+r)^k + disposal/(1+r)^n) / Σ 1/(1+r)^k a year, and its economic
    life is the n at which that is least. The old unit stays while its next year costs no more than that. Putting its
    disposal off by a year earns the interest on it, or loses that on a resale.
    """
    discount = _discounts(rate, len(floats(new)))
    annual = (price + np.cumsum(floats(new) * discount) + disposal * discount) / np.cumsum(discount)
    keeping = floats(old) - disposal * rate
    dearer = np.flatnonzero(keeping > annual.min())
    return Replacement(keeping, annual, int(annual.argmin()) + 1, int(dearer[0]) if len(dearer) else None)
