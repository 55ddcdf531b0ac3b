"""The replacement plans that each position is under, and was under before the decisions that changed them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pandas as pd

from common.frames import to_hours
from common.ragged import Bools, Floats, Ints, floats, total
from reliability.history.places import Places, Scope
from reliability.history.plans import load_plans, use_between
from reliability.history.populations import Populations
from reliability.models.settings import ChangesAnswer
from reliability.models.suggestions import Suggestion
from workorders.models.plans import Plan
from workorders.schedule.targets import governing

Kind = Suggestion.Kind


@dataclass(frozen=True)
class Period:
    """By position: from when to when parts were to be changed at which age. Infinity is no plan."""

    start: Floats
    end: Floats
    age: Floats


@dataclass(frozen=True)
class Present:
    """One population's plans. `ages` are by position, with a calendar limit turned into use at the mean rate.

    `scopes` has, by place, the scope of the plan that governs it. `plans` are the scopes of all the type's plans.
    """

    ages: Floats
    periods: list[Period]
    scopes: dict[int, Scope]
    plans: set[Scope]
    answer: ChangesAnswer | None
    accepted: list[Suggestion]


@dataclass(frozen=True)
class Policy:
    """What some positions are under. `interval` is the commonest age, and NaN unless plans cover half of them."""

    interval: float
    ages: Floats
    shares: Floats
    planned: int
    positions: int


class Plans:
    """Those of the given component types, read once."""

    def __init__(self, populations: Populations, places: Places) -> None:
        self.places, self.table = places, load_plans()
        replacing = self.table[self.table["kind"] == Plan.Kind.REPLACEMENT]
        own = populations.positions[["asset", "unit", "unread_meter", "use_rate"]].merge(
            replacing[replacing["component"] < 0]
        )
        counts = (own["interval_unit"] == own["unit"]) & (own["unread_meter"] == "")
        every = use_between(own["interval"].where(counts), own["hours"], own["use_rate"])
        self._own = pd.Series(every, own["asset"], dtype=float).groupby(level=0).min()
        self._hours = dict(zip(replacing["id"].tolist(), replacing["hours"].tolist(), strict=True))
        self._plans: dict[int | None, list[Plan]] = defaultdict(list)
        for plan in populations.only(Plan.objects.filter(is_active=True, kind=Plan.Kind.REPLACEMENT)):
            self._plans[plan.component_id].append(plan)
        self._answers = {each.component_id: each for each in populations.only(ChangesAnswer.objects.all())}
        kinds = (Kind.REPLACE, Kind.CHANGE_INTERVAL, Kind.STOP_PLAN)
        accepted = populations.only(Suggestion.objects.filter(state=Suggestion.State.ACCEPTED, kind__in=kinds))
        self._accepted: dict[tuple[int | None, str], list[Suggestion]] = defaultdict(list)
        for each in accepted.defer("evidence", "settings").order_by("-decided_at", "-pk"):
            self._accepted[each.component_id, each.unit].append(each)

    def present(self, component: int, unit: str, positions: pd.DataFrame, place: Ints) -> Present:
        """A position under two plans is changed at the shorter age."""
        plans, rate = self._plans[component], positions["use_rate"].to_numpy(float)
        usual = float(np.nanmean(rate)) if np.isfinite(rate).any() else np.nan
        by_use, by_calendar, hours = np.full((3, len(self.places.places)), np.nan)
        scopes = {}
        for number in np.unique(place).tolist() if plans else []:
            where = self.places.places[number]
            for plan in governing(plans, where.ancestors, where.model, unit):
                limit = by_calendar if plan.calendar_hours else by_use
                limit[number] = np.fmin(limit[number], (plan.interval_unit == unit and plan.interval) or np.nan)
                hours[number], scopes[number] = np.fmin(hours[number], self._hours[plan.pk]), Scope.of(plan)
        own = positions["asset"].map(self._own).to_numpy(float)
        # Running hours are not counted on an unread meter, nor calendar hours on one with readings.
        by_use = np.fmin(
            np.where(positions["unread_meter"] == "", by_use[place], np.nan),
            np.where(positions["metered"], np.nan, by_calendar[place]),
        )
        ages, exact = (
            np.nan_to_num(np.fmin(own, use_between(by_use, hours[place], each)), nan=np.inf)
            for each in (usual, np.where(rate > 0, rate, usual))
        )
        answer, accepted = self._answers.get(component), self._accepted[component, unit]
        periods = self._periods(exact, accepted, answer, place)
        return Present(ages, periods, scopes, {Scope.of(plan) for plan in plans}, answer, accepted)

    def _periods(
        self, age: Floats, accepted: list[Suggestion], answer: ChangesAnswer | None, place: Ints
    ) -> list[Period]:
        """Going back through the decisions, newest first. Nobody knows when the earliest plan began."""
        end, periods = floats(np.inf, len(age)), []
        for each in accepted:
            within, since = self.places.within(Scope.of(each), place), to_hours(each.decided_at)[0]
            periods.append(Period(floats(since, len(age)), end, np.where(within, age, np.inf)))
            end, age = np.where(within, since, end), np.where(within, each.present_interval or np.inf, age)
        periods.append(Period(floats(-np.inf, len(age)), end, age))
        first = to_hours(answer.time)[0] if answer and not answer.were_made else -np.inf
        return [
            Period(np.maximum(each.start, first), each.end, each.age) for each in periods if (each.age < np.inf).any()
        ]


def policy_of(present: Present, use_rate: Floats, which: Bools) -> Policy:
    """Positions weigh by their use. Retired ones, whose rate is NaN, do not count."""
    which = which & ~np.isnan(use_rate) if np.isfinite(use_rate[which]).any() else which
    ages, number, sizes = np.unique(present.ages[which], return_inverse=True, return_counts=True)
    planned, positions = int(sizes[ages < np.inf].sum()), int(which.sum())
    if not planned:
        return Policy(np.nan, floats(np.inf), floats(1), planned, positions)
    use = total(number, np.nan_to_num(use_rate[which]), len(ages))
    weights = use if use.any() else sizes
    interval = float(ages[np.argmax(sizes * (ages < np.inf))]) if 2 * planned >= positions else np.nan
    return Policy(interval, ages, weights / weights.sum(), planned, positions)
