"""The fleets on which the advice is judged, and what it must reach on each."""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from benchmarks.fleets.files import Habits
from benchmarks.fleets.laws import (
    COST_FAILURE,
    NEVER,
    YEAR,
    Competing,
    Gamma,
    Law,
    Lognormal,
    Mixed,
    Repaired,
    Weibull,
)
from benchmarks.fleets.simulation import Design, Fleet


@dataclass(frozen=True)
class Win:
    """There is a saving to find, and the advice must find this share of it."""

    share: float | None = None


@dataclass(frozen=True)
class KeepPlans:
    """The plans are the best already."""


@dataclass(frozen=True)
class StaySilent:
    """No part wears out, and none has a plan."""


@dataclass(frozen=True)
class Case:
    key: str
    title: str
    aim: Win | KeepPlans | StaySilent
    design: Design = field(default_factory=Design)
    habits: Habits = field(default_factory=Habits)

    def fleet(self, types: int, seed: int) -> Fleet:
        return Fleet(self.design, types, np.random.default_rng([seed, zlib.crc32(self.key.encode())]))

    @property
    def lacks_changes(self) -> bool:
        """Whether planned changes are missing from the records, so that a question to the planner is right."""
        return self.habits.unrecorded > 0 or (self.habits.changes_as == "orders" and not self.habits.maps_orders)


def _badly_fitted(share: float) -> Callable[[Weibull], Law]:
    return lambda life: Mixed(life, Weibull(1, 10), share)


def _two_suppliers(life: Weibull) -> Law:
    return Competing(Mixed(life, Weibull(life.shape, 0.6 * life.scale), 0.5), Weibull(1, 3 * life.scale))


def _two_modes(life: Weibull) -> Law:
    return Competing(life, Weibull(0.6, 12 * life.scale), ("worn", "leak"))


def _repaired(kept: float) -> Design:
    # With the usual lives, a part that is never renewed would fail hundreds of times in five years.
    return Design(longer=2.5, law=lambda life: Repaired(life, kept, 5 * YEAR))


def _bad_plan(law: Law, number: int) -> float:
    """A part that does not wear out is changed at 0.6 of its mean life. The others are too late and too early in turn.

    With these ages, perfect knowledge wins half of the gap in one step of 1.3 times the plan.
    """
    if law.best_age == NEVER:
        return 0.6 * COST_FAILURE / law.cost(NEVER)
    return law.best_age * (2 if number % 4 else 0.45)


_GOOD_PLANS = Design(wearing=1, plan=lambda law, number: law.best_age)
_ROUNDS = Design(round_days=150)
_OLD = Design(units=40, years=3, longer=2.5, old=True)
_BAD_UNITS = Design(harsh_units=2, harsh=0.25)

REQUIRED = [
    Case("clean", "Clean", Win(0.97)),
    Case("repeats", "15% of failures are logged again within 4 days", Win(0.9), habits=Habits(repeated=0.15)),
    Case("early", "12% of fittings fail within weeks", Win(0.9), Design(law=_badly_fitted(0.12))),
    Case("mixed", "Random failures compete with wear; two suppliers", Win(0.94), Design(law=_two_suppliers)),
    Case("sparse", "4 units, long lives: about 4 failures a type", Win(0.6), Design(units=4, longer=2.5)),
    Case("old", "40 old units, 3 years; the first parts' ages are unknown", Win(0.85), _OLD),
    Case(
        "rounds", "Found at a round every 150 days, with `last_ok_at`", Win(0.9), _ROUNDS, Habits(states_last_ok=True)
    ),
    Case("rounds-unstated", "Found at a round every 150 days, without it", Win(0.9), _ROUNDS),
    Case("sites", "Two sites, with lives as 1 to 0.35", Win(0.9), Design(harsh_units=10, harsh=0.35, harsh_by="site")),
    Case("bad-plans", "Bad plans: useless, too long or too short", Win(0.45), Design(plan=_bad_plan)),
    Case("no-wear", "Nothing wears out (10 units)", StaySilent(), Design(units=10, wearing=0)),
    Case(
        "good-early",
        "Good plans; 4% of fittings fail early (as movements)",
        KeepPlans(),
        replace(_GOOD_PLANS, law=_badly_fitted(0.04)),
        Habits(changes_as="movements"),
    ),
    Case(
        "good-repeats", "Good plans; 12% of failures are logged again", KeepPlans(), _GOOD_PLANS, Habits(repeated=0.12)
    ),
    Case("good-orders", "Good plans; changes are preventive orders", KeepPlans(), _GOOD_PLANS, Habits("orders")),
    Case(
        "good-orders-mapped",
        "Good plans; changes are orders mapped to `replacement`",
        KeepPlans(),
        _GOOD_PLANS,
        Habits("orders", maps_orders=True),
    ),
    Case("good-unrecorded", "Good plans; changes are not recorded", KeepPlans(), _GOOD_PLANS, Habits(unrecorded=1)),
]

# These are held to the same rules in the table, but do not decide the exit status.
REPORTED = [
    Case("lognormal", "Lognormal lives", Win(), Design(law=Lognormal.like)),
    Case("gamma", "Gamma lives", Win(), Design(law=Gamma.like)),
    Case("minimal-repair", "Repaired, not renewed: as bad as old", Win(), _repaired(1)),
    Case("imperfect-repair", "Repaired, not renewed: as if half as old", Win(), _repaired(0.5)),
    Case("bad-units", "Two bad units in twenty, with a quarter of the life", Win(), _BAD_UNITS),
    Case("bad-units-some", "Two units that are bad for one type in five", Win(), replace(_BAD_UNITS, harsh_every=5)),
    Case("modes", "Two failure modes, one of them early", Win(), Design(law=_two_modes)),
    Case(
        "unplaced",
        "10 units with 4 positions; a third of failures name none",
        Win(),
        Design(units=10, quantity=4),
        Habits(unplaced=1 / 3),
    ),
    Case("models", "Two models, with lives as 1 to 0.35", Win(), Design(harsh_units=10, harsh=0.35, harsh_by="model")),
    Case("old-undated", "40 old units with no in-service date", Win(), _OLD, Habits(states_in_service=False)),
    Case("rounds-staggered", "Each unit has its own rounds; no `last_ok_at`", Win(), replace(_ROUNDS, staggered=True)),
    Case(
        "good-gaps", "Good plans; a tenth of changes are not recorded", KeepPlans(), _GOOD_PLANS, Habits(unrecorded=0.1)
    ),
]

CASES = {case.key: case for case in [*REQUIRED, *REPORTED]}
