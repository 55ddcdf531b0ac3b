"""Lives that the replacement plans in force could not have produced. Their changes were not made, or not recorded."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from common.ragged import Floats
from reliability.analysis.present import Present
from reliability.history.part_lives import PartLives

# A life outlasts its plan if it goes on for this share of the interval after the change fell due.
LATE = 0.5
# Advice stops if this share of the recent lives that fell due outlast the plan.
MANY, RECENT_HOURS = 0.25, 180 * 24
BY_CHANCE = 0.01


@dataclass(frozen=True)
class PlanCheck:
    """Of the `due` lives that reached the plan's age, `outlasting` went far beyond it. `lives` are those to fit."""

    lives: PartLives
    outlasting: int = 0
    due: int = 0
    stops_advice: bool = False
    was_cut: bool = False


def check_plan(lives: PartLives, present: Present) -> PlanCheck:
    """Where only a few or only earlier lives outlast the plan, each life is cut where its change fell due.

    They are kept whole if the parts failed plainly more often after that, as they do when nobody changed them.
    """
    due_after, interval = _falling_due(lives, present)
    outlasts, reached = lives.length > due_after + LATE * interval, lives.length >= due_after - 0.1 * interval
    if not outlasts.any():
        return PlanCheck(lives)
    counts = int(outlasts.sum()), int(reached.sum())
    recent = lives.running | (lives.ended_at >= lives.ended_at.max() - RECENT_HOURS)
    goes_on = (outlasts & recent).sum() >= max(2, MANY * (reached & recent).sum())
    if goes_on or (counts[0] >= 2 and not lives.changed.any()):
        return PlanCheck(lives, *counts, stops_advice=True)
    if not (present.answer and present.answer.were_made) and _aged(lives, due_after):
        return PlanCheck(lives, *counts)
    on_time = lives.changed & reached & ~outlasts
    lateness = np.quantile((lives.length - due_after)[on_time] / interval[on_time], 0.8) if on_time.any() else 0
    return PlanCheck(lives.cut(due_after + max(lateness, 0.001) * interval), *counts, was_cut=True)


def _falling_due(lives: PartLives, present: Present) -> tuple[Floats, Floats]:
    """How much of each life had passed when its change fell due, or infinity, and the interval then.

    A part of unknown age is due one interval on, at the latest.
    """
    due_after, interval = np.full(len(lives.length), np.inf), np.ones(len(lives.length))
    for period in present.periods:
        age, until = period.age[lives.position], lives.length_at(period.end[lives.position])
        due = np.maximum(age - np.nan_to_num(lives.entry), lives.length_at(period.start[lives.position]))
        # A plan that was changed in the meantime binds only the lives that it had already failed to end.
        goes_on = lives.ended_at <= period.end[lives.position]
        binds = (due < due_after) & (lives.ended_at > period.start[lives.position])
        binds &= goes_on | (until > due + LATE * age)
        due_after[binds], interval[binds] = due[binds], age[binds]
    return due_after, interval


def _aged(lives: PartLives, due_after: Floats) -> bool:
    """With unrecorded changes, parts fail at the same mean rate after the plan's age as before it."""
    planned = np.isfinite(due_after)
    beyond, failed = np.maximum(lives.length - due_after, 0)[planned], lives.failed[planned]
    share = beyond.sum() / lives.length[planned].sum()
    return bool(bdtrc((failed & (beyond > 0)).sum() - 1, failed.sum(), share) < BY_CHANCE)
