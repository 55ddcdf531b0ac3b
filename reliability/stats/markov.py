"""A continuous-time Markov chain: its long run, and its course from a given state.

`rates[i, j]` is the rate of the transition i → j. Stays are taken as exponential, and the rates as constant in time.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, floats, ints, ratio


@dataclass(frozen=True)
class Structure:
    """`closed` are the groups of states that the chain never leaves; `transient` states lie outside them all."""

    closed: list[Ints]
    transient: Ints
    # Transient states that nothing leads to.
    unreachable: Ints

    @property
    def absorbing(self) -> list[int]:
        return [int(group[0]) for group in self.closed if len(group) == 1]

    @property
    def has_long_run(self) -> bool:
        """Whether the chain keeps moving, and in a way that does not depend on where it began."""
        return len(self.closed) == 1 and not self.absorbing


@dataclass(frozen=True)
class LongRun:
    """For each state or group: the share of time, the entries per unit of time, the mean stay and the cycle time."""

    share: Floats
    frequency: Floats
    mean_stay: Floats
    cycle: Floats


def structure(rates: Floats) -> Structure:
    from scipy.sparse.csgraph import connected_components

    leads = (rates > 0) & ~np.eye(len(rates), dtype=bool)
    count, group = connected_components(leads, connection="strong")
    source, target = np.nonzero(leads)
    left = np.unique(group[source[group[source] != group[target]]])
    transient = np.isin(group, left)
    closed = [np.flatnonzero(group == each) for each in np.setdiff1d(np.arange(count), left)]
    return Structure(closed, np.flatnonzero(transient), np.flatnonzero(transient & ~leads.any(axis=0)))


def generator(rates: Floats) -> Floats:
    moves = rates - np.diag(np.diag(rates))
    return moves - np.diag(moves.sum(axis=1))


def steady_state(rates: Floats) -> Floats | None:
    """π with πQ = 0, or None where the chain has no long run.

    By Grassmann, Taksar and Heyman's elimination, which never subtracts and so keeps the digits of very rare states.
    """
    found = structure(rates)
    if not found.has_long_run:
        return None
    (group,) = found.closed
    reduced = floats(rates[np.ix_(group, group)])
    for last in range(len(group) - 1, 0, -1):
        reduced[:last, last] /= reduced[last, :last].sum()
        reduced[:last, :last] += np.outer(reduced[:last, last], reduced[last, :last])
    weight = np.ones(len(group))
    for state in range(1, len(group)):
        weight[state] = weight[:state] @ reduced[:state, state]
    share = np.zeros(len(rates))
    share[group] = weight / weight.sum()
    return share


def long_run(rates: Floats, share: Floats, group: ArrayLike, groups: int) -> LongRun:
    """A group's frequency is Σ πᵢ·qᵢⱼ over the transitions that leave it; its mean stay is its share over that."""
    group = ints(group)
    leaving = (share[:, None] * rates * (group[:, None] != group)).sum(axis=1)
    shares, frequency = (floats(np.bincount(group, each, groups)) for each in (share, leaving))
    return LongRun(shares, frequency, ratio(shares, frequency), ratio(np.ones(groups), frequency))


def time_to_settle(rates: Floats, start: int) -> float:
    """The mean time from `start` until the chain is in a closed group, such as an absorbing state."""
    transient = structure(rates).transient
    if start not in transient:
        return 0.0
    times = np.linalg.solve(-generator(rates)[np.ix_(transient, transient)], np.ones(len(transient)))
    return float(times[np.searchsorted(transient, start)])


def point_availability(rates: Floats, start: int, is_up: Bools, times: ArrayLike) -> Floats:
    """A(t) = Σ over up states of exp(Qt)[start, ·]."""
    from scipy.linalg import expm

    matrix = generator(rates)
    return floats([expm(matrix * time)[start, is_up].sum() for time in floats(times)]).clip(0, 1)


def telling_times(rates: Floats, start: int, count: int = 40) -> Floats:
    """From well before the first transition is likely until the slowest part of the chain has settled."""
    matrix = generator(rates)
    decay = np.sort(-np.linalg.eigvals(matrix).real)[len(structure(rates).closed) :]
    if not len(decay) or not matrix[start, start]:
        return np.empty(0)
    slowest = max(decay[0], 1e-12 * decay[-1])
    return np.geomspace(0.02 / max(-matrix[start, start], decay[0]), 6 / slowest, count)


def simulate(rates: Floats, start: int, duration: float, seed: int) -> tuple[Floats, Ints]:
    """The times at which one run of the chain enters a state, and those states."""
    random = np.random.default_rng(seed)
    leaving = np.cumsum(rates, axis=1)
    times, states, now, state = [], [], 0.0, start
    while now < duration:
        times.append(now)
        states.append(state)
        if not (total := leaving[state, -1]):
            break
        now += random.exponential(1 / total)
        state = int(np.searchsorted(leaving[state], random.random() * total, side="right"))
    return floats(times), ints(states)
