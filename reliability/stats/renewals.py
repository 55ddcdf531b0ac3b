"""What becomes of the parts now fitted, by simulation: each is renewed when it fails or reaches the planned age."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from common.ragged import Bools, Floats, Ints, count, floats
from reliability.stats.life_models import LifeModel
from reliability.stats.recurrence import Prediction
from reliability.stats.weibull_bounds import NODES, WeibullBounds

# Given the run, the present age and a unit exponential draw of hazard, the age at failure.
Lifetimes = Callable[[Ints, Floats, Floats], Floats]
MOST_RUNS, FEWEST_RUNS, CELLS = 4000, 400, 200_000
# A position renewed more often than this in one forecast has a life or a plan that cannot be meant.
MOST_RENEWALS = 2000
MOST_CELLS, MOST_EVENTS = 2_000_000, 20_000_000
_CANDIDATES = 24


class TooManyRenewals(Exception):
    pass


def chance_of_failing(model: LifeModel, age: Floats, use: Floats) -> Floats:
    """1 - R(age + use) / R(age). A part that has outlived all that its model allows is taken to fail."""
    with np.errstate(invalid="ignore"):
        hazard = model.cumulative_hazard(age + use) - model.cumulative_hazard(age)
    return np.where(use > 0, -np.expm1(-np.nan_to_num(hazard, nan=np.inf)), 0.0)


def lifetimes_of(model: LifeModel) -> Lifetimes:
    """Through a table of the cumulative hazard, since some families have no inverse in closed form."""
    log_hazard = np.linspace(-20, 20, 2000)
    log_age = np.log(np.clip(model.age_at_hazard(np.exp(log_hazard)), 1e-300, 1e300))

    def draw(run: Ints, age: Floats, more: Floats) -> Floats:
        so_far = model.cumulative_hazard(age) if age.any() else 0
        return np.maximum(np.exp(np.interp(np.log(so_far + more), log_hazard, log_age)), age)

    return draw


def until_replaced(lifetimes: Lifetimes, repaired: float) -> Lifetimes:
    """Return the ages at the first failure that is not repaired, where that share of failures is.

    A repair leaves the age as it was, so the failures that end a life have the rest of the hazard.
    """
    return lambda run, age, more: lifetimes(run, age, more / max(1 - repaired, 1e-9))


def uncertain_weibull(bounds: WeibullBounds) -> Lifetimes:
    """Each run has its own shape and scale, drawn from the confidence distribution of one group's fit."""
    random = np.random.default_rng(1)
    node = random.choice(NODES, MOST_RUNS, p=bounds.weight[0] / bounds.weight[0].sum())
    shape = (bounds.low[0] + bounds.width[0] * (node + 0.5) / NODES) ** 3
    rate = gammaincinv(bounds.degrees[0], random.random(MOST_RUNS)) / np.exp(bounds.log_power_sum[0, node])
    longest = bounds.longest[0]

    def draw(run: Ints, age: Floats, more: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return longest * ((age / longest) ** shape[run] + more / rate[run]) ** (1 / shape[run])

    return draw


@dataclass(frozen=True)
class Renewals:
    """One row a renewal or repair: its run, when it comes as a share of the period, and whether a failure caused it."""

    runs: int
    run: Ints
    when: Floats
    failed: Bools

    def counts(self, which: Bools) -> Ints:
        return count(self.run[which], self.runs)

    def cover(self, lead: float, until: float, service_level: float) -> int:
        """The stock that meets the demand of the busiest lead time within `until`, with that chance."""
        starts = np.linspace(0, max(until - lead, 0), min(int(2 * until / lead), 12) + 1)
        demands = (self.counts((self.when >= start) & (self.when <= start + lead)) for start in starts)
        return int(max(np.quantile(demand, service_level, method="inverted_cdf") for demand in demands))


def predicted(outcomes: Floats | Ints, confidence: float) -> Prediction:
    low, high = np.quantile(outcomes, [(1 - confidence) / 2, (1 + confidence) / 2], method="inverted_cdf")
    return Prediction(float(outcomes.mean()), float(low), float(high))


@dataclass(frozen=True)
class Population:
    """Positions with one life distribution. Each runs its `use` from its `age`, and is changed at its `interval`.

    The share `repaired` of its failures leave the part in place at the age that it had reached.
    """

    lifetimes: Lifetimes
    age: Floats
    use: Floats
    interval: Floats | float = np.inf
    repaired: float = 0.0


def simulate(populations: Sequence[Population]) -> Renewals:
    """The seed is fixed. A part past its interval is changed at once.

    An unknown age is drawn from those that a position has in the long run.
    """
    positions = max(sum(len(each.age) for each in populations), 1)
    random, runs = np.random.default_rng(0), int(np.clip(CELLS // positions, FEWEST_RUNS, MOST_RUNS))
    runs = max(min(runs, MOST_CELLS // positions), 20)
    found = [step for each in populations for step in _steps(each, runs, random)]
    return Renewals(runs, *(np.concatenate(each) for each in zip(*found, strict=True)))


def _steps(population: Population, runs: int, random: np.random.Generator) -> list[tuple[Ints, Floats, Bools]]:
    """Every position's first renewal in every run, then its second, and so on."""
    lifetimes, moving = population.lifetimes, population.use > 0
    age, use, interval = (
        population.age[moving],
        population.use[moving],
        floats(population.interval, len(moving))[moving],
    )
    run, position = np.divmod(np.arange(runs * len(age)), max(len(age), 1))
    now, used = age[position], np.zeros(len(run))
    unknown, whole_lives = np.isnan(now), until_replaced(lifetimes, population.repaired)
    now[unknown] = _long_run_ages(whole_lives, run[unknown], interval[position[unknown]], random)
    found: list[tuple[Ints, Floats, Bools]] = []
    while True:
        life, planned = lifetimes(run, now, random.exponential(size=len(run))), np.maximum(interval[position], now)
        used = used + np.minimum(life, planned) - now
        inside = used <= use[position]
        run, position, used, now = run[inside], position[inside], used[inside], np.zeros(inside.sum())
        failed = (life < planned)[inside]
        found.append((run, used / use[position], failed))
        if population.repaired:
            now = np.where(failed & (random.random(len(run)) < population.repaired), life[inside], now)
        if not len(run):
            return found
        if len(found) > MOST_RENEWALS or sum(len(each[0]) for each in found) > MOST_EVENTS:
            raise TooManyRenewals


def _long_run_ages(lifetimes: Lifetimes, run: Ints, interval: Floats, random: np.random.Generator) -> Floats:
    """A moment taken at random falls in a life in proportion to its length, and anywhere within it."""
    kept, seen = np.zeros(len(run)), np.zeros(len(run))
    for _ in range(_CANDIDATES):
        life = np.minimum(lifetimes(run, np.zeros(len(run)), random.exponential(size=len(run))), interval)
        seen += life
        kept = np.where(random.random(len(run)) * seen < life, life, kept)
    return kept * random.random(len(run))
