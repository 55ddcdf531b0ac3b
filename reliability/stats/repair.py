from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, count, floats, ints, ratio, total


@dataclass(frozen=True)
class RepairTimes:
    mttr: Floats
    mwt: Floats


def repair_times(group: ArrayLike, downtime: ArrayLike, waiting: ArrayLike, size: int) -> RepairTimes:
    """Mean downtime (waiting included) and mean waiting. NaN, as for an open failure, is left out, not taken as 0."""
    group = ints(group)

    def mean(hours: Floats) -> Floats:
        known = ~np.isnan(hours)
        return ratio(total(group[known], hours[known], size), count(group[known], size))

    return RepairTimes(mean(floats(downtime)), mean(floats(waiting)))


def availability(uptime: ArrayLike, downtime: ArrayLike) -> Floats:
    return ratio(uptime, floats(uptime) + floats(downtime))
