"""One family fitted to one sample: an estimate, or a named reason for none."""

from contextlib import suppress
from enum import StrEnum

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.codes import NoFit, Reason
from reliability.stats.life_models import PARAMETERS, BadParameter, Family, LifeModel
from reliability.stats.life_study.likelihood import climb
from reliability.stats.life_study.location import fit_weibull3
from reliability.stats.life_study.mixture import fit_mixture, in_order
from reliability.stats.life_study.regression import rank_regression
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter import guard
from reliability.stats.surpyval_adapter.distributions import maximum_likelihood
from reliability.stats.weibull import fit_weibull

FAMILIES = tuple(family for family in Family if family != Family.COMPETING)
FEWEST_AGES_FOR_A_LOCATION = 4


class Method(StrEnum):
    LIKELIHOOD = "likelihood"
    REGRESSION = "regression"


def fit(lives: Lives, family: Family, method: Method = Method.LIKELIHOOD) -> LifeModel:
    """Raises NoFit."""
    sample = guard.checked(lives, needs_spread=family != Family.EXPONENTIAL)
    if not (sample.lives.sound_until > sample.lives.entry).any():
        raise NoFit(Reason.FAILURES_IN_ONE_INTERVAL)
    lives, ages = sample.lives, len(np.unique(sample.lives.age[sample.lives.failed]))
    if method == Method.REGRESSION and lives.in_interval.any():
        raise NoFit(Reason.RANKS_NEED_EXACT_AGES)
    if family == Family.WEIBULL3 and ages < FEWEST_AGES_FOR_A_LOCATION:
        raise NoFit(Reason.TOO_FEW_FOR_MODEL)
    if method == Method.REGRESSION:
        if family == Family.MIXTURE:
            raise NoFit(Reason.NO_RANK_REGRESSION)
        if ages < len(PARAMETERS[family]):
            raise NoFit(Reason.TOO_FEW_FOR_MODEL)
        values = rank_regression(family, lives)[0]
    elif family == Family.MIXTURE:
        values = fit_mixture(sample)
    elif family in (Family.WEIBULL, Family.WEIBULL3):
        values = (fit_weibull3(lives) if family == Family.WEIBULL3 else _weibull(lives))[0]
    else:
        values = _confirmed(sample, family)
    if family == Family.WEIBULL3 and not values[2] > 0:
        raise NoFit(Reason.LOCATION_AT_ZERO if values[2] == 0 else Reason.LOCATION_AT_FIRST_FAILURE)
    try:
        return LifeModel.of(family, **dict(zip(PARAMETERS[family], values, strict=True))).rescaled(sample.unit)
    except BadParameter as error:
        raise NoFit(Reason.NO_FINITE_ESTIMATE) from error


def refit(model: LifeModel, samples: Lives, method: Method) -> Floats:
    """The parameters of each of many samples of one size, drawn from `model`. Ages are near 1."""
    family = model.family
    if method == Method.REGRESSION:
        return rank_regression(family, samples, steps=6)
    if family in (Family.WEIBULL, Family.WEIBULL3):
        return fit_weibull3(samples, steps=4) if family == Family.WEIBULL3 else _weibull(samples)
    values, _ = climb(family, np.tile(model.values, (samples.size, 1)), samples, rounds=25)
    values[samples.total(samples.failed) == 0] = np.nan
    return in_order(values) if family == Family.MIXTURE else values


def _weibull(lives: Lives) -> Floats:
    found = fit_weibull(lives)
    return np.column_stack([found.shape, found.scale])


def _confirmed(sample: guard.Sample, family: Family) -> Floats:
    """surpyval answers even where the likelihood has no maximum; climbing on from its answer shows that."""
    start = np.ones(len(PARAMETERS[family]))
    with suppress(NoFit):
        start = maximum_likelihood(sample, family)
    values, _ = climb(family, floats([start]), sample.lives, rounds=500)
    return start if np.allclose(values[0], start, rtol=1e-4) else values[0]
