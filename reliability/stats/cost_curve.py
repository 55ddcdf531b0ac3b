"""Replacement by age for any life distribution, and for competing modes that each have their own failure cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_simpson
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from common.ragged import Floats, bisect, floats
from reliability.stats.cost_optimum import NEAR_BEST, Optimum

Reliability = Callable[[Floats], Floats]
_POINTS = 4001
_LOG_AGES = (-200.0, 200.0)


@dataclass(frozen=True)
class CostCurve:
    """(Cp·R(x) + Σ Cf_m·F_m(x)) / ∫₀ˣ R, where R = Π R_m and F_m is the chance that mode m strikes first."""

    log_age: Floats
    log_rate: CubicSpline

    @classmethod
    def of(cls, modes: Sequence[Reliability], preventive_cost: float, failure_costs: Sequence[float]) -> Self:
        """The preventive cost is positive."""

        def survival(log_age: Floats) -> Floats:
            return np.prod([mode(np.exp(log_age)) for mode in modes], axis=0)

        # Ages are spaced both evenly in logarithm and by the mass of failures, so a steep wear-out is not stepped over.
        levels = np.concatenate(([1 - 1e-9], np.linspace(0.999, 0.001, 21), [1e-15]))
        lowest, highest = (np.full(len(levels), bound) for bound in _LOG_AGES)
        marks = bisect(lambda at: levels * survival(lowest) - survival(at), lowest, highest, 44)
        marks = np.unique(np.concatenate(([marks[0] - 10], marks + 1e-9 * np.arange(len(marks)))))
        log_age = np.interp(np.linspace(0, len(marks) - 1, _POINTS), np.arange(len(marks)), marks)

        each = np.maximum([mode(np.exp(log_age)) for mode in modes], 1e-300)
        alive = each.prod(axis=0)
        hazard = np.diff(-np.log(each), axis=1, prepend=0.0)
        failing = -np.diff(alive, prepend=1.0)
        cost_of_failure = floats(failure_costs) @ hazard / np.maximum(hazard.sum(axis=0), 1e-300)
        cost = preventive_cost * alive + np.cumsum(cost_of_failure * failing)
        served = np.exp(log_age[0]) + cumulative_simpson(alive * np.exp(log_age), x=log_age, initial=0)
        return cls(log_age, CubicSpline(log_age, np.log(np.maximum(cost, 1e-300) / served)))

    def rate(self, age: ArrayLike) -> Floats:
        """Infinity stands for running to failure."""
        log_age = np.log(floats(age))
        within = np.clip(log_age, self.log_age[0], self.log_age[-1])
        return np.exp(self.log_rate(within) + np.maximum(within - log_age, 0))

    def optimum(self) -> Optimum:
        """The lowest minimum, where there are several."""
        grid = self.log_rate(self.log_age)
        at = int(np.argmin(grid))
        if at == 0 or grid[at] > grid[-1] - 1e-9:
            none = floats(np.nan)
            return Optimum(none, none, self.rate(np.inf), none, none)
        bracket = (self.log_age[at - 1], self.log_age[at + 1])
        best = minimize_scalar(self.log_rate, bounds=bracket, method="bounded", options={"xatol": 1e-12})
        edges = self.log_rate.solve(best.fun + np.log(NEAR_BEST), extrapolate=False)
        low, high = edges[edges < best.x].max(initial=-np.inf), edges[edges > best.x].min(initial=np.inf)
        interval = floats(np.exp(best.x))
        return Optimum(interval, self.rate(interval), self.rate(np.inf), floats(np.exp(low)), floats(np.exp(high)))
