"""Maximum likelihood for the 2-parameter Weibull, R(t) = exp(-(t/η)^β), right-censored and left-truncated.

With r failures and S(β) = Σ (age^β - entry^β), the best η has η^β = S/r. What is left of the log-likelihood,
r ln β + β Σ ln t - r ln S(β), is concave, so Newton's method inside a bracket finds its only maximum. Ages are taken
relative to the longest of their group, so no power overflows and the unit of age does not matter.
A group in which some failure is known only to lie between two ages is fitted by `weibull_intervals` instead.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln

from common.ragged import Bools, Floats, Ints, count, floats, ints, is_first, largest, ratio, smallest
from reliability.stats.codes import Codes, Reason, first_that_holds
from reliability.stats.lives import TIED, Lives
from reliability.stats.shape_search import search_shape
from reliability.stats.weibull_intervals import IntervalProfile


@dataclass(frozen=True)
class WeibullFit:
    """Where there is no finite estimate, shape and scale are NaN and `reason` says why."""

    shape: Floats
    scale: Floats
    log_likelihood: Floats
    failures: Ints
    suspensions: Ints
    reason: Codes

    @property
    def found(self) -> Bools:
        return ~np.isnan(self.shape)


class Profile:
    """S(β) and its derivatives for groups that each have a failure, in log ages relative to the longest."""

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        self.starts = np.flatnonzero(is_first(lives.group))
        self.sizes = count(lives.group, lives.size)
        self.longest = np.maximum.reduceat(lives.age, self.starts)
        self.log_age = np.log(lives.age / self.spread(self.longest))
        self.failures = lives.total(lives.failed)
        self.mean_log_failure = lives.total(self.log_age * lives.failed) / self.failures

        late = lives.where(lives.entry > 0)
        self.late_group, self.late_count = late.group, late.count
        self.late_starts = np.flatnonzero(is_first(late.group))
        self.log_entry = np.log(late.entry / self.longest[late.group])

    def spread(self, per_group: Floats) -> Floats:
        return np.repeat(per_group, self.sizes)

    def sums(self, shape: Floats, derivatives: int) -> tuple[Floats, Floats]:
        """Rows S, S′, ...: first as they are, then as they would be had every life been watched from new."""
        from_new = np.empty((derivatives + 1, len(shape)))
        unwatched = np.zeros_like(from_new)
        terms = np.exp(self.spread(shape) * self.log_age) * self.lives.count
        late_terms = np.exp(shape[self.late_group] * self.log_entry) * self.late_count
        for order in range(derivatives + 1):
            if order:
                terms *= self.log_age
                late_terms *= self.log_entry
            from_new[order] = np.add.reduceat(terms, self.starts)
            unwatched[order, self.late_group[self.late_starts]] = np.add.reduceat(late_terms, self.late_starts)
        return from_new - unwatched, from_new

    @staticmethod
    def moments(shape: Floats, sums: Floats) -> tuple[Floats, Floats]:
        """Mean and variance of the log age at which the model expects its failures."""
        mean = ratio(sums[1], sums[0])
        return mean - 1 / shape, ratio(sums[2], sums[0]) - mean**2 + shape**-2

    def log_likelihood(self, shape: Floats, power_sum: Floats) -> Floats:
        """Up to a constant of each group."""
        return self.failures * (np.log(ratio(shape, power_sum)) + shape * self.mean_log_failure)

    def best_shape(self) -> Floats:
        """The β at which the expected mean log failure age is the observed one; NaN if it runs off to 0."""

        def newton(shape: Floats) -> tuple[Floats, Floats, Floats]:
            mean, variance = self.moments(shape, self.sums(shape, 2)[0])
            gap = self.mean_log_failure - mean
            # The mean is close to linear in 1/β, so Newton's step is taken there.
            step = ratio(gap, variance * shape)
            return gap, step, shape / np.clip(1 - step, 0.2, 5)

        return search_shape(newton, np.clip(-1.5 / self.mean_log_failure, 0.01, None))


def fit_weibull(lives: Lives) -> WeibullFit:
    """Lives of no length are set aside. A negative or unknown age leaves its whole group without an estimate."""
    valid = np.isfinite(lives.age + lives.count) & (lives.entry >= 0) & (lives.age >= lives.entry) & (lives.count >= 0)
    invalid = count(lives.group[~valid], lives.size) > 0
    lives = (lives if valid.all() else lives.where(valid)).settled()
    failures, suspensions = lives.total(lives.failed), lives.total(~lives.failed)
    longest = longest_survived(lives) * (1 - TIED)
    first_failure = smallest(lives.group[lives.failed], lives.age[lives.failed], lives.size)
    fittable, has_intervals = ~invalid & (first_failure < longest), lives.groups_with_intervals()

    shape, scale, log_likelihood = estimates = np.full((3, lives.size), np.nan)
    for groups, estimate in ((fittable & ~has_intervals, _from_exact), (fittable & has_intervals, _from_intervals)):
        if groups.any():
            estimates[:, groups] = estimate(lives.of_groups(groups))
    lost = ~(np.isfinite(scale) & (scale > 0))
    shape[lost] = scale[lost] = log_likelihood[lost] = np.nan

    all_equal = (smallest(lives.group, lives.age, lives.size) >= longest) & (failures + suspensions > 1)
    rules = [
        (invalid, Reason.INVALID_AGES),
        (failures + suspensions == 0, Reason.NO_LIVES),
        (failures == 0, Reason.NO_FAILED_LIVES),
        (~fittable & has_intervals, Reason.FAILURES_IN_ONE_INTERVAL),
        (all_equal, Reason.ALL_LIVES_EQUAL),
        (~fittable, Reason.FAILURES_AT_LONGEST_LIFE),
        (lost, Reason.NO_FINITE_ESTIMATE),
    ]
    counts = ints(np.rint(failures)), ints(np.rint(suspensions))
    return WeibullFit(shape, scale, log_likelihood, *counts, first_that_holds(rules, Reason.NONE))


def longest_survived(lives: Lives) -> Floats:
    """The highest age that a part of each group was watched surviving to. A spread needs a failure before it."""
    if not lives.in_interval.any():
        return largest(lives.group, lives.age, lives.size)
    sound = lives.sound_until
    return largest(lives.group, np.where(sound > lives.entry, sound, 0), lives.size)


def _from_exact(lives: Lives) -> tuple[Floats, Floats, Floats]:
    profile = Profile(lives)
    shape = profile.best_shape()
    power_sum, r = profile.sums(shape, 0)[0][0], profile.failures
    with np.errstate(over="ignore"):
        scale = profile.longest * np.exp(np.log(power_sum / r) / shape)
    constant = r * (np.log(r / profile.longest) - 1 - profile.mean_log_failure)
    return shape, scale, profile.log_likelihood(shape, power_sum) + constant


def _from_intervals(lives: Lives) -> tuple[Floats, Floats, Floats]:
    profile = IntervalProfile(lives)
    shape = profile.best_shape()
    peak = profile.peak(shape)
    return shape, profile.scale(shape, peak.rate), peak.log_likelihood


def cumulative_hazard(age: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return (floats(age) / floats(scale)) ** floats(shape)


def reliability(age: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    return np.exp(-cumulative_hazard(age, shape, scale))


def age_at_reliability(target: ArrayLike, shape: ArrayLike, scale: ArrayLike) -> Floats:
    """η (-ln R)^(1/β). The B10 life is the age at reliability 0.9."""
    with np.errstate(over="ignore"):
        return floats(scale) * (-np.log(floats(target))) ** (1 / floats(shape))


def mean_life(shape: ArrayLike, scale: ArrayLike) -> Floats:
    with np.errstate(over="ignore"):
        return floats(scale) * np.exp(gammaln(1 + 1 / floats(shape)))
