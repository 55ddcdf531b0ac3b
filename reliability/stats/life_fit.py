"""The Weibull fit of one sample given as plain lists, for scripts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds


@dataclass(frozen=True)
class LifeFit:
    """The shape β and scale η of R(t) = exp(-(t/η)^β), each with two-sided bounds.

    `wear_out_p` is the p-value of β = 1 against β > 1. It and the bounds are NaN with under two failures. Where the
    lives admit no estimate, shape and scale are NaN too, and `reason` is a code that says why; otherwise it is empty.
    """

    shape: float
    scale: float
    shape_lower: float
    shape_upper: float
    scale_lower: float
    scale_upper: float
    wear_out_p: float
    log_likelihood: float
    failures: int
    suspensions: int
    reason: str


def fit_life(
    ages: ArrayLike,
    failed: ArrayLike = True,
    *,
    entry: ArrayLike | None = None,
    last_ok: ArrayLike | None = None,
    count: ArrayLike = 1,
    confidence: float = 0.9,
) -> LifeFit:
    """Fit a Weibull distribution to lives by maximum likelihood, as the recompute does. Django need not be set up.

    Each part either `failed` at its age or was still working then. `entry` is the age from which it was watched, if
    not from new. With a `last_ok`, it failed at some time between that age and its own; None means that the age is
    exact. `count` is how many parts a life stands for. Each of these is one value, or a list with one for each age.
    Lives of no length are set aside. Values that cannot be lives raise ValueError.

    Five parts failed, and two are still working at 1,500 hours:

    >>> fit = fit_life([410, 760, 980, 1150, 1420, 1500, 1500], [1, 1, 1, 1, 1, 0, 0])
    >>> round(fit.shape, 2), round(fit.scale)
    (2.42, 1367)

    Nelson's 167 turbine parts were inspected for cracks eight times, and 73 were still sound at 63.48 months:

    >>> looks = [6.12, 19.92, 29.64, 35.40, 39.72, 45.24, 52.32, 63.48]
    >>> cracked = [5, 16, 12, 18, 18, 2, 6, 17]
    >>> fit = fit_life([*looks, 63.48], [True] * 8 + [False], last_ok=[0, *looks[:-1], None], count=[*cracked, 73])
    >>> round(fit.shape, 3), round(fit.scale, 2)
    (1.485, 71.69)
    >>> round(fit.shape_lower, 2), round(fit.shape_upper, 2)
    (1.25, 1.73)
    """
    age = _column("ages", ages)
    ended, parts = _column("failed", failed, len(age)), _column("count", count, len(age))
    entered, sound = _column("entry", entry, len(age)), _column("last_ok", last_ok, len(age))
    entered, sound = np.where(np.isnan(entered), 0, entered), np.where(ended == 1, sound, np.nan)
    rules = {
        "ages must be finite and not negative": np.isfinite(age) & (age >= 0),
        "failed must be true or false": np.isin(ended, (0, 1)),
        "entry must lie between 0 and the age": (entered >= 0) & (entered <= age),
        "last_ok must lie between 0 and the age": ~((sound < 0) | (sound > age)),
        "count must be finite and not negative": np.isfinite(parts) & (parts >= 0),
    }
    for rule, kept in rules.items():
        if not kept.all():
            raise ValueError(f"{rule}: see the life at index {kept.argmin()}")
    if not 0 < confidence < 1:
        raise ValueError("confidence must lie between 0 and 1")

    lives = Lives.of(age, ended, entry=entered, count=parts, last_ok=sound)
    fit, tail = fit_weibull(lives), (1 - confidence) / 2
    bounds = weibull_bounds(lives, fit)
    return LifeFit(
        shape=fit.shape.item(),
        scale=fit.scale.item(),
        shape_lower=bounds.shape(tail).item(),
        shape_upper=bounds.shape(1 - tail).item(),
        scale_lower=bounds.scale(tail).item(),
        scale_upper=bounds.scale(1 - tail).item(),
        wear_out_p=bounds.wear_out_p.item(),
        log_likelihood=fit.log_likelihood.item(),
        failures=fit.failures.item(),
        suspensions=fit.suspensions.item(),
        reason=str(fit.reason[0]),
    )


def _column(name: str, values: ArrayLike | None, size: int | None = None) -> Floats:
    """Return a list as an array, or a single value repeated `size` times. None becomes NaN."""
    try:
        column = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold only numbers: {error}") from error
    if column.ndim == 0 and size is not None:
        return np.full(size, column)
    if column.ndim != 1:
        raise ValueError(f"{name} must be a flat list")
    if size not in (None, len(column)):
        raise ValueError(f"{name} has {len(column)} values for {size} ages")
    return column
