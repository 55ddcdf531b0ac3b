"""From a sample of lives and its costs to what a planner should do with the part."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, bools, floats, ints, ratio, take, total
from reliability.stats.codes import Advice, Codes, Reason, first_that_holds
from reliability.stats.cost_curve import CostCurve
from reliability.stats.cost_optimum import Optimum, cost_rate, weibull_optimum
from reliability.stats.life_models import Family, LifeModel
from reliability.stats.weibull import WeibullFit
from reliability.stats.weibull_bounds import WeibullBounds

MIN_FAILURES = 5
WEAR_OUT_LEVEL = 0.05
MIN_SAVING = 0.02


@dataclass(frozen=True)
class Modes:
    """Row `mode[i]` is one of all the modes of row `part[i]`; they are `priced` where they have costs of their own."""

    part: Ints
    mode: Ints
    priced: Bools


@dataclass(frozen=True)
class Adopted:
    """A model taken as given. `safe_ages` pair a share failed with the lower bound of the age that reaches it."""

    model: LifeModel
    safe_ages: Sequence[Sequence[float]] = ()

    def safe_age(self, target: float) -> float:
        age = self.model.quantile(1 - target)[0]
        if not self.safe_ages:
            return float(age)
        shares, bounds = floats(self.safe_ages).T
        return float(age * np.interp(np.log(1 - target), np.log(shares), bounds / self.model.quantile(shares)))


@dataclass(frozen=True)
class Basis:
    """A model with its costs: one of failure, or one for each of its competing modes."""

    model: LifeModel
    preventive_cost: float
    failure_costs: tuple[float, ...]

    @cached_property
    def curve(self) -> CostCurve:
        modes = self.model.modes or [self.model]
        return CostCurve.of([mode.reliability for mode in modes], self.preventive_cost, self.failure_costs)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any], preventive_cost: float) -> Self:
        return cls(LifeModel.from_json(stored), preventive_cost, tuple(stored["failure_costs"]))

    def as_json(self) -> dict[str, Any]:
        return {**self.model.as_json(), "failure_costs": list(self.failure_costs)}


@dataclass(frozen=True)
class ComponentAdvice:
    """`interval` and `cost_rate` are known only for `replace`; `present_cost_rate` is that of the present plan."""

    advice: Codes
    reason: Codes
    interval: Floats
    cost_rate: Floats
    present_cost_rate: Floats
    wear_out_p: Floats
    target_interval: Floats
    optimum: Optimum
    # By row, where the advice does not come from the row's own Weibull.
    bases: dict[int, Basis]
    # Rows, and an age for each -> the cost rates of changing parts at those ages.
    rate_at: Callable[[Ints, Floats], Floats]

    @property
    def saving(self) -> Floats:
        """As a share of the cost of running to failure."""
        return 1 - ratio(self.cost_rate, self.optimum.run_to_failure_rate)


def advise_components(
    fit: WeibullFit,
    bounds: WeibullBounds,
    preventive_cost: ArrayLike,
    failure_cost: ArrayLike,
    *,
    unexplained_trend: ArrayLike = False,
    inspectable: ArrayLike = False,
    target: ArrayLike = np.nan,
    confidence: float = 0.9,
    present_interval: ArrayLike = np.inf,
    modes: Modes | None = None,
    adopted: Mapping[int, Adopted] | None = None,
    exposure: ArrayLike = np.nan,
) -> ComponentAdvice:
    """`replace` needs wear-out to be shown, and then a saving of 2% or a reliability target; the shorter age wins.

    An `adopted` model needs no failures, and no test. Beside an adopted mode, rare ones need the lives' `exposure`.
    """
    size, adopted = len(fit.shape), adopted or {}
    modes = modes or Modes(ints([]), ints([]), bools([]))
    preventive, failure = floats(preventive_cost, size), floats(failure_cost, size)
    present, target = floats(present_interval, size), floats(target, size)
    fitted = fit.found & (fit.failures >= MIN_FAILURES)
    shape = np.where(fitted, fit.shape, np.nan)
    bases = _bases(fit, modes, adopted, preventive, failure, floats(exposure, size))

    wear_out_p = _any_mode_wears_out(bounds.wear_out_p, fit, take(modes, modes.priced))
    given, rising = np.zeros(size, dtype=bool), fitted & (wear_out_p < WEAR_OUT_LEVEL)
    for row, each in adopted.items():
        given[row], rising[row] = True, each.model.wears_out
    lifted = take(modes, given[modes.mode] & ~given[modes.part])
    given[lifted.part] = True
    rising[lifted.part[rising[lifted.mode]]] = True

    target_interval = np.full(size, np.nan)
    aimed = (target > 0) & (target < 1)
    target_interval[aimed & fitted] = take(bounds, aimed & fitted).age_at_reliability(
        target[aimed & fitted], 1 - confidence
    )
    for row in bases.keys() & np.flatnonzero(aimed & given).tolist():
        target_interval[row] = adopted.get(row, Adopted(bases[row].model)).safe_age(target[row])
    # Only a change of the whole part can meet a target set for one of its modes.
    binding = take(modes, (aimed & rising)[modes.mode])
    np.fmin.at(target_interval, binding.part, target_interval[binding.mode])
    rising[binding.part] = True

    optimum, dearer = weibull_optimum(shape, fit.scale, preventive, failure), failure > preventive
    for row, basis in bases.items():
        for name, value in vars(basis.curve.optimum()).items():
            getattr(optimum, name)[row] = value[0]
        dearer[row] = max(basis.failure_costs) > preventive[row]

    def rate_at(rows: Ints, ages: Floats) -> Floats:
        rates = cost_rate(ages, shape[rows], fit.scale[rows], preventive[rows], failure[rows])
        for row, basis in bases.items():
            rates[rows == row] = basis.curve.rate(ages[rows == row])
        return rates

    target_rate, present_rate = (rate_at(np.arange(size), ages) for ages in (target_interval, present))
    enough, doubted = fitted | given, bools(unexplained_trend, size) & ~given
    wears_out = enough & ~doubted & rising
    pays = wears_out & (optimum.saving >= MIN_SAVING)
    by_target = wears_out & (target_interval > 0) & ~(pays & (optimum.interval <= target_interval))
    inspect = bools(inspectable, size)
    advice = first_that_holds(
        [
            (~enough, Advice.TOO_FEW_DATA),
            (doubted, Advice.INVESTIGATE),
            (pays | by_target, Advice.REPLACE),
            (inspect, Advice.INSPECT),
        ],
        Advice.RUN_TO_FAILURE,
    )
    reason = first_that_holds(
        [
            (~fit.found & ~given, fit.reason),
            (~enough, Reason.TOO_FEW_FAILED_LIVES),
            (doubted, Reason.UNEXPLAINED_TREND),
            (by_target, Reason.RELIABILITY_TARGET),
            (pays & given, Reason.ADOPTED_OPTIMUM),
            (pays, Reason.COST_OPTIMUM),
            (inspect, Reason.FOUND_BY_INSPECTION),
            (given & ~wears_out, Reason.ADOPTED_NO_WEAR_OUT),
            (~given & (wear_out_p > 1 - WEAR_OUT_LEVEL), Reason.EARLY_FAILURES),
            (~wears_out, Reason.NO_WEAR_OUT),
            (~dearer, Reason.FAILURE_NOT_DEARER),
            (~(preventive > 0), Reason.NO_PREVENTIVE_COST),
        ],
        Reason.SAVING_TOO_SMALL,
    )
    chosen: list[Bools] = [by_target, pays]
    interval = np.select(chosen, [target_interval, optimum.interval], np.nan)
    rate = np.select(chosen, [target_rate, optimum.cost_rate], np.nan)
    return ComponentAdvice(
        advice, reason, interval, rate, present_rate, wear_out_p, target_interval, optimum, bases, rate_at
    )


def _mode_models(
    fit: WeibullFit, part: int, modes: Ints, adopted: Mapping[int, Adopted], exposure: float
) -> list[tuple[int, LifeModel]]:
    """A change by age renews every mode. One too rare for a fit of its own takes its share of the all-modes hazard,
    or a constant rate where that has too few failures as well.
    """
    enough = fit.found & (fit.failures >= MIN_FAILURES)
    found = []
    for mode in modes.tolist():
        if mode in adopted:
            found.append((mode, adopted[mode].model))
        elif enough[mode]:
            found.append((mode, LifeModel.weibull(fit.shape[mode], fit.scale[mode])))
        elif fit.failures[mode] and enough[part]:
            longer = np.exp(min(np.log(fit.failures[part] / fit.failures[mode]) / fit.shape[part], 300))
            found.append((mode, LifeModel.weibull(fit.shape[part], fit.scale[part] * longer)))
        elif fit.failures[mode]:
            found.append((mode, LifeModel.of(Family.EXPONENTIAL, mean=exposure / fit.failures[mode])))
    return found


def _bases(
    fit: WeibullFit, modes: Modes, adopted: Mapping[int, Adopted], preventive: Floats, failure: Floats, exposure: Floats
) -> dict[int, Basis]:
    """For the rows whose advice does not come from their own Weibull."""
    enough = fit.found & (fit.failures >= MIN_FAILURES)
    weighed = (modes.priced & enough[modes.part]) | np.isin(modes.mode, list(adopted))
    bases = {}
    for part in np.unique(modes.part[weighed]).tolist():
        rows, models = zip(
            *_mode_models(fit, part, modes.mode[modes.part == part], adopted, exposure[part]), strict=True
        )
        costs = failure[list(rows)] if modes.priced[modes.part == part].any() else [failure[part]] * len(rows)
        bases[part] = Basis(LifeModel.competing(models), preventive[part], tuple(map(float, costs)))
    bases |= {row: Basis(each.model, preventive[row], (float(failure[row]),)) for row, each in adopted.items()}
    return {row: basis for row, basis in bases.items() if basis.preventive_cost > 0}


def _any_mode_wears_out(p_value: Floats, fit: WeibullFit, modes: Modes) -> Floats:
    """Early failures of one mode can hide another's wear-out, so each is tested too, with Bonferroni's correction."""
    tested = fit.found[modes.mode] & (fit.failures[modes.mode] >= MIN_FAILURES)
    lowest = p_value.copy()
    np.fmin.at(lowest, modes.part[tested], p_value[modes.mode[tested]])
    return np.minimum(lowest * (1 + total(modes.part, tested, len(p_value))), 1)
