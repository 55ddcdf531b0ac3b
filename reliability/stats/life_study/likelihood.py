"""The likelihood of any family, and its nearest maximum for hundreds of samples at once.

surpyval takes from 20 ms to seconds for one fit, which is too slow for a bootstrap. So its estimate is the start from
which every resample is climbed here, by BFGS on parameters that have no limits.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import expit, logit

from common.ragged import Floats, Ints
from reliability.stats.life_models import Family, LifeModel, LifeModels
from reliability.stats.lives import Lives

STEP = 1e-6
SETTLED = 1e-7
MOST_ROUNDS = 60
# Ages are near 1 here, so a parameter this many powers of e from it is on its way to 0 or infinity.
RUNAWAY = 25.0


def log_likelihood(model: LifeModel, lives: Lives) -> float:
    lives = lives.settled()
    return float(log_chances(model, lives.age, lives.failed, lives.entry, lives.last_ok) @ lives.count)


def unbounded(family: Family, values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        free = np.log(values)
        if family == Family.MIXTURE:
            free[..., 0] = logit(values[..., 0])
        return free


def bounded(family: Family, free: Floats) -> Floats:
    with np.errstate(over="ignore"):
        values = np.exp(free)
    if family == Family.MIXTURE:
        values[..., 0] = expit(free[..., 0])
    return values


def climb(family: Family, start: Floats, lives: Lives, rounds: int = MOST_ROUNDS) -> tuple[Floats, Floats]:
    """Parameters and log-likelihood for each row of `start`; NaN where they run away.

    `lives` are settled, and one group or as many groups of one size as there are starts.
    """
    columns: list[np.ndarray] = [lives.age, lives.failed, lives.entry, lives.last_ok, lives.count]
    age, failed, entry, last_ok, count = (
        np.broadcast_to(values.reshape(lives.size, -1), (len(start), len(values) // lives.size)) for values in columns
    )

    def terms(free: Floats, rows: Ints) -> Floats:
        models = LifeModels.of_rows(family, bounded(family, free))
        return log_chances(models, age[rows], failed[rows], entry[rows], last_ok[rows])

    with np.errstate(all="ignore"):
        free, height = _bfgs(terms, count, unbounded(family, start), rounds)
    found = (np.abs(free) < RUNAWAY).all(axis=1) & np.isfinite(height)
    return np.where(found[:, None], bounded(family, free), np.nan), np.where(found, height, np.nan)


def log_chances(model: LifeModel, age: Floats, failed: np.ndarray, entry: Floats, last_ok: Floats) -> Floats:
    """Each settled life's term of the log-likelihood. A `last_ok` of 0 takes in what a normal puts below 0."""
    between, hazard = ~np.isnan(last_ok), model.cumulative_hazard(age)
    with np.errstate(invalid="ignore", divide="ignore"):
        terms = np.where(failed, model.log_hazard(age), 0) - hazard if (failed & ~between).any() else -hazard
        if between.any():
            before = np.where(last_ok > 0, model.cumulative_hazard(np.where(last_ok > 0, last_ok, age)), 0)
            terms = np.where(between, np.log(-np.expm1(before - hazard)) - before, terms)
        return terms + np.where(entry > 0, model.cumulative_hazard(entry), 0) if entry.any() else terms


def _bfgs(terms: Callable[[Floats, Ints], Floats], count: Floats, free: Floats, rounds: int) -> tuple[Floats, Floats]:
    rows, identity = np.arange(len(free)), np.eye(free.shape[1])

    def scores(rows: Ints, here: Floats) -> Floats:
        changes = np.stack([terms(free[rows] + STEP * unit, rows) - here for unit in identity], axis=1)
        return np.nan_to_num(changes / STEP, nan=0, posinf=0, neginf=0)

    here = terms(free, rows)
    height, each = (here * count).sum(axis=1), scores(rows, here)
    slope = (each * count[:, None]).sum(axis=2)
    # The spread of the scores estimates the curvature, so the first step is already nearly Newton's.
    spread = np.clip(np.nan_to_num((each * count[:, None]) @ each.transpose(0, 2, 1)), -1e12, 1e12)
    inverse = np.linalg.pinv(spread + 0.1 * identity)
    for _ in range(rounds):
        step = (inverse[rows] @ slope[rows, :, None])[..., 0]
        going = ((step * slope[rows]).sum(axis=1) > SETTLED) & (np.abs(free[rows]) < RUNAWAY).all(axis=1)
        rows, step = rows[going], step[going]
        if not len(rows):
            break
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True), 1)
        here, waiting = np.empty((len(rows), count.shape[1])), np.ones(len(rows), dtype=bool)
        for _ in range(10):
            here[waiting] = terms(free[rows[waiting]] + step[waiting], rows[waiting])
            waiting = ~((here * count[rows]).sum(axis=1) > height[rows])
            if not waiting.any():
                break
            step[waiting] /= 3
        rows, step, here = rows[~waiting], step[~waiting], here[~waiting]
        free[rows] += step
        height[rows] = (here * count[rows]).sum(axis=1)
        fall = slope[rows] - (scores(rows, here) * count[rows, None]).sum(axis=2)
        slope[rows] -= fall
        bend = (step * fall).sum(axis=1)
        weight = np.where(bend > 1e-14, 1 / bend, 0)[:, None, None]
        turn = identity - weight * step[:, :, None] * fall[:, None, :]
        inverse[rows] = turn @ inverse[rows] @ turn.transpose(0, 2, 1) + weight * step[:, :, None] * step[:, None, :]
    return free, height
