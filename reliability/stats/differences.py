"""Whether the lives of one component type differ between groups of units, or in a few bad units.

These are likelihood-ratio tests between Weibulls that share a shape. Given the shape, each scale has a closed form, so
a short list of shapes is searched.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import chdtrc, gammaln, xlogy

from common.ragged import Bools, Floats, Ints, floats, ints, total
from reliability.stats.lives import Lives

SHAPES = np.geomspace(0.45, 9, 18)
_STEP, _LOG_AGES = 0.05, (-15.0, 15.0)
_POWERS = np.exp(np.outer(np.arange(round(_LOG_AGES[0] / _STEP), round(_LOG_AGES[1] / _STEP) + 2) * _STEP, SHAPES))
# The chance under which groups are taken to differ, or units to be bad, for one component type.
BY_CHANCE = 0.001
# Groups whose lives differ by less than this ratio would get much the same interval.
MATERIAL = 1.2
# Bad units are at most this share of all, with lives at most this share of the others' and this many failures each.
FEW, SHORTER, FAILURES_EACH = 0.25, 0.7, 3
# Sets of several sizes are tried, on few failures. In simulation that makes the best one's chance this much too low.
SETS_TRIED = 5
# At most about this chance that a sound unit stands out as much as each of the bad ones must.
EACH_BY_CHANCE = 0.01
MASKED_AMONG = 100


@dataclass(frozen=True)
class Sums:
    """By group: the failures, Σ of their log ages, and Σ (age^β - entry^β) at each shape. Ages are over `unit`."""

    failures: Floats
    powers: Floats
    log_ages: Floats
    unit: float

    @classmethod
    def of(cls, lives: Lives, group: Ints | None = None, size: int = 1) -> Self:
        group = np.zeros(len(lives.age), dtype=np.int64) if group is None else group
        age, unit = lives.midway().age, float(lives.age.mean())
        log_age, failed, late = np.log(age / unit), lives.count * lives.failed, np.flatnonzero(lives.entry > 0)
        # Ages are counted at steps of their logarithm, each shared between the steps on either side.
        steps = np.clip(np.append(log_age, np.log(lives.entry[late] / unit)), *_LOG_AGES) / _STEP
        owner, weight = np.append(group, group[late]), np.append(lives.count, -lives.count[late])
        step = np.floor(steps)
        part, first = steps - step, int(step.min())
        width = int(step.max()) - first + 2
        cell = owner * width + ints(step) - first
        counts = total(np.append(cell, cell + 1), np.append(weight * (1 - part), weight * part), size * width)
        first -= round(_LOG_AGES[0] / _STEP)
        powers = np.maximum(counts.reshape(size, width) @ _POWERS[first : first + width], 0)
        return cls(total(group, failed, size), powers, total(group, failed * log_age, size), unit)

    def of_failures(self, lives: Lives, failed: Bools) -> Self:
        """The same single group of lives, with only these of their failures."""
        counts = lives.count[failed]
        log_ages = counts @ np.log(lives.midway().age[failed] / self.unit)
        return replace(self, failures=floats(counts.sum()), log_ages=floats(log_ages))

    def merged(self, into: Ints) -> Self:
        """Group g becomes group `into[g]`."""
        cells = (into[:, None] * len(SHAPES) + np.arange(len(SHAPES))).ravel()
        powers = total(cells, self.powers.ravel(), 0).reshape(-1, len(SHAPES))
        return type(self)(
            total(into, self.failures, len(powers)), powers, total(into, self.log_ages, len(powers)), self.unit
        )

    def without(self, groups: Ints) -> Self:
        """The same with those groups left empty."""
        kept = np.ones(len(self.failures))
        kept[groups] = 0
        return replace(
            self, failures=self.failures * kept, powers=self.powers * kept[:, None], log_ages=self.log_ages * kept
        )

    @property
    def pooled(self) -> Self:
        return self.merged(np.zeros(len(self.failures), dtype=np.int64))

    @cached_property
    def _profile(self) -> Floats:
        r, each = self.failures.sum(), self.failures[:, None]
        by_scale = xlogy(each, each / np.maximum(self.powers, 1e-300)).sum(axis=0)
        return r * (np.log(SHAPES / self.unit) - 1) + (SHAPES - 1) * self.log_ages.sum() + by_scale

    @property
    def log_likelihood(self) -> float:
        """With a scale for each group. A parabola through the best three shapes gives the peak between them."""
        profile = self._profile
        if (best := int(np.argmax(profile))) in (0, len(SHAPES) - 1):
            return float(profile[best])
        before, peak, after = profile[best - 1 : best + 2]
        return float(peak + (after - before) ** 2 / (8 * max(2 * peak - before - after, 1e-12)))

    @property
    def shape(self) -> float:
        return float(SHAPES[np.argmax(self._profile)])

    @property
    def scales(self) -> Floats:
        """A group with no failure counts as having half of one."""
        powers = np.maximum(self.powers[:, np.argmax(self._profile)], 1e-300)
        return self.unit * (powers / np.maximum(self.failures, 0.5)) ** (1 / self.shape)


def groups_differ(groups: Sums) -> float:
    """The chance of scales so far apart, were they equal. It is 1 where the difference is too small to matter."""
    watched = int((groups.powers[:, 0] > 0).sum())
    statistic = 2 * (groups.log_likelihood - groups.pooled.log_likelihood)
    if watched < 2 or statistic <= watched - 1:
        return 1.0
    # Two groups of equal weight whose log scales are d apart give a statistic of r·β²·d²/4.
    weights = (groups.failures + 0.5) / (groups.failures + 0.5).sum()
    apart = np.sqrt((statistic - watched + 1) / groups.failures.sum() * 2 / (1 - weights @ weights)) / groups.shape
    return float(chdtrc(watched - 1, statistic)) if apart >= np.log(MATERIAL) else 1.0


def bad_units(units: Sums, group: Ints) -> tuple[Ints, float, float]:
    """The units whose parts fail much sooner than those of the rest of their `group`.

    Also gives the chance that any set of that many units would stand out so, and their lives as a share of the others'.
    """
    grouped, size = units.merged(group), int((units.powers[:, 0] > 0).sum())
    column = int(np.searchsorted(SHAPES, grouped.shape))
    expected = units.powers[:, column] * (grouped.failures / np.maximum(grouped.powers[:, column], 1e-300))[group]
    deviance = _deviance(units.failures, expected)
    # Among few units a bad one lowers the common shape, and so hides itself.
    least = 0.5 if size <= MASKED_AMONG else np.log(size / EACH_BY_CHANCE) / 2
    suspects = np.flatnonzero((units.failures >= FAILURES_EACH) & (units.failures > expected) & (deviance > least))
    suspects = suspects[np.argsort(-deviance[suspects], kind="stable")][: min(int(FEW * size), 12)]
    found, base, best = (ints([]), 1.0, np.nan), grouped.log_likelihood, np.log(BY_CHANCE)
    for many in range(1, len(suspects) + 1):
        into = group.copy()
        into[suspects[:many]] += len(grouped.failures)
        split, own = units.merged(into), np.unique(group[suspects[:many]])
        sets = gammaln(size + 1) - gammaln(many + 1) - gammaln(size - many + 1)
        statistic = max(2 * (split.log_likelihood - base), 0)
        # Beyond double precision, the tail of χ² is close to exp(-x/2).
        log_tail = np.log(chdtrc(len(own), statistic) / 2) if statistic < 1000 else -statistic / 2
        log_chance = np.log(SETS_TRIED) + sets + log_tail
        share = float(np.median(split.scales[own + len(grouped.failures)] / split.scales[own]))
        # Units that are truly bad must not carry a merely unlucky one into the set.
        at = int(np.searchsorted(SHAPES, split.shape))
        of_rest = (split.failures / np.maximum(split.powers[:, at], 1e-300))[group[suspects[:many]]]
        each = _deviance(units.failures[suspects[:many]], units.powers[suspects[:many], at] * of_rest)
        if log_chance < best and share <= SHORTER and each.min() >= np.log(size / EACH_BY_CHANCE):
            found, best = (suspects[:many], float(np.exp(log_chance)), share), log_chance
    return found


def _deviance(failures: Floats, expected: Floats) -> Floats:
    """Half of Poisson's. The chance of a count so far out is under exp(-this)."""
    return xlogy(failures, failures / np.maximum(expected, 1e-300)) - failures + expected
