"""Life distributions by maximum likelihood, and the Kaplan-Meier estimate. Ages stay in the sample's own unit."""

from dataclasses import dataclass

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.life_models import Family
from reliability.stats.surpyval_adapter import library
from reliability.stats.surpyval_adapter.guard import Sample


@dataclass(frozen=True)
class KaplanMeier:
    """Reliability just after each age at failure, with Greenwood's bounds on the log-log scale."""

    age: Floats
    reliability: Floats
    lower: Floats
    upper: Floats


def maximum_likelihood(sample: Sample, family: Family) -> Floats:
    """The parameters, in the order of `PARAMETERS`, of the exponential, lognormal, normal or mixture."""
    with library.surpyval() as sp:
        if family == Family.MIXTURE:
            mixture = sp.MixtureModel.fit(**sample.arguments, dist=sp.Weibull, m=2, em="squarem")
            return floats([mixture.w[0], *mixture.params[0][::-1], *mixture.params[1][::-1]])
        distribution = {Family.EXPONENTIAL: sp.Exponential, Family.LOGNORMAL: sp.LogNormal, Family.NORMAL: sp.Normal}
        values = floats(distribution[family].fit(**sample.arguments).params)
        if family == Family.EXPONENTIAL:
            return 1 / values
        return floats([np.exp(values[0]), values[1]]) if family == Family.LOGNORMAL else values


def kaplan_meier(sample: Sample, confidence: float) -> KaplanMeier:
    age = np.unique(sample.lives.age[sample.lives.failed])
    with library.surpyval() as sp:
        estimate = sp.KaplanMeier.fit(**sample.arguments)
        lower, upper = np.reshape(estimate.cb(age, alpha_ci=1 - confidence), (-1, 2)).T
        return KaplanMeier(age * sample.unit, floats(estimate.sf(age)), lower, upper)
