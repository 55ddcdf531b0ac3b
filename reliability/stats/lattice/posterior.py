"""The models that a population's records leave plausible, as equally likely draws from the lattice.

Where a component type is split into groups, such as sites, they share one form. Their log scales are normal about a
common value, so that a group with few records leans on the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from common.ragged import Floats, Ints, ints
from reliability.stats.lattice import forms
from reliability.stats.lattice.forms import MAIN, STEEPNESS, STEP, WEARS_OUT, Table, rows, steps_of, tables
from reliability.stats.lattice.likelihood import Records, cumulative_hazard, log_likelihood
from reliability.stats.lattice.prior import Prior
from reliability.stats.life_models import LifeModel

DRAWS = 400
# No form is exactly true, so a group never counts as more failures than this.
MOST_FAILURES = 300
# The scales tried, as multiples of the crude mean life. They reach the longest age too: under a plan that is far
# shorter, and for a part that is often repaired far longer.
LOWEST, HIGHEST = 1 / 6, 5
# The standard deviations of the groups' log scales that are tried.
SPREADS = (0.1, 0.2, 0.4, 0.8)
# How quickly a main life becomes less plausible as it is put further beyond the longest age seen.
BEYOND = 0.3
# A log-likelihood this far below the best counts for nothing, and its products still fit in single precision.
_FAINT = -45


@dataclass(frozen=True)
class Draws:
    """Each has a form, and a scale in steps of the grid."""

    form: Ints
    scale: Ints

    @property
    def wear_out_chance(self) -> float:
        return float(WEARS_OUT[MAIN[self.form]].mean())

    @property
    def is_plain_weibull(self) -> bool:
        """Whether early or random failures are less likely than not."""
        return bool((forms.ADDITION[self.form] == 0).mean() >= 0.5)

    def expected_failures(self, entry: Floats, age: Floats) -> Floats:
        """For each draw, in lives that were watched from `entry` to `age`."""
        scales = np.arange(self.scale.min(), self.scale.max() + 1)
        return cumulative_hazard(entry, age, np.ones(len(age)), scales)[self.scale - scales[0], self.form].astype(float)

    def hazard(self, steps: Ints) -> Floats:
        """The cumulative hazard, with a row for each draw and a column for each step of age."""
        return forms.cells(tables().hazard, steps - self.scale[:, None], self.form[:, None])

    def reordered(self, seed: int) -> "Draws":
        order = np.random.default_rng(seed).permutation(len(self.form))
        return Draws(self.form[order], self.scale[order])

    def likeliest(self) -> LifeModel | None:
        """The commonest form that can be stored as a model, at its median scale."""
        found, times = np.unique(self.form, return_counts=True)
        for form in found[np.argsort(-times, kind="stable")].tolist():
            if model := forms.life_model(form, float(np.exp(STEP * np.median(self.scale[self.form == form])))):
                return model
        return None


class Posterior:
    """From the records of each group of one component type. At least one group has some exposure."""

    def __init__(self, groups: Sequence[Records]) -> None:
        watched = [each for each in groups if each.mean_life > 0]
        low = min(min(each.mean_life, each.longest()) for each in watched) * LOWEST
        high = max(max(each.mean_life * HIGHEST, each.longest()) for each in watched)
        first, last = ints(steps_of([low, high]))
        self.scales: Ints = np.arange(first, last + 1)
        self._likelihoods = [
            _relative(log_likelihood(each, self.scales) * min(1, MOST_FAILURES / max(each.failures, 1)))
            for each in groups
        ]
        self._of_scales = _prior_of_scales(watched, self.scales)

    @property
    def evidence(self) -> Floats:
        """The likelihood of each form, whatever the scale, up to a constant."""
        return self._common().sum(axis=0, dtype=np.float64)

    def draws(self, prior: Prior) -> list[Draws]:
        """For each group."""
        weight = self._common() * prior.of_forms.astype(np.float32)
        if len(self._likelihoods) == 1:
            return [self._drawn(weight)]
        kernel, columns = self._spread[1], np.flatnonzero(weight.sum(axis=0) > 1e-7 * weight.sum())
        found = []
        for likelihood in self._likelihoods:
            own = likelihood[:, columns].astype(np.float64)
            draws = self._drawn(kernel @ (weight[:, columns] / (kernel @ own)) * own)
            found.append(Draws(columns[draws.form], draws.scale))
        return found

    def _common(self) -> Table:
        """The weight of each form at each scale: the groups' common scale, where there are several."""
        likelihood = self._likelihoods[0] if len(self._likelihoods) == 1 else self._spread[0]
        return likelihood * self._of_scales[:, MAIN]

    @cached_property
    def _spread(self) -> tuple[Table, Floats]:
        """For the spread of the groups' scales that fits best: the likelihood, and the spread as a matrix."""
        # Only forms that could matter under some spread are followed.
        best = np.sum([np.log(own.max(axis=0)) for own in self._likelihoods], axis=0)
        columns = np.flatnonzero(best > best.max() + _FAINT)
        stacked = np.stack([own[:, columns] for own in self._likelihoods]).astype(np.float64)
        apart, tried = (self.scales[:, None] - self.scales) * STEP, []
        for spread in SPREADS:
            kernel = np.exp(np.maximum(-((apart / spread) ** 2) / 2, _FAINT)) / spread
            log_values = np.log(kernel @ stacked).sum(axis=0)
            weight = np.exp(np.maximum(log_values - log_values.max(), _FAINT))
            tried.append(
                (log_values.max() + np.log((weight * self._of_scales[:, MAIN[columns]]).sum()), weight, kernel)
            )
        _fit, weight, kernel = max(tried, key=lambda each: each[0])
        likelihood = np.full_like(self._likelihoods[0], np.exp(_FAINT))
        likelihood[:, columns] = weight
        return likelihood, kernel

    def _drawn(self, weight: Floats | Table) -> Draws:
        """At even steps of the cumulative weight, so that the same records always give the same draws."""
        of_form = weight.sum(axis=0, dtype=np.float64)
        columns = np.flatnonzero(of_form > 1e-7 * of_form.sum())
        reached = np.cumsum(weight.T[columns], dtype=np.float64)
        cell = np.searchsorted(reached, (np.arange(DRAWS) + 0.5) / DRAWS * reached[-1])
        column, scale = np.divmod(cell, len(self.scales))
        return Draws(columns[column], self.scales[scale])


def _relative(log_values: Table) -> Table:
    return np.exp(np.maximum(log_values - log_values.max(), _FAINT))


def _prior_of_scales(groups: Sequence[Records], scales: Ints) -> Table:
    """By scale and main life. It is even in log scale where most parts fail, and else in the log of the share failed.

    Otherwise a few failures would favour low shapes, which fit them over a wider range of scales.
    """
    lives = sum(each.lives.count.sum() + len(each.first.length) for each in groups)
    suspended = max(1 - sum(each.failures for each in groups) / lives, 0)
    reached = rows(tables().main_hazard, round(steps_of(max(each.longest() for each in groups))[0]) - scales)
    return (STEEPNESS**suspended * np.clip(reached, 1e-30, 1) ** BEYOND).astype(np.float32)
