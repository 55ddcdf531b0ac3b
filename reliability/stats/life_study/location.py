"""The failure-free age of the 3-parameter Weibull, for many samples at once.

The likelihood grows without limit as the location nears the first failure, so the estimate is the best *local* maximum
from 0 up to there, and there may be none. A general optimiser cannot tell the two apart; a profile can.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from common.ragged import Floats, smallest
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull

# ln(1 - location / first failure)
_GRID = -np.array([0, 0.1, 0.25, 0.5, 0.8, 1.2, 1.7, 2.4, 3.3, 4.5, 6, 8, 11])
_GOLDEN = (np.sqrt(5) - 1) / 2


def best_location(lives: Lives, merit: Callable[[Floats], Floats], steps: int) -> Floats:
    """For each group, exactly 0 where no later location is better, and NaN where `merit` only rises."""
    first = smallest(lives.group[lives.failed], lives.age[lives.failed], lives.size)

    def height(at: Floats) -> Floats:
        return np.nan_to_num(merit(-first * np.expm1(at)), nan=-np.inf)

    heights = np.array([height(np.full(lives.size, at)) for at in _GRID])
    peaks = (heights[:-1] > heights[1:]) & np.vstack([np.ones(lives.size, dtype=bool), heights[1:-1] >= heights[:-2]])
    peak = np.where(peaks, heights[:-1], -np.inf).argmax(axis=0)
    # A golden-section search, which keeps one end, and one point inside, from each step.
    near, far = _GRID[np.maximum(peak - 1, 0)], _GRID[peak + 1]
    inner = far + _GOLDEN * (near - far)
    best = height(inner)
    for _ in range(steps):
        other = near + _GOLDEN * (far - near)
        found = height(other)
        better = found > best
        near, far = np.where(better, inner, other), np.where(better, far, near)
        inner, best = np.where(better, other, inner), np.maximum(found, best)
    at_zero = (peak == 0) & ((heights[0] >= best) | (inner > -1e-4))
    return np.where(peaks.any(axis=0), np.where(at_zero, 0, -first * np.expm1(inner)), np.nan)


def fit_weibull3(lives: Lives, steps: int = 30) -> Floats:
    """Shape, scale and location by maximum likelihood, a row for each group."""

    def shifted(location: Floats) -> Lives:
        since = np.nan_to_num(location)[lives.group]
        age, entry, last_ok = (np.maximum(ages - since, 0) for ages in (lives.age, lives.entry, lives.last_ok))
        return replace(lives, age=age, entry=entry, last_ok=last_ok)

    location = best_location(lives, lambda at: fit_weibull(shifted(at)).log_likelihood, steps)
    fit = fit_weibull(shifted(location))
    return np.column_stack([fit.shape, fit.scale, location])
