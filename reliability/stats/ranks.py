"""Plotting positions for the failures of a sample with suspensions."""

from dataclasses import dataclass

import numpy as np

from common.ragged import Floats, Ints, expand, ints, keys, largest, offsets, running_total
from reliability.stats.lives import Lives
from reliability.stats.weibull import WeibullFit, reliability


@dataclass(frozen=True)
class Ranks:
    """One row a failure, sorted by group and age."""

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
    also holds for truncated lives, which are at risk only from their entry.
    """
    lives = lives.without_empty()
    rows, _ = expand(ints(np.rint(lives.count)))
    rows = rows[np.lexsort((~lives.failed[rows], lives.age[rows], lives.group[rows]))]
    group, age, failed = lives.group[rows], lives.age[rows], lives.failed[rows]
    entered = np.searchsorted(np.sort(keys(group, lives.entry[rows])), keys(group, age))
    at_risk = (entered - np.arange(len(rows)))[failed]
    parts = np.diff(offsets(group, lives.size))[group[failed]]
    rank = (parts + 1) * -np.expm1(running_total(group[failed], -np.log1p(1 / at_risk)))
    return Ranks(group[failed], age[failed], rank, (rank - 0.3) / (parts + 0.4))
