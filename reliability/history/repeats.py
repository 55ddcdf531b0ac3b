"""Repeat visits: failures that come so soon after the last in their position that the repair did not hold."""

import numpy as np

from common.ragged import Bools, Floats, Ints, is_first, total

MOST_HOURS = 7 * 24
SHARE_OF_MEAN = 0.05


def find_repeats(row: Ints, failed: Bools, started_at: Floats, ended_at: Floats, downtime: Floats) -> Bools:
    """Mark the lives that ended in a repeat. Lives are in order of position and time, with their failures' downtime.

    A repeat comes within 7 days of the last repair, and within 5% of the position's mean time between failures. That
    mean is the whole time watched over the other failures, repeats left out, so a few close ones do not shorten it.
    """
    size = int(row.max(initial=0)) + 1
    gap = ended_at - np.roll(ended_at + np.nan_to_num(downtime), 1)
    close = failed & np.roll(failed, 1) & ~is_first(row) & (gap <= MOST_HOURS)
    watched, failures = total(row, ended_at - started_at, size)[row], total(row, failed, size)[row]
    plain = close & (gap * (failures - 1) <= SHARE_OF_MEAN * watched)
    others = failures - 1 - total(row, plain, size)[row]
    return plain | (close & (gap * others <= SHARE_OF_MEAN * watched))
