"""The true lives of synthetic parts, and what a replacement age really costs. Ages are in days.

Nothing here comes from the product, so that a fault in its formulas cannot hide in the score.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import integrate, linalg, special

Floats = NDArray[np.float64]

YEAR = 365.25
COST_PLANNED, COST_FAILURE = 100.0, 500.0
# The replacement age of a part that has no plan.
NEVER = float("inf")
_AGES = np.concatenate([[0], np.geomspace(1e-3, 1e6, 4000)])


class Law(ABC):
    """How the parts in one position fail, and what each policy for them costs."""

    @abstractmethod
    def draw(self, random: Generator) -> tuple[float, str]:
        """Return a new part's age at its first failure, and the mode of that failure."""

    @property
    @abstractmethod
    def _costs(self) -> tuple[Floats, Floats, float]:
        """Replacement ages, the cost a day at each of them, and the cost a day with no plan."""

    def cost(self, age: float) -> float:
        """Return the cost a day of changing the part whenever it reaches this age."""
        ages, costs, unplanned = self._costs
        return unplanned if age == NEVER else float(np.interp(age, ages, costs))

    @cached_property
    def best_age(self) -> float:
        ages, costs, unplanned = self._costs
        return float(ages[costs.argmin()]) if costs.min() < unplanned * (1 - 1e-6) else NEVER


class Life(Law):
    """A part that is replaced by a new one when it fails. Its costs are long-run means over its time in use."""

    @abstractmethod
    def survival(self, ages: Floats) -> Floats: ...

    @cached_property
    def _costs(self) -> tuple[Floats, Floats, float]:
        alive = self.survival(_AGES)
        cycle = COST_PLANNED * alive + COST_FAILURE * (1 - alive)
        costs = cycle[1:] / integrate.cumulative_trapezoid(alive, _AGES)
        return _AGES[1:], costs, float(costs[-1])


@dataclass(frozen=True)
class Weibull(Life):
    shape: float
    scale: float

    def survival(self, ages: Floats) -> Floats:
        return np.exp(-self.hazard_sum(ages))

    def hazard_sum(self, ages: Floats) -> Floats:
        return (ages / self.scale) ** self.shape

    def draw(self, random: Generator) -> tuple[float, str]:
        return self.scale * random.weibull(self.shape), ""

    @property
    def mean(self) -> float:
        return float(self.scale * special.gamma(1 + 1 / self.shape))

    @property
    def relative_variance(self) -> float:
        return float(special.gamma(1 + 2 / self.shape) / special.gamma(1 + 1 / self.shape) ** 2 - 1)


@dataclass(frozen=True)
class Lognormal(Life):
    sigma: float
    median: float

    @classmethod
    def like(cls, other: Weibull) -> "Lognormal":
        """Return the one with the same mean and variance."""
        spread = 1 + other.relative_variance
        return cls(np.sqrt(np.log(spread)), other.mean / np.sqrt(spread))

    def survival(self, ages: Floats) -> Floats:
        return special.ndtr(-np.log(np.maximum(ages, 1e-300) / self.median) / self.sigma)

    def draw(self, random: Generator) -> tuple[float, str]:
        return self.median * random.lognormal(0, self.sigma), ""


@dataclass(frozen=True)
class Gamma(Life):
    shape: float
    scale: float

    @classmethod
    def like(cls, other: Weibull) -> "Gamma":
        """Return the one with the same mean and variance."""
        return cls(1 / other.relative_variance, other.mean * other.relative_variance)

    def survival(self, ages: Floats) -> Floats:
        return special.gammaincc(self.shape, ages / self.scale)

    def draw(self, random: Generator) -> tuple[float, str]:
        return random.gamma(self.shape, self.scale), ""


@dataclass(frozen=True)
class Mixed(Life):
    """Each new part has the `other` life with the chance `share`, and otherwise the `usual` one."""

    usual: Life
    other: Life
    share: float

    def survival(self, ages: Floats) -> Floats:
        return (1 - self.share) * self.usual.survival(ages) + self.share * self.other.survival(ages)

    def draw(self, random: Generator) -> tuple[float, str]:
        return (self.other if random.random() < self.share else self.usual).draw(random)


@dataclass(frozen=True)
class Competing(Life):
    """A part fails by whichever of two causes comes first. `modes` are the names under which they are logged."""

    first: Life
    second: Life
    modes: tuple[str, str] = ("", "")

    def survival(self, ages: Floats) -> Floats:
        return self.first.survival(ages) * self.second.survival(ages)

    def draw(self, random: Generator) -> tuple[float, str]:
        return min((self.first.draw(random)[0], self.modes[0]), (self.second.draw(random)[0], self.modes[1]))


@dataclass(frozen=True)
class Repaired(Law):
    """A part that is repaired when it fails, and then behaves as if it had `kept` times its age (Kijima's model I).

    Only a planned change renews it. With no plan, a part that wears out fails ever more often and has no long-run cost.
    Its cost with no plan is therefore that of the coming year, at the `present_age` that all these parts have.
    """

    life: Weibull
    kept: float
    present_age: float

    def draw(self, random: Generator) -> tuple[float, str]:
        return self.life.draw(random)

    def draw_after_repair(self, random: Generator, age: float) -> float:
        """Return the time from a repair at this age to the next failure."""
        shape, scale, virtual = self.life.shape, self.life.scale, self.kept * age
        return scale * ((virtual / scale) ** shape + random.exponential()) ** (1 / shape) - virtual

    @cached_property
    def _costs(self) -> tuple[Floats, Floats, float]:
        ages = np.linspace(0, 2 * self.present_age + YEAR, 801)
        failures = self.life.hazard_sum(ages) if self.kept == 1 else self._failures_by(ages)
        now, next_year = np.interp([self.present_age, self.present_age + YEAR], ages, failures)
        costs = (COST_PLANNED + COST_FAILURE * failures[1:]) / ages[1:]
        return ages[1:], costs, float(COST_FAILURE * (next_year - now) / YEAR)

    def _failures_by(self, ages: Floats) -> Floats:
        """Solve the generalised renewal equation, with each step's failures placed at its middle."""
        middles = (ages[1:] + ages[:-1]) / 2
        virtual, since = self.kept * middles, np.maximum(ages[:, None] - middles, 0)
        survives = np.exp(self.life.hazard_sum(virtual) - self.life.hazard_sum(virtual + since))
        # By any age, a part has either never failed or has survived since exactly one of its failures.
        steps = linalg.solve_triangular(survives[1:], 1 - self.life.survival(ages[1:]), lower=True)
        return np.concatenate([[0], np.cumsum(steps)])
