"""Plotting positions for the failures of a sample with suspensions."""

from dataclasses import dataclass

import numpy as np

from common.ragged import (
    Floats,
    Ints,
    concatenate,
    expand,
    ints,
    is_first,
    is_last,
    keys,
    largest,
    order_by,
    running_total,
    take,
)
from reliability.stats.lives import Lives
from reliability.stats.survival import survival_steps
from reliability.stats.weibull import WeibullFit, reliability

# A step of Turnbull's estimate that holds fewer failures than this is not plotted.
LEAST_STEP = 0.1


@dataclass(frozen=True)
class Ranks:
    """Sorted by group and age. A row is a failure or, in a group with intervals, a step of Turnbull's estimate."""

    group: Ints
    age: Floats
    rank: Floats
    probability: Floats

    def distance(self, fit: WeibullFit) -> Floats:
        """The largest gap between a plotted probability and the fitted one."""
        fitted = 1 - reliability(self.age, fit.shape[self.group], fit.scale[self.group])
        return largest(self.group, np.abs(self.probability - fitted), len(fit.shape))


def adjusted_ranks(lives: Lives) -> Ranks:
    """Johnson's ranks and Bénard's (i - 0.3) / (N + 0.4); at a tie, failures come first.

    The rank is (N + 1) (1 - Π k / (k + 1)) over the failures so far, with k parts at risk at each. In that form it
    also holds for truncated lives, which are at risk only from their entry. The product is the Kaplan-Meier estimate
    with one more survivor. Where failures lie between two ages, Turnbull's estimate with one more takes its place.
    """
    lives = lives.settled()
    coarse = lives.groups_with_intervals()[lives.group]
    if not coarse.any():
        return _of_failures(lives)
    both = concatenate([_of_failures(lives.where(~coarse)), _of_steps(lives.where(coarse))])
    return take(both, np.argsort(both.group, kind="stable"))


def _of_steps(lives: Lives) -> Ranks:
    steps = survival_steps(lives, further_survivors=1)
    parts = lives.total(np.ones(len(lives.age)))[steps.group]
    rank = (parts + 1) * (1 - steps.survival)
    step = rank - np.where(is_first(steps.group), 0, np.roll(rank, 1))
    ranks = Ranks(steps.group, steps.age, rank, _probability(np.maximum(rank, 1), parts))
    return take(ranks, (step >= LEAST_STEP) | is_last(steps.group))


def _of_failures(lives: Lives) -> Ranks:
    counts = ints(np.rint(lives.count))
    order, by_entry = np.lexsort((~lives.failed, lives.age, lives.group)), order_by(lives.group, lives.entry)
    place, earlier = expand((counts * lives.failed)[order])
    group, age = lives.group[order[place]], lives.age[order[place]]
    entries = np.searchsorted(keys(lives.group[by_entry], lives.entry[by_entry]), keys(group, age))
    entered, gone = (np.append(0, np.cumsum(counts[rows])) for rows in (by_entry, order))
    at_risk = entered[entries] - gone[place] - earlier
    parts = lives.total(np.ones(len(counts)))[group]
    rank = (parts + 1) * -np.expm1(running_total(group, -np.log1p(1 / at_risk)))
    return Ranks(group, age, rank, _probability(rank, parts))


def _probability(rank: Floats, parts: Floats) -> Floats:
    """Late entries can take the rank past N, where Bénard's formula would pass 1. There it goes on in proportion."""
    beyond = 1 - np.maximum(0.7 * (parts + 1 - rank) / (parts + 0.4), 1e-15)
    return np.where(rank > parts, beyond, (rank - 0.3) / (parts + 0.4))
