"""System reliability from a block diagram. Blocks fail independently, start new, and are never repaired."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from common.ragged import Floats

STEPS = 1000


class Arrangement(StrEnum):
    SERIES = "series"
    PARALLEL = "parallel"
    K_OF_N = "k_of_n"
    STANDBY = "standby"


@dataclass(frozen=True, eq=False)
class Part:
    """`curve` is R at each of `mission_times`. A block stands `copies` times in the group that holds it."""

    key: int
    curve: Floats
    copies: int = 1


@dataclass(frozen=True, eq=False)
class Group:
    """`needed` is the k of k of n; `switch` the chance that each changeover to a standby works."""

    key: int
    arrangement: Arrangement
    members: tuple["Part | Group", ...]
    copies: int = 1
    needed: int = 1
    switch: float = 1.0


@dataclass(frozen=True)
class SystemReliability:
    """By key: `reliability` of one copy of each block, and the system's `gain` if no copy of a part ever failed."""

    curve: Floats
    reliability: dict[int, float]
    gain: dict[int, float]


def mission_times(mission: float) -> Floats:
    return np.linspace(0, mission, STEPS + 1)


def constant_rate(reliability: float) -> Floats:
    """The exponential curve that ends the mission at that reliability."""
    return reliability ** mission_times(1)


def system_reliability(system: Group) -> SystemReliability:
    curves: dict[int, Floats] = {}

    def solve(block: Part | Group) -> Floats:
        own = block.curve if isinstance(block, Part) else _combine(block, [solve(each) for each in block.members])
        curves[block.key] = own
        return own

    curve, gain = solve(system), {}
    for part, *holders in _lineages(system):
        changed, better = part, np.ones(STEPS + 1)
        for group in holders:
            assert isinstance(group, Group)
            better = _combine(group, [better if each is changed else curves[each.key] for each in group.members])
            changed = group
        gain[part.key] = max(float(better[-1] - curve[-1]), 0.0)
    return SystemReliability(curve, {key: float(each[-1]) for key, each in curves.items()}, gain)


def _lineages(block: Part | Group) -> Iterator[list[Part | Group]]:
    """Each part, followed by the groups that hold it from the innermost out."""
    if isinstance(block, Part):
        yield [block]
    else:
        yield from ([*lineage, block] for member in block.members for lineage in _lineages(member))


def _combine(group: Group, curves: list[Floats]) -> Floats:
    copies = np.array([member.copies for member in group.members])
    if group.arrangement == Arrangement.SERIES:
        return np.prod(np.array(curves) ** copies[:, None], axis=0)
    if group.arrangement == Arrangement.PARALLEL:
        return 1 - np.prod((1 - np.array(curves)) ** copies[:, None], axis=0)
    each = np.repeat(curves, copies, axis=0)
    combined = _k_of_n(each, group.needed) if group.arrangement == Arrangement.K_OF_N else _standby(each, group.switch)
    return np.clip(combined, 0, 1)


def _k_of_n(curves: Floats, needed: int) -> Floats:
    """The tail of the Poisson binomial: at_least[j] is the chance that j or more of the blocks so far work."""
    at_least = np.zeros((needed + 1, STEPS + 1))
    at_least[0] = 1
    for curve in curves:
        at_least[1:] = at_least[1:] * (1 - curve) + at_least[:-1] * curve
    return at_least[needed]


def _standby(curves: Floats, switch: float) -> Floats:
    """Cold standby, in order: R(t) = R₁(t) + switch · ∫ R_rest(t - u) dF₁(u), by the trapezoid rule."""
    rest = curves[-1]
    for curve in curves[-2::-1]:
        taken_over = np.convolve(-np.diff(curve), (rest[1:] + rest[:-1]) / 2)[:STEPS]
        rest = curve + switch * np.concatenate(([0], taken_over))
    return rest
