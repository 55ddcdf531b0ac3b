"""What a past period would have been with other failure rates. Exposure is taken to stay as it was."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, ratio

MILLION = 1e6


class Change(StrEnum):
    REMOVE = "remove"
    CUT = "cut"
    RATE = "rate"


@dataclass(frozen=True)
class WhatIf:
    """`left` is by action; the rest is for the whole fleet."""

    left: Floats
    failures: float
    mtbf_before: float
    mtbf: float
    mtbf_gain: float


def what_if(exposure: float, failures: float, affected: ArrayLike, change: ArrayLike, value: ArrayLike) -> WhatIf:
    """Of its own `affected` failures an action leaves none, (100 - value)%, or value a million of use."""
    affected, change, value = floats(affected), np.asarray(change, dtype=str), floats(value)
    rules = [affected * (1 - value / 100), value * exposure / MILLION]
    left = np.select([change == Change.CUT, change == Change.RATE], rules, 0.0)
    after = float(failures - affected.sum() + left.sum())
    before, mtbf = ratio(exposure, [failures, after]).tolist()
    return WhatIf(left, after, before, mtbf, mtbf / before - 1 if before > 0 else np.nan)


def payback(investment: ArrayLike, yearly_saving: ArrayLike) -> Floats:
    """Simple payback in years, undiscounted. NaN where nothing is saved."""
    return ratio(investment, yearly_saving)
