"""Builds a synthetic fleet from a design, and simulates what really happens to its parts. Times are in days."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from numpy.random import Generator

from benchmarks.fleets.laws import NEVER, YEAR, Law, Repaired, Weibull


@dataclass(frozen=True)
class Design:
    """What is true of a fleet. Each component type draws a Weibull, which `law` may turn into another life."""

    units: int = 20
    years: float = 5
    # The share of the types that wear out.
    wearing: float = 0.5
    # Multiplies every scale.
    longer: float = 1
    law: Callable[[Weibull], Law] = lambda weibull: weibull
    # The age at which a type's parts are changed, given its law and its number among the types.
    plan: Callable[[Law, int], float] = lambda law, number: NEVER
    # How many positions of each type a unit has.
    quantity: int = 1
    # The units had run for 15 to 25 years when the records begin.
    old: bool = False
    # A failure is found only at the next round. Staggered rounds reach each unit on a day of its own.
    round_days: float = 0
    staggered: bool = False
    # The last `harsh_units` units have lives `harsh` times as long, in every `harsh_every`th type.
    harsh_units: int = 0
    harsh: float = 1
    harsh_every: int = 1
    # What sets those units apart in the records: "site", "model" or nothing.
    harsh_by: str = ""


@dataclass(frozen=True)
class Unit:
    code: str
    site: str
    model: str
    in_service: float
    first_round: float
    is_harsh: bool


@dataclass(eq=False)
class Position:
    unit: Unit
    component: str
    # Empty where the unit has only one.
    number: str
    law: Law
    is_harsh: bool
    # The age at which the plan in force changes the part.
    plan: float
    fitted: float = 0
    fails: float = 0
    mode: str = ""

    @property
    def code(self) -> str:
        return "/".join(filter(None, [self.unit.code, self.component, self.number]))


@dataclass(frozen=True)
class Event:
    """A failure, at the time when it was found, or a planned change."""

    position: Position
    time: float
    failed: bool
    mode: str = ""
    last_ok: float | None = None


class Fleet:
    """Its records begin at time 0. `run` moves it on from `now`, under each position's `plan`."""

    def __init__(self, design: Design, types: int, random: Generator) -> None:
        self.design, self.random, self.now = design, random, 0.0
        self.units = [self._unit(number) for number in range(design.units)]
        self.components = [f"C{number:03}" for number in range(types)]
        self.positions = [each for number in range(types) for each in self._positions(number)]
        for position in self.positions:
            self._fit(position, position.unit.in_service)
            while position.fails < 0:
                self._fit(position, position.fails)

    def run(self, days: float) -> list[Event]:
        """Return what happens in the next `days`. A part that is older than its plan allows is changed at once."""
        events = [event for position in self.positions for event in self._run(position, self.now + days)]
        self.now += days
        return events

    def _unit(self, number: int) -> Unit:
        design = self.design
        is_harsh = number >= design.units - design.harsh_units
        return Unit(
            code=f"U{number:02}",
            site="B" if is_harsh and design.harsh_by == "site" else "A",
            model="N" if is_harsh and design.harsh_by == "model" else "M",
            in_service=-round(self.random.uniform(15, 25) * YEAR) if design.old else 0,
            first_round=int(self.random.integers(design.round_days)) if design.staggered else 0,
            is_harsh=is_harsh,
        )

    def _positions(self, number: int) -> Iterator[Position]:
        design, random = self.design, self.random
        # The types that wear out are spread evenly, so that a small fleet has its exact share of them.
        wears = math.ceil((number + 1) * design.wearing) > math.ceil(number * design.wearing)
        shape = random.uniform(2, 4) if wears else float(random.choice([0.85, 1]))
        scale = random.uniform(350, 900) * design.longer
        law = cache(lambda factor: design.law(Weibull(shape, scale * factor)))
        plan = design.plan(law(1), number)
        plan = plan if plan == NEVER else round(plan)
        for unit in self.units:
            is_harsh = unit.is_harsh and number % design.harsh_every == 0
            for place in range(1, design.quantity + 1):
                name = str(place) if design.quantity > 1 else ""
                yield Position(
                    unit, self.components[number], name, law(design.harsh if is_harsh else 1), is_harsh, plan
                )

    def _fit(self, position: Position, time: float) -> None:
        age, position.mode = position.law.draw(self.random)
        position.fitted, position.fails = time, time + age

    def _run(self, position: Position, until: float) -> Iterator[Event]:
        while True:
            due, (last_ok, found) = max(position.fitted + position.plan, self.now), self._found(position)
            failed, time = position.fails <= due, min(found, due)
            if time >= until:
                return
            yield Event(position, time, True, position.mode, last_ok) if failed else Event(position, time, False)
            if failed and isinstance(position.law, Repaired):
                position.fails += position.law.draw_after_repair(self.random, time - position.fitted)
            else:
                self._fit(position, time)

    def _found(self, position: Position) -> tuple[float | None, float]:
        """Return when the part will last be seen sound, and when its failure will be found."""
        if not (every := self.design.round_days):
            return None, position.fails
        first = position.unit.first_round
        found = first + every * math.ceil((position.fails - first) / every)
        return max(found - every, position.fitted), found
