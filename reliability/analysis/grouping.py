"""Which positions of a component type are advised on together, and which units are set apart as bad."""

from dataclasses import dataclass

import numpy as np

from common.ragged import Ints, ints
from reliability.history.part_lives import PartLives
from reliability.history.places import Places, Scope
from reliability.stats.differences import BY_CHANCE, Sums, bad_units, groups_differ

BAD = -1
FEWEST_FAILURES = 8


@dataclass(frozen=True)
class Grouping:
    """`group` has each position's number in `scopes`, or BAD. `bad` are those units' ids, with the test's figures."""

    scopes: list[Scope]
    group: Ints
    bad: Ints
    bad_chance: float = 1.0
    bad_share: float = np.nan


def find_groups(lives: PartLives, top: Ints, place: Ints, places: Places, planned: dict[int, Scope]) -> Grouping:
    """`top` and `place` are by position. `planned` has, by place, the scope of the plan that governs it.

    Positions that have plans of their own stay apart, whether or not their lives still differ.
    """
    tops, first, unit = np.unique(top, return_index=True, return_inverse=True)
    everywhere = {number: Scope() for number in place[first].tolist()}
    given, narrowed = everywhere | planned, set(planned.values()) - {Scope()}
    ways = [way for way in places.partitions(place) if narrowed <= set(way.values())]
    chosen, bad = ways[0] if narrowed and ways else given or {0: Scope()}, (ints([]), 1.0, np.nan)

    def numbered(way: dict[int, Scope]) -> Ints:
        number = {scope: index for index, scope in enumerate(dict.fromkeys(way.values()))}
        return ints([number[way[each]] for each in place[first].tolist()])

    if (lives.failed & lives.known).sum() >= FEWEST_FAILURES and len(tops) > 1:
        units = Sums.of(lives.sample(), unit[lives.position[lives.known]], len(tops))
        # One bad unit can make its site look worse, and a small bad site can look like a few bad units.
        bad = bad_units(units, numbered(chosen))
        divisions = [numbered(way) for way in ways]
        chance, way = _clearest(units, ways, divisions)
        if chance < BY_CHANCE and chance > bad[1]:
            chance, way = _clearest(units.without(bad[0]), ways, divisions)
        if way and chance < BY_CHANCE:
            chosen, bad = way, bad_units(units, numbered(way))
    group = numbered(chosen)
    group[bad[0]] = BAD
    return Grouping(list(dict.fromkeys(chosen.values())), group[unit], tops[bad[0]], *bad[1:])


def _clearest(units: Sums, ways: list[dict[int, Scope]], groups: list[Ints]) -> tuple[float, dict[int, Scope] | None]:
    """The division that fits best once each further group is charged for, and the chance of so clear a difference."""
    tried = [(groups_differ(sums), sums, way) for sums, way in zip(map(units.merged, groups), ways, strict=True)]
    found = [each for each in tried if each[0] < BY_CHANCE]
    if not found:
        return 1.0, None
    chance, _sums, way = max(found, key=lambda each: each[1].log_likelihood - 2 * len(each[1].failures))
    return chance, way
