from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, Ints, floats, ratio


@dataclass(frozen=True)
class Pareto:
    """`order` lists the categories, largest first; `share` and `cumulative` follow that order."""

    order: Ints
    share: Floats
    cumulative: Floats


def pareto(totals: ArrayLike) -> Pareto:
    """Each total's share of the known ones. NaN ranks last and has no share; ties keep their order."""
    totals = floats(totals)
    order = np.argsort(-totals, kind="stable")
    share = ratio(totals[order], np.nansum(totals))
    return Pareto(order, share, np.minimum(np.cumsum(share), 1))
