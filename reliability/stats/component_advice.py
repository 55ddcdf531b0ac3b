"""From a sample of lives and its costs to what a planner should do with the part."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, bools, floats, ratio, take, total
from reliability.stats.codes import Advice, Codes, Reason, first_that_holds
from reliability.stats.cost_curve import CostCurve, weibull_mixture
from reliability.stats.cost_optimum import Optimum, cost_rate, weibull_optimum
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

    @property
    def saving(self) -> Floats:
        """As a share of the cost of running to failure."""
        return 1 - ratio(self.cost_rate, self.optimum.run_to_failure_rate)

    @property
    def saving_on_plan(self) -> Floats:
        return 1 - ratio(self.cost_rate, self.present_cost_rate)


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
) -> ComponentAdvice:
    """`replace` needs wear-out to be shown, and then a saving of 2% or a reliability target; the shorter age wins."""
    size = len(fit.shape)
    preventive, failure = floats(preventive_cost, size), floats(failure_cost, size)
    present, target = floats(present_interval, size), floats(target, size)
    enough = fit.found & (fit.failures >= MIN_FAILURES)
    shape = np.where(enough, fit.shape, np.nan)
    wear_out_p = bounds.wear_out_p

    target_interval = np.full(size, np.nan)
    aimed = enough & (target > 0) & (target < 1)
    target_interval[aimed] = take(bounds, aimed).age_at_reliability(target[aimed], 1 - confidence)
    mode_at_risk = np.zeros(size, dtype=bool)
    if modes is not None:
        # Only a change of the whole part can meet a target set for one of its modes.
        binding = take(modes, (aimed & (wear_out_p < WEAR_OUT_LEVEL))[modes.mode])
        np.fmin.at(target_interval, binding.part, target_interval[binding.mode])
        mode_at_risk[binding.part] = True
    optimum = weibull_optimum(shape, fit.scale, preventive, failure)
    target_rate, present_rate = (
        cost_rate(x, shape, fit.scale, preventive, failure) for x in (target_interval, present)
    )
    dearer = failure > preventive

    if modes is not None:
        modes = take(modes, modes.priced)
        wear_out_p = _any_mode_wears_out(wear_out_p, fit, modes)
        for part in np.unique(modes.part[(enough & (preventive > 0))[modes.part]]):
            own = modes.mode[modes.part == part]
            curve = competing_modes(fit, int(part), own, float(preventive[part]), failure[own])
            for name, value in vars(curve.optimum()).items():
                getattr(optimum, name)[part] = value[0]
            target_rate[part], present_rate[part] = curve.rate([target_interval[part], present[part]])
            dearer[part] = (failure[own] > preventive[part]).any()

    doubted = bools(unexplained_trend, size)
    wears_out = enough & ~doubted & ((wear_out_p < WEAR_OUT_LEVEL) | mode_at_risk)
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
            (~fit.found, fit.reason),
            (~enough, Reason.TOO_FEW_FAILED_LIVES),
            (doubted, Reason.UNEXPLAINED_TREND),
            (by_target, Reason.RELIABILITY_TARGET),
            (pays, Reason.COST_OPTIMUM),
            (inspect, Reason.FOUND_BY_INSPECTION),
            (wear_out_p > 1 - WEAR_OUT_LEVEL, Reason.EARLY_FAILURES),
            (~wears_out, Reason.NO_WEAR_OUT),
            (~dearer, Reason.FAILURE_NOT_DEARER),
            (~(preventive > 0), Reason.NO_PREVENTIVE_COST),
        ],
        Reason.SAVING_TOO_SMALL,
    )
    chosen: list[Bools] = [by_target, pays]
    interval = np.select(chosen, [target_interval, optimum.interval], np.nan)
    rate = np.select(chosen, [target_rate, optimum.cost_rate], np.nan)
    return ComponentAdvice(advice, reason, interval, rate, present_rate, wear_out_p, target_interval, optimum)


def competing_modes(
    fit: WeibullFit, part: int, modes: Ints, preventive_cost: float, failure_costs: Floats
) -> CostCurve:
    """A change by age renews every mode. One too rare for a fit of its own takes its share of the all-modes hazard."""
    own = fit.found[modes] & (fit.failures[modes] >= MIN_FAILURES)
    share = np.maximum(fit.failures[modes] / fit.failures[part], 1e-12)
    shapes = np.where(own, fit.shape[modes], fit.shape[part])
    scales = np.where(own, fit.scale[modes], fit.scale[part] * share ** (-1 / fit.shape[part]))
    curves = [weibull_mixture(1.0, shape, scale) for shape, scale in zip(shapes, scales, strict=True)]
    return CostCurve.of(curves, preventive_cost, list(failure_costs))


def _any_mode_wears_out(p_value: Floats, fit: WeibullFit, modes: Modes) -> Floats:
    """Early failures of one mode can hide another's wear-out, so each is tested too, with Bonferroni's correction."""
    tested = fit.found[modes.mode] & (fit.failures[modes.mode] >= MIN_FAILURES)
    lowest = p_value.copy()
    np.fmin.at(lowest, modes.part[tested], p_value[modes.mode[tested]])
    return np.minimum(lowest * (1 + total(modes.part, tested, len(p_value))), 1)
