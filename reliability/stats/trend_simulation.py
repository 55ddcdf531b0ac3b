"""Whether a fitted life distribution explains the trend across a component's positions.

Parts that wear out and were fitted new together fail at a rising rate, and early failures give a falling one, although
every life has the same distribution. So the fit is simulated over the same windows, with parts also coming out as they
did for other reasons (the Kaplan-Meier estimate of the age at such removals), and z is set against the runs.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtr

from common.ragged import (
    Bools,
    Floats,
    Ints,
    chunks,
    count,
    expand,
    floats,
    ints,
    keys,
    offsets,
    order_by,
    pick,
    ratio,
    running_total,
    total,
)
from reliability.stats.laplace import laplace
from reliability.stats.lives import Lives
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.weibull import WeibullFit

SEED = 20130611
# For each round: the fewest runs, the most, and the lives to draw for one group. Only doubtful groups go on.
ROUNDS = ((8, 100, 20_000), (40, 2000, 200_000))
LIVES_PER_BATCH = 200_000
QUANTILES = 1024
RUNAWAY = 50


@dataclass(frozen=True)
class Windows:
    """One row a position: when it was watched, on its group's common axis, and the age of its part at the start."""

    group: Ints
    start: Floats
    end: Floats
    age: Floats


def trend_p_value(z: Floats, fit: WeibullFit, windows: Windows, removals: Lives, alpha: float = 0.05) -> Floats:
    """The two-sided chance of a z this far out under the fit; NaN where z is not significant or there is no fit.

    In `removals`, `failed` marks the lives that ended in a change of part other than by the failure being fitted.
    A group's random numbers depend on its own windows alone, so it gets the same answer in any batch.
    """
    p_value = np.full(len(z), np.nan)
    wanted = fit.found & (np.abs(z) > ndtri(1 - alpha / 2))
    if not wanted.any():
        return p_value
    simulation = _Simulation(fit, windows, removals.where(wanted[removals.group]).without_empty(), wanted)
    for fewest, most, lives in ROUNDS:
        runs = np.clip(lives // simulation.lives, fewest, most)
        p_value[wanted] = simulation.p_value(z, np.where(wanted, runs, 0))[wanted]
        wanted = wanted & (p_value > alpha / 100) & (p_value < 5 * alpha)
    return p_value


class _Simulation:
    def __init__(self, fit: WeibullFit, windows: Windows, removals: Lives, wanted: Bools) -> None:
        self.fit, self.size = fit, len(wanted)
        rows = np.flatnonzero(wanted[windows.group])
        rows = rows[np.lexsort((windows.age[rows], windows.end[rows], windows.start[rows], windows.group[rows]))]
        self.start, self.end, self.age = windows.start[rows], windows.end[rows], windows.age[rows]
        self.bounds = offsets(windows.group[rows], self.size)
        self.on_test = TimeOnTest.of_windows(windows.group[rows], self.start, self.end, self.size)
        self.lives = np.maximum(fit.failures + fit.suspensions, 1)
        self.policy = _RemovalAges(removals)

    def p_value(self, observed: Floats, runs: Ints) -> Floats:
        group, run = expand(runs)
        batches = chunks(self.lives[group].astype(float), LIVES_PER_BATCH)
        z = np.concatenate([np.empty(0), *(self._z(group[rows], run[rows]) for rows in batches)])
        group, z = group[~np.isnan(z)], z[~np.isnan(z)]
        n = count(group, self.size)
        above = total(group, z >= observed[group], self.size)
        beyond = np.minimum(above, n - above)
        # With hardly any run beyond z, counting cannot resolve the tail, and Student's t does.
        mean = ratio(total(group, z, self.size), n)
        spread = np.sqrt(ratio(total(group, (z - mean[group]) ** 2, self.size), n - 1))
        distance = ratio(np.abs(observed - mean), spread * np.sqrt(1 + ratio(1, n)))
        tail = np.minimum(stdtr(np.maximum(n - 1, 1), -distance), ratio(beyond + 1, n))
        return 2 * np.where(beyond >= 3, ratio(beyond, n), tail)

    def _z(self, run_group: Ints, run_number: Ints) -> Floats:
        run, rank = expand(np.diff(self.bounds)[run_group])
        group = run_group[run]
        position = self.bounds[group] + rank
        stream = _mix(_mix(run_number[run].astype(np.uint64) + np.uint64(SEED)) + rank.astype(np.uint64))
        now, end, age = self.start[position], self.end[position], self.age[position]
        failed_runs, failed_at = [], []
        drawn = np.zeros(len(run_group), dtype=np.int64)
        has_removals = (self.policy.table_row[run_group] >= 0).any()
        while len(run):
            shape, scale = self.fit.shape[group], self.fit.scale[group]
            with np.errstate(over="ignore"):
                spent = (age / scale) ** shape if age.any() else 0
                life = scale * (spent - np.log(_uniform(stream))) ** (1 / shape)
            removal = self.policy.draw(group, age, _uniform(~stream)) if has_removals else np.inf
            now = now + np.minimum(life, removal) - age
            failed = (now < end) & (life <= removal)
            failed_runs.append(run[failed])
            failed_at.append(self.on_test.at(group[failed], now[failed]))
            drawn += count(run, len(run_group))
            going = (now < end) & (drawn[run] < RUNAWAY * self.lives[group])
            run, group, now, end, stream = run[going], group[going], now[going], end[going], _mix(stream[going])
            age = np.zeros(len(run))
        return laplace(np.concatenate(failed_runs), np.concatenate(failed_at), self.on_test.exposure[run_group]).z


class _RemovalAges:
    """Draws from the Kaplan-Meier estimate by inverting its cumulative hazard; past its last step, never."""

    def __init__(self, lives: Lives) -> None:
        rows = order_by(lives.group, lives.age)
        group, age, removed = lives.group[rows], lives.age[rows], lives.failed[rows]
        at_risk = np.searchsorted(np.sort(keys(lives.group, lives.entry)), keys(group, age)) - np.arange(len(rows))
        self.group, self.age = group[removed], age[removed]
        self.hazard = running_total(self.group, -np.log(np.maximum(1 - 1 / at_risk[removed], 1e-30)))
        self.bounds = offsets(self.group, lives.size)
        self.by_age, self.by_hazard = keys(self.group, self.age), keys(self.group, self.hazard)
        # Nearly every draw is for a new part, and a table of quantiles spares those a search.
        groups = np.unique(self.group)
        self.table_row = np.full(lives.size, -1)
        self.table_row[groups] = np.arange(len(groups))
        hazards = np.tile(-np.log((np.arange(QUANTILES) + 0.5) / QUANTILES), len(groups))
        self.table = np.append(self._age_at(np.repeat(groups, QUANTILES), hazards), np.full(QUANTILES, np.inf))

    def draw(self, group: Ints, age: Floats, uniform: Floats) -> Floats:
        drawn = self.table[self.table_row[group] * QUANTILES + ints(uniform * QUANTILES)]
        if (used := age > 0).any():
            group = group[used]
            passed = np.searchsorted(self.by_age, keys(group, age[used]), side="right") - 1
            behind = pick(self.hazard, np.where(passed >= self.bounds[group], passed, -1), 0)
            drawn[used] = self._age_at(group, behind - np.log(uniform[used]))
        return drawn

    def _age_at(self, group: Ints, hazard: Floats) -> Floats:
        step = np.searchsorted(self.by_hazard, keys(group, hazard), side="right")
        return pick(self.age, np.where(step < self.bounds[group + 1], step, -1), np.inf)


def _mix(state: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64. numpy's generators cannot advance a million separate streams in one call."""
    state = state + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        state ^= state >> np.uint64(shift)
        state *= np.uint64(factor)
    state ^= state >> np.uint64(31)
    return state


def _uniform(stream: NDArray[np.uint64]) -> Floats:
    return floats(((_mix(stream ^ np.uint64(SEED)) >> np.uint64(12)).view(np.int64) + 0.5) / 2.0**52)
