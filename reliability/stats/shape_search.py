"""Newton's method inside a bracket, for the Weibull shape of many groups at once."""

from collections.abc import Callable

import numpy as np

from common.ragged import Floats

SMALLEST_SHAPE = 1e-3


def search_shape(newton: Callable[[Floats], tuple[Floats, Floats, Floats]], start: Floats) -> Floats:
    """Return the shape at which each group's likelihood is highest; NaN where it runs off to 0.

    For given shapes, `newton` returns the slope of the likelihood, the step as a share of the shape, and the shape to
    try next. Where that lies outside the bracket, the bracket is halved or widened instead.
    """
    shape, settled = start, np.zeros(len(start), dtype=bool)
    low, high = np.full(len(start), SMALLEST_SHAPE / 2), np.full(len(start), np.inf)
    for _ in range(100):
        slope, step, proposed = newton(shape)
        low, high = np.where(slope >= 0, shape, low), np.where(slope >= 0, high, shape)
        inside = (proposed >= low) & (proposed <= high)
        fallback = np.where(np.isinf(high), 4 * shape, np.sqrt(low * high))
        shape = np.where(settled, shape, np.where(inside, proposed, fallback))
        settled |= (inside & (np.abs(step) < 1e-6)) | (high < SMALLEST_SHAPE) | (high - low < 1e-10 * low)
        if settled.all():
            break
    return np.where(settled & (shape > SMALLEST_SHAPE), shape, np.nan)
