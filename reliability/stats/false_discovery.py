import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import false_discovery_control

from common.ragged import Bools, floats


def discoveries(p_values: ArrayLike, rate: float = 0.05) -> Bools:
    """Benjamini-Hochberg: the tests to report so that at most `rate` of them are expected to be chance.

    NaN is a test that was not made, and does not count.
    """
    p_values = floats(p_values)
    tested = ~np.isnan(p_values)
    found = np.zeros(len(p_values), dtype=bool)
    if tested.any():
        found[tested] = false_discovery_control(p_values[tested]) <= rate
    return found
