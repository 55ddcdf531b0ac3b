from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Floats, floats
from reliability.stats.codes import Advice, Codes, Reason, Trend, first_that_holds
from reliability.stats.crow_amsaa import CrowAmsaa, crow_amsaa, overhaul_interval
from reliability.stats.laplace import Laplace


@dataclass(frozen=True)
class UnitAdvice:
    """`cost_rate` is the cost per unit of exposure under the overhaul interval; `present_cost_rate` is today's."""

    advice: Codes
    reason: Codes
    interval: Floats
    cost_rate: Floats
    present_cost_rate: Floats


def advise_units(
    exposure: ArrayLike,
    test: Laplace,
    growth: CrowAmsaa | None,
    alpha: float = 0.05,
    overhaul_cost: ArrayLike = np.nan,
    failure_cost: ArrayLike = np.nan,
) -> UnitAdvice:
    """An overhaul by age pays only where the rate rises, and has an interval only where both costs are known."""
    growth = growth or crow_amsaa([], [], exposure)
    trend = test.trend(alpha)
    rising = trend == Trend.INCREASING
    interval = np.where(rising, overhaul_interval(growth.shape, growth.scale, overhaul_cost, failure_cost), np.nan)
    pays = interval > 0
    unknown = trend == Trend.TOO_FEW_DATA
    advice = first_that_holds(
        [(unknown, Advice.TOO_FEW_DATA), (pays, Advice.OVERHAUL), (rising, Advice.INVESTIGATE)], Advice.KEEP
    )
    reason = first_that_holds(
        [
            (~(floats(exposure) > 0), Reason.NO_EXPOSURE),
            (test.failures == 0, Reason.NO_FAILURES),
            (unknown, Reason.TOO_FEW_FAILURES),
            (pays, Reason.OVERHAUL_PAYS),
            (rising, Reason.INCREASING_RATE),
            (trend == Trend.DECREASING, Reason.DECREASING_RATE),
        ],
        Reason.CONSTANT_RATE,
    )
    shape = np.where(pays, growth.shape, np.nan)
    cost_rate = floats(overhaul_cost) * shape / ((shape - 1) * interval)
    return UnitAdvice(advice, reason, interval, cost_rate, floats(failure_cost) / growth.current_mtbf)
