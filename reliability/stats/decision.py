"""The age at which to change a part, from what each age would cost under each plausible model of its life."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from common.ragged import Bools, Floats, floats
from common.round_intervals import round_intervals, rounded_down
from reliability.stats.codes import Reason
from reliability.stats.component_advice import MIN_SAVING
from reliability.stats.cost_optimum import NEAR_BEST

# Ages -> cost rates, with a row for each equally likely model. Infinity stands for running to failure.
Rates = Callable[[Floats], Floats]

# The chance of saving that advice needs: by itself, and among many types that do or do not show wear-out together.
SURE, SURE_AMONG_WORN, SURE_AMONG_UNWORN = 0.9, 0.85, 0.95
# Most plans in force are about right, so that among many, several would look wrong by chance at those levels.
SURE_AGAINST_PLAN = 0.9875
# Advice goes up to the age that this many parts have reached, and under a plan one step further.
PARTS_SEEN, STEP_FURTHER = 3, 1.3
# A plan is stopped once parts have reached this many times its age, or this share of them fails within a step.
OUTLIVED, NEARLY_ALL = 2.0, 0.85
# Where the life is uncertain, ages whose costs lie this close cannot be told apart. The longest makes the least work.
AS_CHEAP = 1.002
# Running to failure is simpler than a plan, and is preferred to one that is no more than this much cheaper.
NO_BETTER = 1.005
# A plan may overrun a reliability target by this share, which covers rounding and the drift of the estimate.
TARGET_SLACK = 0.05
# A multiple of a visit is offered if it keeps this share of the saving.
WORTH_JOINING = 0.6


@dataclass(frozen=True)
class Situation:
    """`ages` are those at which positions are changed now (infinity for never), with their `shares` of the use.

    `present` is the commonest, or NaN with no plan. `seen` is the age that `PARTS_SEEN` parts have reached, and
    `failed_by_then` the share that fails within a step of it. `target` is the age that a reliability target allows.
    """

    typical: float
    calendar: bool = False
    present: float = np.nan
    ages: Floats = field(default_factory=lambda: floats(np.inf))
    shares: Floats = field(default_factory=lambda: floats(1))
    seen: float = np.inf
    failed_by_then: float = 1.0
    may_stop: bool = True
    sure: float = SURE
    target: float = np.nan
    visits: Sequence[float] = ()
    confidence: float = 0.9

    @property
    def has_plan(self) -> bool:
        return not np.isnan(self.present)

    @property
    def limit(self) -> float:
        """The highest age that may be advised."""
        return self.seen * STEP_FURTHER if self.has_plan else self.seen

    @property
    def can_stop(self) -> bool:
        known = self.seen >= OUTLIVED * self.present or self.failed_by_then >= NEARLY_ALL
        return self.has_plan and self.may_stop and known and np.isnan(self.target)


@dataclass(frozen=True)
class Decision:
    """`interval` is infinite for stopping the plan, and NaN for no advice to change by age. Rates are expected ones.

    `saving`, its bounds and `chance` set the interval against the present policy, and are NaN if nothing is to change.
    """

    reason: Reason
    today: float
    run_to_failure_rate: float
    interval: float = np.nan
    cost_rate: float = np.nan
    saving: float = np.nan
    saving_low: float = np.nan
    saving_high: float = np.nan
    chance: float = np.nan
    # The ages that cost within 1% of the interval, and the cheapest multiple of a visit with that visit.
    low: float = np.nan
    high: float = np.nan
    joined: float = np.nan
    visit: float = np.nan


class Choices:
    """The round intervals that may be advised, each with its cost under every model."""

    def __init__(self, rates: Rates, situation: Situation) -> None:
        self.rates, self.situation = rates, situation
        self.today, self.left_alone = rates(situation.ages) @ situation.shares, rates(floats(np.inf))[:, 0]
        highest = min(np.fmin(situation.limit, situation.target), 20 * situation.typical)
        lowest = np.fmin(min(situation.typical, highest) / 100, situation.present)
        self.ages = round_intervals(lowest, highest, situation.calendar) if highest > 0 else floats([])
        # A step is short, so its end is rounded more finely.
        if highest < 20 * situation.typical:
            self.ages = np.union1d(self.ages, rounded_down(highest or situation.typical, situation.calendar))
        self.costs = rates(self.ages)
        self.expected = self.costs.mean(axis=0)

    def chance(self, age: float) -> float:
        """That changing parts at this age costs less than the present policy."""
        return float(_chance(self.rates(floats(age)) < self.today[:, None])[0])

    def decide(self) -> Decision:
        """The age of least expected cost among those that very probably beat the present policy, if it saves 2%."""
        situation, today = self.situation, self.today.mean()
        needed = SURE_AGAINST_PLAN if situation.has_plan else situation.sure
        pays = self.expected <= (1 - MIN_SAVING) * today
        sure = pays & (_chance(self.costs < self.today[:, None]) >= needed) & (self.ages <= situation.limit)
        as_cheap = AS_CHEAP if len(self.costs) > 1 else 1
        allowed = sure if sure.any() else np.ones(len(sure), dtype=bool)
        best = int(np.flatnonzero(allowed & (self.expected <= as_cheap * self.expected[allowed].min()))[-1])
        left_alone, is_last = self.left_alone.mean(), best == len(self.ages) - 1

        is_cheapest = left_alone <= min(NO_BETTER * self.expected.min(), (1 - MIN_SAVING) * today)
        if situation.can_stop and is_cheapest and self.chance(np.inf) >= needed:
            return self._change(Reason.PLAN_USELESS, np.inf)
        misses_target = situation.target > 0 and not situation.present <= (1 + TARGET_SLACK) * situation.target
        if situation.target <= situation.limit and (misses_target or sure.any()) and (is_last or not sure.any()):
            return self._change(Reason.RELIABILITY_TARGET, self.ages[best])
        if sure.any():
            is_step = is_last and self.ages[best] > situation.present
            return self._change(Reason.LENGTHEN_STEP if is_step else Reason.COST_OPTIMUM, self.ages[best])
        if situation.has_plan and (situation.target > 0 or (self.today < self.left_alone).mean() >= 0.5):
            return Decision(Reason.PLAN_STANDS, today, left_alone, situation.present, today)
        if situation.has_plan:
            return Decision(Reason.PLAN_UNPROVEN, today, left_alone)
        if pays.any():
            return Decision(Reason.SAVING_UNSURE, today, left_alone)
        beyond = self.rates(self.ages[-1] * np.geomspace(1, 10, 30)).mean(axis=0).min() <= (1 - MIN_SAVING) * today
        return Decision(Reason.BEST_AGE_UNSEEN if beyond else Reason.SAVING_TOO_SMALL, today, left_alone)

    def savings(self, ages: Floats) -> dict[str, Any]:
        """For each age: the expected saving on the present policy, its bounds, and the chance of any saving."""
        gain, tail = self.today[:, None] - self.rates(ages), (1 - self.situation.confidence) / 2
        expected, (low, high) = gain.mean(axis=0), np.quantile(gain, [tail, 1 - tail], axis=0)
        chance = _chance(gain > 0)
        return {
            "saving": expected,
            "low": np.minimum(low, expected),
            "high": np.maximum(high, expected),
            "chance": chance,
        }

    def _change(self, reason: Reason, age: float) -> Decision:
        today, found = self.today.mean(), {name: float(each[0]) for name, each in self.savings(floats(age)).items()}
        rate = today - found["saving"]
        near = self.ages[self.expected <= NEAR_BEST * rate] if np.isfinite(age) else floats(np.nan)
        joined, visit = self._join_visit(rate) if np.isfinite(age) else (np.nan, np.nan)
        figures = (found["saving"], found["low"], found["high"], found["chance"], near.min(), near.max(), joined, visit)
        return Decision(reason, today, self.left_alone.mean(), float(age), rate, *map(float, figures))

    def _join_visit(self, rate: float) -> tuple[float, float]:
        """The cheapest multiple of a visit that breaks no limit and keeps most of the saving, and that visit."""
        situation, best = self.situation, self.ages[np.argmin(self.expected)]
        # Of two visits that give the same age, the rarer is named.
        visit = np.repeat(np.sort(floats(situation.visits))[::-1], 2)
        ages = visit * np.maximum(best // visit + np.resize([0, 1], len(visit)), 1)
        costs = np.where(ages <= np.fmin(situation.limit, situation.target), self.rates(ages).mean(axis=0), np.inf)
        given_up = max((1 - WORTH_JOINING) * (self.today.mean() - rate), (NEAR_BEST - 1) * rate)
        if not (costs <= rate + given_up).any():
            return np.nan, np.nan
        return ages[np.argmin(costs)], visit[np.argmin(costs)]


def _chance(holds: Bools) -> Floats:
    """For each column. Draws cannot show a chance to be certain, but one model that is taken as given can."""
    return holds.sum(axis=0) / (len(holds) + (len(holds) > 1))
