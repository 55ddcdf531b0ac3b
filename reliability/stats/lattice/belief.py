"""What changing a part at any age would cost under each plausible model of its life."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, take
from reliability.stats.lattice.forms import STEP, steps_of
from reliability.stats.lattice.posterior import Draws

# Ages are followed from this far below the lowest scale to this far above the highest, in natural logarithms.
_BELOW, _ABOVE = 7, 5
# Under this share of failures that end in a new part, a part is taken to stay until it is renewed by age.
MOSTLY_RENEWED = 0.5


class Belief:
    """The draws of each cause of failure, which compete. Answers have a row for each draw and a column for each age.

    With a share q of failures that end in a new part, and the others repaired to the state before the failure, a part
    is still fitted at age x with the chance S = exp(-qH). Its cost rate is (Cp·S(x) + Σ Cf·∫₀ˣ S dH) / ∫₀ˣ S.
    """

    def __init__(
        self,
        causes: Sequence[Draws],
        preventive_cost: float,
        failure_costs: Sequence[float],
        renewed: float = 1.0,
        ages_now: ArrayLike = (),
    ) -> None:
        """`renewed` is q. A part that is mostly repaired has no long-run cost without a plan, since it ages for ever.

        Running it to failure is then priced at the rate that parts have reached by their `ages_now`.
        """
        self.causes = [draws.reordered(number) if number else draws for number, draws in enumerate(causes)]
        self.preventive_cost, self.failure_costs, self.renewed = preventive_cost, failure_costs, renewed
        self._ages_now = floats(ages_now) if renewed < MOSTLY_RENEWED else floats([])
        # Many draws are the same, the more so the more records there are, and each distinct one is worked out once.
        columns = np.array([column for draws in self.causes for column in (draws.form, draws.scale)])
        _rows, first, self._row = np.unique(columns.T, axis=0, return_index=True, return_inverse=True)
        distinct = [take(draws, first) for draws in self.causes]
        scale = np.min([draws.scale for draws in distinct], axis=0)
        self._steps = np.arange(scale.min() - round(_BELOW / STEP), scale.max() + round(_ABOVE / STEP))
        self._hazards = [draws.hazard(self._steps) for draws in distinct]
        self._hazard = np.sum(self._hazards, axis=0)

    @property
    def wear_out_chance(self) -> float:
        """Of the cause that is likeliest to wear out."""
        return max(draws.wear_out_chance for draws in self.causes)

    @property
    def typical_age(self) -> float:
        """Where the median of the draws' cumulative hazards reaches 1."""
        return float(np.exp(STEP * np.median(self._steps[0] + (self._hazard < 1).sum(axis=1)[self._row])))

    def hazard(self, ages: ArrayLike) -> Floats:
        return self._at(self._hazard, floats(ages))

    def rates(self, ages: ArrayLike) -> Floats:
        """Cost for each unit of use. Infinity stands for running to failure."""
        ages = floats(ages)
        planned, failing, served = (self._at(each, ages) for each in self._parts)
        young = np.minimum(ages / np.exp(self._steps[0] * STEP), 1)
        rates = (np.where(np.isinf(ages), 0, planned) + failing) / (served * young)
        if len(now := self._ages_now):
            causes = zip(self.failure_costs, self._hazards, strict=True)
            spent = np.sum(
                [cost * (self._at(own, 1.05 * now) - self._at(own, 0.95 * now)) for cost, own in causes], axis=0
            )
            rates[:, np.isinf(ages)] = (spent / (0.1 * now)).mean(axis=1, keepdims=True)
        return rates

    @cached_property
    def _parts(self) -> tuple[Floats, Floats, Floats]:
        fitted = np.exp(-np.minimum(self.renewed * self._hazard, 60))
        gained = [np.diff(hazard, axis=1, prepend=np.float32(0)) for hazard in self._hazards]
        step = np.maximum(self.renewed * np.sum(gained, axis=0), 1e-20)
        # The mean of S over each step, where it falls exponentially in H.
        meanwhile = np.exp(np.clip(step - self.renewed * self._hazard, -60, 0)) * -np.expm1(-step) / step
        cost = sum(float(each) * own for each, own in zip(self.failure_costs, gained, strict=True))
        ages = np.exp(self._steps * STEP)
        served = fitted * ages
        served = ages[0] + STEP * (np.cumsum(served, axis=1) - (served + served[:, :1]) / 2)
        return self.preventive_cost * fitted, np.cumsum(cost * meanwhile, axis=1, dtype=np.float64), served

    def _place(self, ages: Floats) -> tuple[np.ndarray, Floats]:
        steps = np.clip(steps_of(np.maximum(ages, 1e-300)) - self._steps[0], 0, len(self._steps) - 1.000001)
        return steps.astype(np.int64), steps % 1

    def _at(self, values: Floats, ages: Floats) -> Floats:
        left, part = self._place(ages)
        return (values[:, left] * (1 - part) + values[:, left + 1] * part)[self._row]
