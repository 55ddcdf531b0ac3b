from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv

from common.ragged import Floats, floats, ints, ratio


@dataclass(frozen=True)
class Mtbf:
    value: Floats
    lower: Floats


def mtbf(exposure: ArrayLike, failures: ArrayLike, confidence: float = 0.9) -> Mtbf:
    """T/n and its one-sided bound 2T / χ²(confidence; 2n + 2), for a constant rate. n = 0 has only the bound."""
    exposure = floats(exposure)
    failures = ints(failures, len(exposure))
    exposure = np.where(exposure > 0, exposure, np.nan)
    distinct, which = np.unique(failures, return_inverse=True)
    return Mtbf(ratio(exposure, failures), exposure / gammaincinv(distinct + 1, confidence)[which])
