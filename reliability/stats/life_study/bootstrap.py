"""Samples drawn from a fitted model and watched as the real one was: its test of fit, and its bounds.

A suspended life keeps its age as its limit. A failed one draws a limit beyond its age from the Kaplan-Meier estimate of
the suspensions (the conditional bootstrap). Where failures share ages on a grid, the drawn ones are rounded to it.
Where real failures were found at inspections, so are the drawn ones: see `inspections`.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv

from common.ragged import Bools, Floats, floats, largest
from reliability.stats.life_models import Family, LifeModel, LifeModels
from reliability.stats.life_study.fitting import Method, refit
from reliability.stats.life_study.inspections import as_inspected
from reliability.stats.life_study.likelihood import bounded, unbounded
from reliability.stats.lives import Lives
from reliability.stats.ranks import adjusted_ranks
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds

SEED = 20160412
RUNS = (199, 999)
LIVES_IN_ALL = 100_000
# A large sample is stood in for by a part of it, whose deviations shrink with the root of the size.
PARTS = (1000, 10_000)
FAILURES_WANTED = 100
FEWEST_FAILURES = 3
DRAWS = 2000


@dataclass(frozen=True)
class Bootstrap:
    """`distance` is the largest gap between a plotted share and the fitted one, and `p_value` its chance under the fit.

    `plausible` are models whose percentiles are the confidence bounds of any figure.
    """

    distance: float
    p_value: float
    runs: int
    plausible: LifeModels | None


def bootstrap(model: LifeModel, lives: Lives, method: Method, seed: int = SEED) -> Bootstrap:
    """Ages are near 1."""
    if model.family != Family.NORMAL:
        return _bootstrap(model, lives, method, seed)
    # A normal draws lives below 0 too, and dropping those would bias the refits. So the origin is moved out of reach.
    mean, deviation = model.values
    step = _grid_step(lives) or deviation
    shift = np.ceil(8 * deviation / step) * step
    entry, last_ok = (np.where(ages > 0, ages + shift, ages) for ages in (lives.entry, lives.last_ok))
    later = replace(lives, age=lives.age + shift, entry=entry, last_ok=last_ok)
    found = _bootstrap(LifeModel.of(Family.NORMAL, mean=mean + shift, deviation=deviation), later, method, seed)
    if found.plausible is None:
        return found
    moved = {**found.plausible.parameters, "mean": found.plausible.parameters["mean"] - shift}
    return replace(found, plausible=LifeModels(Family.NORMAL, moved))


def _bootstrap(model: LifeModel, lives: Lives, method: Method, seed: int) -> Bootstrap:
    family, parts, failures = model.family, lives.count.sum(), lives.total(lives.failed)[0]
    distance = float(_distances(family, model.values[None], lives)[0])
    size = int(min(parts, np.clip(parts * FAILURES_WANTED / failures, *PARTS)))
    if failures * size / parts < FEWEST_FAILURES:
        return Bootstrap(distance, np.nan, 0, None)
    random, shrink = np.random.default_rng(seed), np.sqrt(size / parts)
    samples = resample(model, lives, int(np.clip(LIVES_IN_ALL // size, *RUNS)), size, random)
    values = refit(model, samples, method)
    found = np.isfinite(values).all(axis=1)
    if found.mean() < 0.5:
        return Bootstrap(distance, np.nan, 0, None)
    if lives.in_interval.any():
        beyond = _further_than_real(model, lives, values, samples, random)[found].sum()
    else:
        beyond = (shrink * _distances(family, values, samples)[found] >= distance).sum()
    if method == Method.LIKELIHOOD and family == Family.WEIBULL:
        plausible = _conditional_weibulls(lives, random)
    elif method == Method.LIKELIHOOD and family == Family.EXPONENTIAL and not lives.in_interval.any():
        plausible = _exponentials(model, lives)
    else:
        with np.errstate(over="ignore"):
            plausible = _pivoted(model, values[found], shrink)
    return Bootstrap(
        distance, (beyond + 1) / (found.sum() + 1), int(found.sum()), LifeModels.of_rows(family, plausible)
    )


def _further_than_real(
    model: LifeModel, lives: Lives, values: Floats, samples: Lives, random: np.random.Generator
) -> Bools:
    """Whether each sample lies as far from its fit as a random part of the real lives, of its own size, does.

    The error of Turnbull's estimate does not shrink with the root of the size, so distances cannot be scaled.
    """
    size, parts = len(samples.age) // samples.size, int(lives.count.sum())
    rows = np.searchsorted(np.cumsum(lives.count), random.choice(parts, size, replace=False), side="right")
    part = replace(lives.where(rows), count=np.ones(size))
    own = refit(model, part, Method.LIKELIHOOD) if size < parts else model.values[None]
    own = own if np.isfinite(own).all() else model.values[None]
    # In one batch, the search for the estimate takes as many rounds for the real lives as for the drawn ones.
    together = Lives.joined([samples, replace(part, group=part.group + samples.size)], samples.size + 1)
    distances = _distances(model.family, np.vstack([values, own]), together)
    return distances[:-1] >= distances[-1]


def resample(model: LifeModel, lives: Lives, runs: int, size: int, random: np.random.Generator) -> Lives:
    """`runs` groups of `size` parts, taken evenly by age from the settled sample."""
    order = np.lexsort((lives.entry, lives.failed, lives.age))
    rows = order[np.searchsorted(np.cumsum(lives.count[order]), (np.arange(size) + 0.5) * lives.count.sum() / size)]
    age, entry = lives.age[rows], lives.entry[rows]
    limit = np.where(lives.failed[rows], _limits(lives, age, random.exponential(size=(runs, size))), age)
    life = _ages(model, model.cumulative_hazard(entry) + random.exponential(size=(runs, size)))
    last_ok = np.full(life.shape, np.nan)
    if lives.in_interval.any():
        last_ok, life, limit = as_inspected(lives, rows, life, limit, random)
    if step := _grid_step(lives):
        rounded = np.maximum(np.rint(life / step), np.floor(entry / step + 1e-6) + 1) * step
        life = np.where(np.isnan(last_ok), rounded, life)
    ages = np.maximum(np.minimum(life, limit), entry * (1 + 1e-12) + 1e-300).ravel()
    failed, group = (life <= limit * (1 + 1e-9)).ravel(), np.repeat(np.arange(runs), size)
    return Lives.of(ages, failed, entry=np.tile(entry, runs), group=group, size=runs, last_ok=last_ok.ravel()).settled()


def _ages(model: LifeModel, hazard: Floats) -> Floats:
    if model.family != Family.MIXTURE:
        return model.age_at_hazard(hazard)
    # A mixture's inverse is a search, which is made for a table only.
    grid = np.linspace(np.log(hazard.min()), np.log(hazard.max()), 4000)
    return np.exp(np.interp(np.log(hazard), grid, np.log(model.age_at_hazard(np.exp(grid)))))


def _limits(lives: Lives, age: Floats, hazard: Floats) -> Floats:
    steps, which = np.unique(lives.age[~lives.failed], return_inverse=True)
    suspended = np.bincount(which, lives.count[~lives.failed], minlength=len(steps))

    def parts_up_to(ages: Floats, side: str) -> Floats:
        order = np.argsort(ages)
        return np.append(0, np.cumsum(lives.count[order]))[np.searchsorted(ages[order], steps, side)]  # type: ignore[call-overload]

    at_risk = parts_up_to(lives.entry, "left") - parts_up_to(lives.age, "right") + suspended
    passed = np.append(0, np.cumsum(-np.log(np.maximum(1 - suspended / at_risk, 1e-30))))
    return np.append(steps, np.inf)[np.searchsorted(passed[1:], passed[np.searchsorted(steps, age)] + hazard)]


def _grid_step(lives: Lives) -> float:
    exact = lives.failed & ~lives.in_interval
    ages = np.unique(lives.age[exact])
    if len(ages) == lives.total(exact)[0]:
        return 0.0
    step = np.diff(ages, prepend=0).min()
    return float(step) if np.abs(ages / step - np.rint(ages / step)).max() < 1e-6 else 0.0


def _distances(family: Family, values: Floats, samples: Lives) -> Floats:
    ranks = adjusted_ranks(samples)
    fitted = 1 - LifeModels.of_rows(family, values[ranks.group]).reliability(ranks.age[:, None])[:, 0]
    return largest(ranks.group, np.abs(ranks.probability - fitted), samples.size)


def _conditional_weibulls(lives: Lives, random: np.random.Generator) -> Floats:
    """Draws from the confidence distribution behind the bounds of the advice."""
    return weibull_bounds(lives, fit_weibull(lives)).draw(_even_levels(), random.permutation(_even_levels()))


def _exponentials(model: LifeModel, lives: Lives) -> Floats:
    """Exposure over the mean is gamma with r degrees, and up to ½ more as suspensions take over the exposure."""
    watched = lives.age - lives.entry
    exposure = lives.total(watched)[0]
    degrees = exposure / model.values[0] + lives.total(watched * ~lives.failed)[0] / exposure / 2
    return exposure / gammaincinv(degrees, _even_levels())[:, None]


def _even_levels() -> Floats:
    return (np.arange(DRAWS) + 0.5) / DRAWS


def _pivoted(model: LifeModel, values: Floats, shrink: float) -> Floats:
    """For a family of location μ and spread σ, (μ* - μ)/σ* and σ*/σ do not depend on the truth, so they can be turned
    round: exact for complete samples. The 3-parameter Weibull and the mixture have only the refits as they are.
    """
    family, fitted = model.family, model.values
    if family == Family.WEIBULL3:
        return np.maximum(fitted + shrink * (values - fitted), 0)
    centre = unbounded(family, fitted)
    away = shrink * (unbounded(family, values) - centre)
    if family in (Family.MIXTURE, Family.EXPONENTIAL):
        return bounded(family, centre + away if family == Family.MIXTURE else centre - away)
    if family == Family.WEIBULL:
        return np.exp(centre - np.column_stack([away[:, 0], away[:, 1] * np.exp(away[:, 0])]))
    narrower = np.exp(-away[:, 1])
    if family == Family.LOGNORMAL:
        return np.column_stack([np.exp(centre[0] - away[:, 0] * narrower), fitted[1] * narrower])
    return floats(np.column_stack([fitted[0] * (1 - np.expm1(away[:, 0]) * narrower), fitted[1] * narrower]))
