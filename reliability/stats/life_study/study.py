"""Every family fitted to one sample, ranked, each with the figures and curves that its page shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.integrate import cumulative_trapezoid

from common.ragged import Floats, floats
from reliability.stats.codes import NoFit
from reliability.stats.cost_curve import CostCurve
from reliability.stats.life_models import PARAMETERS, Family, LifeModel, LifeModels
from reliability.stats.life_study.bootstrap import bootstrap
from reliability.stats.life_study.fitting import FAMILIES, Method, fit
from reliability.stats.life_study.likelihood import log_likelihood
from reliability.stats.lives import Lives
from reliability.stats.surpyval_adapter import guard
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds

B_LIVES = (0.01, 0.05, 0.1, 0.5)
# The shares failed at which a one-sided lower bound of age is kept, for reliability targets.
TARGET_SHARES = np.concatenate(
    [np.outer(np.logspace(-5, -2, 4), [1, 2, 3, 5, 7]).ravel(), np.arange(2, 20) / 20, [0.99]]
)
POINTS = 80


@dataclass(frozen=True)
class Bounded:
    """Two-sided bounds; NaN where there are too few failures for any."""

    value: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Question:
    """What is asked of each model: its cost curve, and the chance of lasting `further` from each of `present_ages`."""

    confidence: float = 0.9
    preventive_cost: float = 1.0
    failure_cost: float = 5.0
    present_ages: Sequence[float] = ()
    further: float = 0.0


@dataclass(frozen=True)
class Fitted:
    """`score` is the Bayesian information criterion with the failures as sample size, and at least Akaike's price."""

    model: LifeModel
    log_likelihood: float
    score: float
    distance: float
    p_value: float
    runs: int
    parameters: dict[str, Bounded]
    b_lives: Bounded
    mean: Bounded
    conditional: Bounded
    safe_ages: Floats
    ages: Floats
    curves: dict[str, Bounded]
    plot_ages: Floats
    plot_reliability: Bounded
    optimum: dict[str, float]


def study(
    lives: Lives, question: Question, method: Method = Method.LIKELIHOOD, families: Sequence[Family] = FAMILIES
) -> tuple[list[Fitted], dict[Family, str]]:
    """The fits, best first, and the reason for each family that has none."""
    fits, reasons = [], {}
    for family in families:
        try:
            fits.append(_describe(fit(lives, family, method), lives, question, method))
        except NoFit as refusal:
            reasons[family] = refusal.reason
    return sorted(fits, key=lambda each: each.score), reasons


def _describe(model: LifeModel, lives: Lives, question: Question, method: Method) -> Fitted:
    sample = guard.checked(lives, needs_spread=False)
    unit, lives, family = sample.unit, lives.settled(), model.family
    resampled = bootstrap(model.rescaled(1 / unit), sample.lives, method)
    plausible = resampled.plausible and resampled.plausible.rescaled(unit)
    tail = (1 - question.confidence) / 2

    def bounded(figure: Callable[[LifeModels], Any], levels: tuple[float, float] = (tail, 1 - tail)) -> Bounded:
        with np.errstate(all="ignore"):
            value = floats(figure(LifeModels.of_rows(family, model.values)))[0]
            if plausible is None or not value.size:
                return Bounded(value, value * np.nan, value * np.nan)
            return Bounded(value, *np.quantile(np.nan_to_num(figure(plausible)), levels, axis=0, method="weibull"))

    def parameter(name: str) -> Bounded:
        return bounded(lambda models: models.parameters[name])

    parameters = {name: parameter(name) for name in PARAMETERS[family]}
    b_lives = bounded(lambda models: models.quantile(B_LIVES))
    safe_ages = bounded(lambda models: models.quantile(TARGET_SHARES), (2 * tail, 0.5)).lower
    if plausible and family == Family.WEIBULL and method == Method.LIKELIHOOD:
        # These need no draws, and so agree to the last digit with the component's own page.
        exact = weibull_bounds(lives, fit_weibull(lives))
        for name, bound in (("shape", exact.shape), ("scale", exact.scale)):
            parameters[name] = replace(parameters[name], lower=bound(tail), upper=bound(1 - tail))
        b_lives = Bounded(b_lives.value, *(exact.age_at_reliability(1 - floats(B_LIVES), p) for p in (tail, 1 - tail)))
        safe_ages = exact.age_at_reliability(1 - TARGET_SHARES, 2 * tail)

    best = CostCurve.of([model.reliability], question.preventive_cost, [question.failure_cost]).optimum()
    reach = np.nanmax([1.15 * lives.age.max(), min(1.5 * best.interval[0], 3 * lives.age.max())])
    ages = np.linspace(0, reach, POINTS + 1)[1:]
    plot_ages = np.geomspace(lives.age[lives.failed].min() / 1.5, lives.age.max() * 1.3, POINTS)
    height = log_likelihood(model, lives)
    price = max(np.log(lives.total(lives.failed)[0]), 2.0) * len(parameters)
    return Fitted(
        model=model,
        log_likelihood=height,
        score=price - 2 * height,
        distance=resampled.distance,
        p_value=resampled.p_value,
        runs=resampled.runs,
        parameters=parameters,
        b_lives=b_lives,
        mean=bounded(lambda models: models.means()),
        conditional=bounded(lambda models: models.conditional_reliability(question.present_ages, question.further)),
        safe_ages=safe_ages,
        ages=ages,
        curves={
            "reliability": bounded(lambda models: models.reliability(ages)),
            "density": bounded(lambda models: models.density(ages)),
            "hazard": bounded(lambda models: models.hazard(ages)),
            "cost": bounded(lambda models: _cost_rates(models, reach, question)),
        },
        plot_ages=plot_ages,
        plot_reliability=bounded(lambda models: models.reliability(plot_ages)),
        optimum={name: float(value[0]) for name, value in vars(best).items()},
    )


def _cost_rates(models: LifeModels, reach: float, question: Question, finer: int = 4) -> Floats:
    ages = np.linspace(0, reach, finer * POINTS + 1)
    alive = models.reliability(ages)
    cost = question.preventive_cost * alive + question.failure_cost * (1 - alive)
    return (cost[:, 1:] / cumulative_trapezoid(alive, ages))[:, finer - 1 :: finer]
