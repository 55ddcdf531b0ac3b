from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, Ints, count, floats, ints, ratio, total


@dataclass(frozen=True)
class RepairTimes:
    mttr: Floats
    mwt: Floats
    repairs: Ints
    waits: Ints


def repair_times(group: ArrayLike, downtime: ArrayLike, waiting: ArrayLike, size: int) -> RepairTimes:
    """Mean downtime (waiting included) and mean waiting. NaN, as for an open failure, is left out, not taken as 0."""
    group = ints(group)

    def mean(hours: Floats) -> tuple[Floats, Ints]:
        known = count(group[~np.isnan(hours)], size)
        return ratio(total(group, np.nan_to_num(hours), size), known), known

    (mttr, repairs), (mwt, waits) = mean(floats(downtime)), mean(floats(waiting))
    return RepairTimes(mttr, mwt, repairs, waits)


def availability(uptime: ArrayLike, downtime: ArrayLike) -> Floats:
    """uptime / (uptime + downtime), in hours or in use."""
    return ratio(uptime, floats(uptime) + floats(downtime))
