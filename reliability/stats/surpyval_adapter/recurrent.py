"""The mean cumulative function, and the comparison of the failure rate before and after a change."""

from dataclasses import dataclass

import numpy as np

from common.ragged import Floats, floats
from reliability.stats.recurrence import Recurrences
from reliability.stats.surpyval_adapter.library import surpyval

# surpyval watches a unit from just after 0.
_AT_START = 1e-12


@dataclass(frozen=True)
class MeanCumulative:
    time: Floats
    mean: Floats
    lower: Floats
    upper: Floats


def mean_cumulative(events: Recurrences, confidence: float) -> MeanCumulative:
    """Nelson's estimate with Lawless and Nadeau's robust bounds, taken on the log scale.

    They come from the differences between units, so there are none where fewer than two are still watched.
    """
    if not len(events.time):
        return MeanCumulative(*[np.empty(0)] * 4)
    longest, size = events.exposure.max(), len(events.exposure)
    time = _scaled(events, longest)
    at, first = np.unique(time, return_index=True)
    with surpyval("recurrent") as library:
        model = library.NonParametricCounting.fit(
            np.append(time, events.exposure / longest),
            i=np.append(events.unit, np.arange(size)),
            c=np.append(np.zeros(len(time), dtype=int), np.ones(size, dtype=int)),
        )
        bounds = np.array(model.mcf_cb(at, alpha_ci=1 - confidence), dtype=float).reshape(-1, 2)
    bounds[size - np.searchsorted(np.sort(events.exposure / longest), at) < 2] = np.nan
    return MeanCumulative(events.time[first], floats(model.mcf(at)), bounds[:, 0], bounds[:, 1])


@dataclass(frozen=True)
class RateChange:
    """`ratio` is the rate after over the rate before. `trend_p` tests for a trend within the two periods."""

    units: int
    failures_before: int
    failures_after: int
    exposure_before: float
    exposure_after: float
    ratio: float
    lower: float
    upper: float
    p: float
    trend_p: float
    # Whether a halving of the rate would have shown, four times in five.
    powerful: bool


def before_and_after(events: Recurrences, change: Floats, alpha: float, *, with_trend: bool = False) -> RateChange:
    """`change` is each unit's exposure at its change, or NaN. Each unit is compared with itself.

    At steady rates the failures after are binomial given their total, which gives an exact test and bounds.
    `with_trend` lets a power law run through both periods, and tests by likelihood ratio.
    """
    longest = events.exposure.max()
    with surpyval("recurrent") as library:
        found = library.intervention_test(
            _scaled(events, longest),
            events.unit,
            dict(enumerate(events.exposure / longest)),
            intervention=dict(enumerate(np.nan_to_num(change / longest, nan=np.inf))),
            model="power-law" if with_trend else "hpp",
            alpha_ci=alpha,
        )
    return RateChange(
        int(found.n_systems_compared),
        int(found.events_before),
        int(found.events_after),
        float(found.exposure_before * longest),
        float(found.exposure_after * longest),
        float(found.ratio),
        float(found.ratio_cb[0]),
        float(found.ratio_cb[1]),
        float(found.p_value),
        float(found.trend_p_value),
        bool(found.power >= found.power_required),
    )


def _scaled(events: Recurrences, longest: float) -> Floats:
    return np.maximum(events.time, _AT_START * events.exposure[events.unit]) / longest
