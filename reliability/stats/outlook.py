"""The curves behind one piece of advice, small enough to be stored with it and frozen by a decision."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.decision import Choices, Decision

POINTS = 60


@dataclass(frozen=True)
class Price:
    """What changing parts at one age would save for each unit of use, against `today`'s cost of the present policy."""

    today: float
    saving: float
    low: float
    high: float
    chance: float
    # The age is past any that may be advised.
    unseen: bool

    @property
    def share(self) -> float:
        return self.saving / self.today

    @property
    def loses(self) -> bool:
        return self.share < -0.001


@dataclass(frozen=True)
class Outlook:
    """`costs` has the `ages` and, at each, the figures of a `Price`.

    `limit` is the highest age that may be advised, `target` that which a reliability target allows, and `visit` the
    interval of the visit that the result's `visit_interval` is a multiple of.
    `survival` has the `ages`, the `model` with its bounds `low` and `high`, and the `observed` share. It can be empty.
    """

    today: float
    limit: float | None
    target: float | None
    visit: float | None
    costs: dict[str, list[float]]
    survival: dict[str, list[float]]

    @classmethod
    def of(cls, choices: Choices, decision: Decision, survival: Mapping[str, Floats]) -> Self:
        situation = choices.situation
        marked = floats([decision.interval, decision.joined, situation.present, situation.limit or np.nan])
        marked = marked[np.isfinite(marked)]
        low, high = min(situation.typical, *marked, np.inf) / 20, max(4 * situation.typical, *1.5 * marked, 0)
        ages = np.union1d(_short(np.geomspace(low, high, POINTS), 3), marked)
        costs = {name: _short(values, 5) for name, values in choices.savings(ages).items()}
        bounds = (situation.limit, situation.target, decision.visit)
        limit, target, visit = (float(each) if np.isfinite(each) else None for each in bounds)
        curves = {name: _short(values, 4) for name, values in survival.items()}
        return cls(float(decision.today), limit, target, visit, {"ages": ages.tolist(), **costs}, curves)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self | None:
        return cls(**stored) if stored else None

    def as_json(self) -> dict[str, Any]:
        return vars(self)

    def price(self, age: float) -> Price:
        """Below the ages stored, nearly every part is changed before it fails, so the cost goes as 1 / age."""
        ages = floats(self.costs["ages"])

        def at(values: Floats) -> float:
            return float(np.interp(np.log(age), np.log(ages), values))

        rates = (
            at(self.today - floats(self.costs[name])) * max(ages[0] / age, 1) for name in ("saving", "low", "high")
        )
        saving, low, high = (self.today - rate for rate in rates)
        unseen = self.limit is not None and age > 1.001 * self.limit
        return Price(self.today, saving, low, high, at(floats(self.costs["chance"])), unseen)


def _short(values: Floats, digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values.tolist()]
