"""Follows an inbox on a synthetic fleet, and works out what that really costs and which rules it breaks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from benchmarks.fleets.cases import Case, KeepPlans, StaySilent
from benchmarks.fleets.laws import NEVER, YEAR
from benchmarks.fleets.simulation import Fleet, Position

# As the API gives it.
Suggestion = Mapping[str, Any]

# A suggestion does harm if it raises its parts' cost by more than this.
HARM = 0.02
MOST_HARMFUL = 0.05
MOST_CLAIM_ERROR = 0.25
# Under good plans: the most that the cost may rise, and the share of the types that may get a suggestion.
MOST_RISE = 0.01
MOST_DISTURBED = 0.05
MOST_FALSE = 1
_PLAN_KINDS = ("replace", "change_interval", "stop_plan")


@dataclass(frozen=True)
class Followed:
    """A suggestion that changes a plan. `saving` is what it really saves a year."""

    suggestion: Suggestion
    saving: float
    does_harm: bool


@dataclass(frozen=True)
class Score:
    """The costs are true ones, for a year. `others` are the suggestions that change no replacement plan."""

    types: int
    present: float
    advised: float
    best: float
    followed: list[Followed]
    others: list[Suggestion]

    @property
    def won(self) -> float:
        return (self.present - self.advised) / (self.present - self.best)

    @property
    def rise(self) -> float:
        return self.advised / self.present - 1

    @property
    def harmful(self) -> int:
        return sum(each.does_harm for each in self.followed)

    @property
    def claimed(self) -> float:
        return sum(float(each.suggestion["yearly_saving"] or 0) for each in self.followed)

    @property
    def saved(self) -> float:
        return sum(each.saving for each in self.followed)

    @property
    def in_range(self) -> list[bool]:
        """For each suggestion that states a range, whether the real saving lies in it."""
        return [
            float(each.suggestion["saving_low"]) <= each.saving <= float(each.suggestion["saving_high"])
            for each in self.followed
            if each.suggestion.get("saving_low") is not None
        ]


def yearly_cost(positions: Iterable[Position], ages: Mapping[Position, float] | None = None) -> float:
    """Return the true cost of these positions under their plans, or at `ages` where that names them."""
    return YEAR * sum(each.law.cost((ages or {}).get(each, each.plan)) for each in positions)


def best_cost(positions: Iterable[Position]) -> float:
    return YEAR * sum(each.law.cost(each.law.best_age) for each in positions)


def score(fleet: Fleet, inbox: Sequence[Suggestion]) -> Score:
    """Follow every suggestion. One for a site or a model takes precedence there over one for the whole type.

    Bad units need mending and not an interval of their own, so their parts count only towards the real savings.
    """
    by_type = defaultdict(list)
    for position in fleet.positions:
        by_type[position.component].append(position)
    changes = [each for each in inbox if each["component"] and each["kind"] in _PLAN_KINDS]
    changes.sort(key=lambda each: (bool(each["asset"]), bool(each.get("model"))))
    ruling = {place: each for each in changes for place in by_type[each["component"]] if _covers(each, place)}
    ages = {position: _age(suggestion) for position, suggestion in ruling.items()}

    def judged(positions: Sequence[Position]) -> list[Position]:
        return [each for each in positions if fleet.design.harsh_by or not each.is_harsh]

    followed = []
    for suggestion in changes:
        own = [each for each in by_type[suggestion["component"]] if ruling.get(each) is suggestion]
        does_harm = yearly_cost(judged(own) or own, ages) > (1 + HARM) * yearly_cost(judged(own) or own)
        followed.append(Followed(suggestion, yearly_cost(own) - yearly_cost(own, ages), does_harm))
    positions, others = judged(fleet.positions), [each for each in inbox if each not in changes]
    costs = yearly_cost(positions), yearly_cost(positions, ages), best_cost(positions)
    return Score(len(fleet.components), *costs, followed, others)


def misses(case: Case, result: Score) -> list[str]:
    """Return the names of the rules that the advice breaks in this case."""
    if isinstance(case.aim, StaySilent):
        rules = {"false suggestions": len(result.followed) + len(result.others) <= MOST_FALSE}
    elif isinstance(case.aim, KeepPlans):
        counted = [each.suggestion for each in result.followed] + ([] if case.lacks_changes else result.others)
        disturbed = {each["component"] for each in counted} - {None}
        rules = {"cost": result.rise < MOST_RISE, "types disturbed": len(disturbed) <= MOST_DISTURBED * result.types}
    else:
        rules = {
            "share won": case.aim.share is None or result.won >= case.aim.share,
            "harm": result.harmful <= MOST_HARMFUL * len(result.followed),
            "claims": abs(result.claimed - result.saved) <= MOST_CLAIM_ERROR * result.saved,
        }
    return [name for name, kept in rules.items() if not kept]


def _covers(suggestion: Suggestion, position: Position) -> bool:
    places = (None, position.unit.site, position.unit.code, position.code)
    return suggestion["asset"] in places and suggestion.get("model") in (None, position.unit.model)


def _age(suggestion: Suggestion) -> float:
    if suggestion["kind"] == "stop_plan":
        return NEVER
    if suggestion["unit"] != "h":
        raise ValueError(f"These fleets age in hours, but a suggestion is in {suggestion['unit']!r}.")
    return suggestion["interval"] / 24
