"""The life distributions that the advice weighs, tabled at scale 1.

A form is a main life (Weibull or lognormal) with an addition: none, a share of parts that fail early, or random
failures at any age. Ages and scales lie on one logarithmic grid, so a change of scale is a shift along a table.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import cumulative_trapezoid

from common.ragged import Floats, Ints, floats, ints
from reliability.stats.life_models import Family, LifeModel

Table = NDArray[np.float32]

STEP = 0.04
SHAPES = (0.5, 0.65, 0.82, 1.0, 1.2, 1.4, 1.62, 1.88, 2.17, 2.5, 2.9, 3.35, 3.9, 4.6, 5.5, 7.0, 9.0)
SIGMAS = (0.2, 0.27, 0.35, 0.45, 0.6, 0.8, 1.1)
EARLY_SHAPE = 0.9
# (share of parts, their scale), then the rates of random failures.
EARLY = tuple((share, scale) for share in (0.02, 0.05, 0.1, 0.2, 0.35) for scale in (0.003, 0.012, 0.05))
RANDOM = (0.1, 0.3, 0.8)

MAINS = (
    *(LifeModel.weibull(shape, 1.0) for shape in SHAPES),
    *(LifeModel.of(Family.LOGNORMAL, median=1.0, sigma=sigma) for sigma in SIGMAS),
)
ADDITIONS = 1 + len(EARLY) + len(RANDOM)
# By form: the number of its main life, and of its addition.
MAIN, ADDITION = np.divmod(np.arange(len(MAINS) * ADDITIONS), ADDITIONS)
# By main life: the Weibull shape, or that with the same spread of log life.
STEEPNESS = floats([*SHAPES, *(np.pi / np.sqrt(6) / sigma for sigma in SIGMAS)])
WEARS_OUT = np.concatenate((floats(SHAPES) > 1, floats(SIGMAS) < 1))

_FIRST, _LAST = -600, 300
# Beyond this cumulative hazard nothing survives, and single precision must still be able to add it up.
_MOST_HAZARD = 1e5


@dataclass(frozen=True)
class Tables:
    """Rows are steps of log age, and columns forms. Read them through `rows`.

    `gained` is the cumulative hazard since the row before. `log_hazard` and `log_residual_density` are of the quantity
    times the age, which has no unit. The residual life is that of the part found in a position long after it was new.
    """

    hazard: Table
    gained: Table
    log_hazard: Table
    log_residual_density: Table
    log_residual_survival: Table
    # By main life, not by form.
    main_hazard: Floats


def rows(table: NDArray, steps: ArrayLike) -> NDArray:
    """The rows at these whole steps of log(age / scale)."""
    return table.take(ints(steps) - _FIRST, axis=0, mode="clip")


def cells(table: Table, steps: Ints, form: Ints) -> NDArray:
    return table.take((np.clip(steps, _FIRST, _LAST) - _FIRST) * table.shape[1] + form)


def between_rows(table: NDArray, step: float, scales: Ints) -> NDArray:
    """A row for each scale, at an age that need not be on the grid."""
    whole, part = divmod(float(step), 1)
    return rows(table, int(whole) - scales) * (1 - part) + rows(table, int(whole) + 1 - scales) * part


def steps_of(age: ArrayLike) -> Floats:
    return np.log(floats(age)) / STEP


def life_model(form: int, scale: float) -> LifeModel | None:
    """The form as a model that can be stored, or None for a lognormal with early failures."""
    main, addition = MAINS[MAIN[form]], ADDITION[form] - 1
    if addition < 0:
        return main.rescaled(scale)
    if addition >= len(EARLY):
        random = LifeModel.of(Family.EXPONENTIAL, mean=1 / RANDOM[addition - len(EARLY)])
        return LifeModel.competing([main, random]).rescaled(scale)
    if main.family != Family.WEIBULL:
        return None
    share, early = EARLY[addition]
    parameters = {"share": share, "shape": EARLY_SHAPE, "scale": early, "shape2": main.parameters["shape"], "scale2": 1}
    return LifeModel.of(Family.MIXTURE, **parameters).rescaled(scale)


@cache
def tables() -> Tables:
    log_age = np.arange(_FIRST, _LAST + 1) * STEP
    age = np.exp(log_age)
    columns = [column for main in MAINS for column in _with_additions(main, age)]
    hazard, log_hazard = (np.column_stack(part) for part in zip(*columns, strict=True))
    alive = np.exp(-hazard) * age[:, None]
    remaining = cumulative_trapezoid(alive[::-1], dx=STEP, axis=0, initial=0)[::-1]
    single = [
        np.minimum(hazard, _MOST_HAZARD),
        np.clip(np.diff(hazard, axis=0, prepend=0), 1e-25, _MOST_HAZARD),
        np.clip(log_hazard + log_age[:, None], -60, np.log(_MOST_HAZARD)),
        np.maximum(log_age[:, None] - hazard - np.log(remaining[0]), -_MOST_HAZARD),
        np.log(np.maximum(remaining / remaining[0], 1e-300)),
    ]
    mains = np.column_stack([main.cumulative_hazard(age) for main in MAINS])
    # Numbers too small for single precision would slow every product down.
    hazards, *others = (np.where(np.abs(each) < 1e-25, 0, each).astype(np.float32) for each in single)
    return Tables(hazards, others[0], others[1], others[2], others[3], mains)


def _with_additions(main: LifeModel, age: Floats) -> list[tuple[Floats, Floats]]:
    """The cumulative hazard and the log hazard of each form with this main life."""
    hazard, log_hazard = main.cumulative_hazard(age), main.log_hazard(age)
    found = [(hazard, log_hazard)]
    for share, scale in EARLY:
        early = LifeModel.weibull(EARLY_SHAPE, scale)
        # An early fault strikes on top of the main life, so that these parts can never outlast the others.
        faulty = np.log(share) - early.cumulative_hazard(age)
        spared = np.logaddexp(faulty, np.log1p(-share))
        failed_early = -np.log1p(share * np.expm1(-early.cumulative_hazard(age)))
        found.append((hazard + failed_early, np.logaddexp(log_hazard, early.log_hazard(age) + faulty - spared)))
    return found + [(hazard + rate * age, np.logaddexp(log_hazard, np.log(rate))) for rate in RANDOM]
