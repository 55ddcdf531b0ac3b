"""Rank regression on X: the least-squares line of age on the plotting position, on each family's own paper."""

import numpy as np
from scipy.special import ndtri

from common.ragged import Floats, count, ratio, total
from reliability.stats.life_models import Family
from reliability.stats.life_study.location import best_location
from reliability.stats.lives import Lives
from reliability.stats.ranks import Ranks, adjusted_ranks


def paper(family: str, share: Floats) -> Floats:
    """The height at which a share failed is plotted."""
    share = np.clip(share, 1e-15, 1 - 1e-15)
    return ndtri(share) if family in (Family.LOGNORMAL, Family.NORMAL) else np.log(-np.log1p(-share))


def rank_regression(family: Family, lives: Lives, steps: int = 30) -> Floats:
    """A row of parameters for each group; NaN where the failures are all at one age."""
    ranks, size = adjusted_ranks(lives), lives.size
    height = paper(family, ranks.probability)
    if family == Family.EXPONENTIAL:
        hazard = np.exp(height)
        return ratio(total(ranks.group, ranks.age * hazard, size), total(ranks.group, hazard**2, size))[:, None]

    def line(location: Floats) -> tuple[Floats, Floats, Floats]:
        age = ranks.age - location[ranks.group]
        return _line(ranks, age if family == Family.NORMAL else np.log(age), height, size)

    location = best_location(lives, lambda at: line(at)[2], steps) if family == Family.WEIBULL3 else np.zeros(size)
    centre, spread, _ = line(location)
    columns = {
        Family.NORMAL: [centre, spread],
        Family.LOGNORMAL: [np.exp(centre), spread],
        Family.WEIBULL: [1 / spread, np.exp(centre)],
        Family.WEIBULL3: [1 / spread, np.exp(centre), location],
    }
    return np.column_stack(columns[family])


def _line(ranks: Ranks, x: Floats, y: Floats, size: int) -> tuple[Floats, Floats, Floats]:
    """x at y = 0, dx/dy, and the correlation."""

    def mean(values: Floats) -> Floats:
        return ratio(total(ranks.group, values, size), count(ranks.group, size))

    dx, dy = x - mean(x)[ranks.group], y - mean(y)[ranks.group]
    slope = np.where(mean(dx**2) > 1e-18, ratio(mean(dx * dy), mean(dy**2)), np.nan)
    return mean(x) - slope * mean(y), slope, ratio(mean(dx * dy), np.sqrt(mean(dx**2) * mean(dy**2)))
