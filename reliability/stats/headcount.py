"""How many units of a fleet could run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, is_last, ratio, smallest, total


@dataclass(frozen=True)
class Headcount:
    mean: Floats
    lowest: Floats


def headcount(edges: ArrayLike, joins: ArrayLike, leaves: ArrayLike) -> Headcount:
    """Between each two rising `edges`: the time-weighted mean and the lowest of a count that steps up and down by one.

    Steps at the same moment are taken together, so a handover is no dip.
    """
    edges, joins, leaves = floats(edges), floats(joins), floats(leaves)
    time = np.concatenate((joins, leaves, edges))
    step = np.repeat([1, -1, 0], [len(joins), len(leaves), len(edges)])
    order = np.argsort(time, kind="stable")
    settled = is_last(time[order].view(np.int64))
    time, level = time[order][settled], np.cumsum(step[order])[settled][:-1].astype(float)
    size, slot = len(edges) - 1, np.searchsorted(edges, time[:-1], side="right") - 1
    inside = (slot >= 0) & (slot < size)
    slot, level, length = slot[inside], level[inside], np.diff(time)[inside]
    return Headcount(ratio(total(slot, level * length, size), total(slot, length, size)), smallest(slot, level, size))
