import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, ints, keys


def nearest_visit(group: ArrayLike, interval: ArrayLike, visit_group: ArrayLike, visit_interval: ArrayLike) -> Floats:
    """For each interval, the longest visit of its group that is not longer; NaN if there is none."""
    interval, visit_interval = floats(interval), floats(visit_interval)
    group = ints(group, len(interval))
    visits = np.sort(keys(np.append(ints(visit_group, len(visit_interval)), -1), np.append(visit_interval, 0)))
    found = visits[np.searchsorted(visits, keys(group, interval), side="right") - 1]
    return np.where((found.real == group) & (found.imag <= interval), found.imag, np.nan)
