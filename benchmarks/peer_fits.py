"""The peers' half of fits.py, run in their own environment: samples from a file, answers and CPU times as JSON."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import lifelines
import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from reliability.Repairable_systems import ROCOF
from relife.lifetime_models import Weibull
from surpyval.recurrent import CrowAMSAA
from surpyval.recurrent.tests import laplace

Answer = tuple[float, float]
QUIET = {"print_results": False}


def relife_weibull(age: Any, failed: Any, entry: Any) -> Answer:
    shape, rate = Weibull().fit(age, event=failed, entry=entry if entry.any() else None).get_params()
    return shape, 1 / rate


def surpyval_weibull(age: Any, failed: Any, entry: Any) -> Answer:
    scale, shape = surpyval.Weibull.fit(age, (~failed).astype(int), tl=entry if entry.any() else None).params
    return shape, scale


def lifelines_weibull(age: Any, failed: Any, entry: Any) -> Answer:
    fit = lifelines.WeibullFitter().fit(age, failed, entry=entry if entry.any() else None)
    return fit.rho_, fit.lambda_


def reliability_weibull(age: Any, failed: Any, entry: Any) -> Answer:
    fit = Fit_Weibull_2P(age[failed], age[~failed], show_probability_plot=False, **QUIET)
    return fit.beta, fit.alpha


def surpyval_trend(times: Any, end: float) -> Answer:
    ended = np.append(np.zeros(len(times), int), 1)
    return laplace(times, T=end).statistic, CrowAMSAA.fit(np.append(times, end), c=ended).params[1]


def reliability_trend(times: Any, end: float) -> Answer:
    """It fits the power law only where the trend is significant."""
    test = ROCOF(failure_times=times, test_end=end, show_plot=False, **QUIET)
    return test.U, np.nan if test.trend == "constant" else test.Beta_hat


def timed(fit: Callable[..., Answer], samples: list[tuple[Any, ...]]) -> dict[str, Any]:
    fit(*samples[0])
    start = time.process_time()
    answers = [fit(*sample) for sample in samples]
    return {"seconds": (time.process_time() - start) / len(samples), "answers": np.array(answers, float).tolist()}


def main(path: str, count: int) -> None:
    warnings.simplefilter("ignore")
    data, found = dict(np.load(path)), {}
    # `reliability` cannot fit truncated lives.
    weibulls = [relife_weibull, surpyval_weibull, lifelines_weibull]
    for case, fits in (("censored", [*weibulls, reliability_weibull]), ("truncated", weibulls)):
        rows = (data[f"{case}_group"] == group for group in range(count))
        samples = [tuple(data[f"{case}_{name}"][own] for name in ("age", "failed", "entry")) for own in rows]
        found[case] = {fit.__name__.partition("_")[0]: timed(fit, samples) for fit in fits}
    samples = [(data["trend_time"][data["trend_group"] == n], float(data["trend_end"][n])) for n in range(count)]
    found["trend"] = {
        fit.__name__.partition("_")[0]: timed(fit, samples) for fit in (surpyval_trend, reliability_trend)
    }
    print(json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
