"""Whether the advice's model would have been right: fitted on the earlier years, and set against the last one."""

from dataclasses import replace

import numpy as np
from scipy.stats import nbinom

from reliability.analysis.cases import Case
from reliability.history.plans import HOURS_A_YEAR
from reliability.stats.component_advice import MIN_FAILURES
from reliability.stats.lattice.posterior import Posterior
from reliability.stats.lattice.prior import Prior


def backtest(case: Case, confidence: float) -> dict[str, float]:
    """The fields of a result. None is known without two years of records and 5 failures before the last.

    The forecast is of the parts as they really ran in that year, so a plan that began or changed does not upset it.
    The prior is the starting one, since the learnt one has seen the last year.
    """
    lives = case.lives
    if not case.can_be_fitted or not len(lives.length):
        return {}
    if (since := lives.ended_at.max() - HOURS_A_YEAR) - lives.started_at.min() < HOURS_A_YEAR:
        return {}
    # A failure found after the cut may have come before it, so it is put half way since it was last seen sound.
    middle = np.where(np.isnan(lives.last_ok), 1, (1 + lives.last_ok / lives.length) / 2)
    ended_at = lives.started_at + (lives.ended_at - lives.started_at) * middle
    at_middle = replace(lives, length=lives.length * middle, ended_at=ended_at, last_ok=lives.last_ok * np.nan)
    earlier = replace(case, imported=None).by_group(
        lives.cut(np.where(ended_at <= since, np.inf, lives.length_at(since)))
    )
    last = at_middle.where(lives.known).since(since)
    if sum(each.failures for each in earlier) < MIN_FAILURES or not len(last.length):
        return {}
    groups = (case.of_group(group, last) for group in range(len(earlier)))
    draws = Posterior(earlier).draws(Prior.starting())
    expected = np.sum(
        [own.expected_failures(each.entry, each.age) for own, each in zip(draws, groups, strict=True)], axis=0
    )
    # Poisson counts about an uncertain mean are close to negative binomial.
    mean, variance, tail = max(expected.mean(), 1e-9), expected.var(), (1 - confidence) / 2
    size = min(mean**2 / max(variance, 1e-12), 1e6)
    low, high = nbinom.ppf([tail, 1 - tail], size, size / (size + mean))
    actual = last.failed.sum() + len(np.unique(last.unplaced[last.shared]))
    return {"actual_failures": actual, "forecast_failures": mean, "forecast_low": low, "forecast_high": high}
