"""Follows the inbox of one organisation year after year, while its fleet runs under the plans that result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from benchmarks.fleets import product
from benchmarks.fleets.cases import Case
from benchmarks.fleets.files import moment
from benchmarks.fleets.laws import NEVER, YEAR
from benchmarks.fleets.scoring import best_cost, yearly_cost

MOST_OVER_BEST = 0.05
MOST_OVER_START = 0.02


@dataclass(frozen=True)
class Year:
    """`cost` is the true long-run cost of the plans in force during the year, as a multiple of the best."""

    cost: float
    suggestions: int = 0
    refusals: Sequence[str] = ()


def follow(case: Case, types: int, seed: int, years: int) -> Iterator[Year]:
    """Yield the start, and then each year. A year begins with a recompute and the acceptance of the whole inbox."""
    fleet = case.fleet(types, seed)
    best = best_cost(fleet.positions)
    yield Year(yearly_cost(fleet.positions) / best)
    product.import_history(case, fleet, closed=False)
    for year in range(years):
        events = fleet.run(YEAR) if year else []
        with product.clock_at(moment(fleet.now)):
            if events:
                product.import_records(fleet, events, case.habits)
            inbox = product.inbox_at(moment(fleet.now))
            refusals = product.accept_all(inbox)
            ages = product.plans_in_force()
        for position in fleet.positions:
            position.plan = ages.get(position.code, NEVER)
        yield Year(yearly_cost(fleet.positions) / best, len(inbox), refusals)


def misses(years: Sequence[Year]) -> list[str]:
    """Return the names of the rules that this course breaks."""
    rules = {
        "the end": years[-1].cost <= 1 + MOST_OVER_BEST,
        "the worst year": max(year.cost for year in years) <= (1 + MOST_OVER_START) * years[0].cost,
    }
    return [name for name, kept in rules.items() if not kept]
