"""Whether the hazard at a given age drifts with time, whatever was done to the parts meanwhile.

It is the score test of b = 0 in h(age) exp(b x), where h is the fitted Weibull hazard and x the moment on the
positions' common axis. Failures are set against the hazard of the parts that were really at risk, so a replacement
plan that begins, changes or ends within the windows does not disturb it. The variance allows for the shape and scale
being fitted.
"""

import numpy as np

from common.ragged import Floats, ratio
from reliability.stats.laplace import two_sided_p
from reliability.stats.lives import Lives
from reliability.stats.weibull import WeibullFit


def drift_p_value(lives: Lives, began: Floats, fit: WeibullFit) -> Floats:
    """`began` is where each life was first watched, on its group's axis. NaN where there is no fit."""
    shape, scale = fit.shape[lives.group], fit.scale[lives.group]
    # When the part was new, in characteristic lives from the group's mean, which keeps the sums small.
    new = (began - lives.entry) / scale
    new -= ratio(lives.total(new), lives.total(1))[lives.group]
    ends, starts = (_integrals(age / scale, new, shape) for age in (lives.age, lives.entry))
    one, log, log_log, x, x_log, x_x = (lives.total(end - start) for end, start in zip(ends, starts, strict=True))
    score = lives.total(np.where(lives.failed, new + lives.age / scale, 0)) - x
    fitted = ratio(x * x * log_log - 2 * x * x_log * log + x_log * x_log * one, one * log_log - log * log)
    return two_sided_p(ratio(score, np.sqrt(np.maximum(x_x - fitted, 0))))


def _integrals(age: Floats, new: Floats, shape: Floats) -> list[Floats]:
    """Of 1, L, L², x, xL and x² over the cumulative hazard H up to each age, where L = ln H and x = new + age."""
    with np.errstate(over="ignore", invalid="ignore"):
        log = shape * np.log(np.where(age > 0, age, 1))
        hazard, share = np.where(age > 0, np.exp(log), 0), shape / (shape + 1)
        mean_age = share * age
        return [
            hazard,
            hazard * (log - 1),
            hazard * (log * log - 2 * log + 2),
            hazard * (new + mean_age),
            hazard * (new * (log - 1) + mean_age * (log - share)),
            hazard * (new * new + 2 * new * mean_age + shape / (shape + 2) * age * age),
        ]
