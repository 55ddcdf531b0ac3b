"""The Weibull likelihood of lives among which some failures are known only to lie between two ages.

With the rate λ = η^-β, a failure between a and b has the chance R(a) (1 - exp(-x)), where x = λ (b^β - a^β). So

    ln L = Σ exact (ln λβ + (β - 1) ln t) - λ S(β) + Σ intervals ln(1 - exp(-x)),

where S(β) = Σ (sound^β - entry^β), and `sound` is the last age at which a part is known to have worked. For each β
there is one best λ, which Newton's method finds from any start. The best β is then sought inside a bracket.
"""

from dataclasses import dataclass, replace

import numpy as np

from common.ragged import Floats, count, is_first, largest, ratio
from reliability.stats.lives import Lives
from reliability.stats.shape_search import search_shape

# exp() of anything larger would overflow, and the terms that use it are 0 long before.
_HUGE = 600.0


def interval_terms(hazard: Floats) -> tuple[Floats, Floats]:
    """For f = ln(1 - exp(-x)) at x = `hazard`, return x f′ and -x² f″.

    Both are 1 for a narrow interval and fall to 0 for one in which failure is certain. The second is the share of an
    exact failure's information about the rate that the interval keeps.
    """
    hazard = np.clip(hazard, 1e-300, _HUGE)
    slope = hazard / np.expm1(hazard)
    return slope, slope * (slope + hazard)


@dataclass(frozen=True)
class Peak:
    """The best `rate` of each group for a given shape. `information` is -∂² ln L / ∂(ln rate)² there.

    `score` and `curvature` are the derivatives of the log-likelihood in β, with the rate kept at its best.
    """

    rate: Floats
    log_likelihood: Floats
    information: Floats
    score: Floats
    curvature: Floats


class _Rows:
    """Some of the lives, which are sorted by group, with quick sums over each group."""

    def __init__(self, lives: Lives) -> None:
        self.lives, self.sizes = lives, count(lives.group, lives.size)
        self.starts = np.flatnonzero(is_first(lives.group))

    def spread(self, per_group: Floats) -> Floats:
        return np.repeat(per_group, self.sizes)

    def total(self, values: Floats) -> Floats:
        sums = np.zeros(self.lives.size)
        sums[self.sizes > 0] = np.add.reduceat(values * self.lives.count, self.starts)
        return sums


class IntervalProfile:
    """The likelihood as a function of the shape, for settled lives in which a failure precedes `longest`.

    `longest` is the highest age that a part of the group was seen to survive to. Rates are for ages relative to it.
    """

    def __init__(self, lives: Lives) -> None:
        self.lives = lives
        seen = replace(lives, age=lives.sound_until).without_empty()
        self.longest = largest(seen.group, seen.age, lives.size)
        self._seen, self._late = _Rows(seen), _Rows(seen.where(seen.entry > 0))
        self._log_sound = np.log(seen.age / self._seen.spread(self.longest))
        self._log_entry = np.log(self._late.lives.entry / self._late.spread(self.longest))

        exact = lives.where(lives.failed & ~lives.in_interval)
        self._exact = exact.total(np.ones(len(exact.age)))
        self._log_exact = exact.total(np.log(exact.age / self.longest[exact.group]))
        self._between = _Rows(between := lives.where(lives.in_interval))
        self._log_end = np.log(between.age / self._between.spread(self.longest))
        with np.errstate(divide="ignore"):
            self._log_width = np.log(between.age / between.last_ok)
        self._failures = lives.total(lives.failed)

    def log_likelihood(self, shape: Floats, rate: Floats) -> Floats:
        return self._height(shape, rate, self._power_sums(shape, 0)[0], self._gains(shape))

    def scale(self, shape: Floats, rate: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.longest * np.exp(-np.log(rate) / shape)

    def peak(self, shape: Floats) -> Peak:
        sums, gains, rows = self._power_sums(shape, 2), self._gains(shape), self._between
        rate, information = self._best_rate(sums[0], gains)
        slope, kept = interval_terms(rows.spread(rate) * gains)
        power = rows.spread(shape)
        first, second = interval_terms(power * self._log_width)
        # The derivatives in β of ln(b^β - a^β).
        first, second = self._log_end + first / power, -second / power**2
        bend = (slope - kept) * first
        score = self._exact / shape + self._log_exact - rate * sums[1] + rows.total(slope * first)
        curvature = rows.total(bend * first + slope * second) - self._exact / shape**2 - rate * sums[2]
        curvature += ratio((rows.total(bend) - rate * sums[1]) ** 2, information)
        return Peak(rate, self._height(shape, rate, sums[0], gains), information, score, curvature)

    def best_shape(self) -> Floats:
        """The β of greatest likelihood; NaN if it runs off to 0."""

        def newton(shape: Floats) -> tuple[Floats, Floats, Floats]:
            peak = self.peak(shape)
            step = ratio(peak.score, -peak.curvature * shape)
            return peak.score, step, shape * np.clip(1 + step, 0.2, 5)

        return search_shape(newton, np.full(self.lives.size, 1.5))

    def _power_sums(self, shape: Floats, derivatives: int) -> Floats:
        """Rows S, S′, ..."""
        sums = np.zeros((derivatives + 1, len(shape)))
        for rows, log_age, sign in ((self._seen, self._log_sound, 1), (self._late, self._log_entry, -1)):
            terms = np.exp(rows.spread(shape) * log_age)
            for order in range(derivatives + 1):
                if order:
                    terms *= log_age
                sums[order] += sign * rows.total(terms)
        return sums

    def _gains(self, shape: Floats) -> Floats:
        """b^β - a^β for each interval."""
        power = self._between.spread(shape)
        return np.exp(np.clip(power * self._log_end, -_HUGE, _HUGE / 2)) * -np.expm1(-power * self._log_width)

    def _best_rate(self, power_sum: Floats, gains: Floats) -> tuple[Floats, Floats]:
        rows = self._between
        # This start is right where the intervals are narrow.
        rate = ratio(self._failures, power_sum + rows.total(np.minimum(gains, 1)) / 2)
        for _ in range(50):
            slope, kept = map(rows.total, interval_terms(rows.spread(rate) * gains))
            information = self._exact + kept
            factor = ratio(information, rate * power_sum + kept - slope)
            rate = rate * factor
            # The error left is about the square of the last change.
            if not (np.abs(factor - 1) > 1e-5).any():
                break
        return rate, information

    def _height(self, shape: Floats, rate: Floats, power_sum: Floats, gains: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            between = self._between.total(np.log(-np.expm1(-self._between.spread(rate) * gains)))
        # What `_gains` cut off to avoid underflow.
        between += self._between.total(np.minimum(self._between.spread(shape) * self._log_end + _HUGE, 0))
        exact = self._exact * np.log(rate * shape / self.longest) + (shape - 1) * self._log_exact
        return exact - rate * power_sum + between
