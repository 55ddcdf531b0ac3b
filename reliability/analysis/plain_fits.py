"""The plain Weibull fit and the trend of each component type's lives as logged, for all its modes and for each."""

from dataclasses import replace

import numpy as np

from common.ragged import Floats, Ints, chunks, concatenate, floats, pick, take
from reliability.analysis.cases import Cases
from reliability.analysis.pooling import Pool
from reliability.history.populations import ALL_MODES, Populations
from reliability.notes import Note
from reliability.stats.component_advice import Adopted, ComponentAdvice, Modes, advise_components
from reliability.stats.hazard_drift import drift_p_value
from reliability.stats.laplace import two_sided_p
from reliability.stats.life_models import LifeModel
from reliability.stats.lives import Lives
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.trend_simulation import trend_p_value
from reliability.stats.weibull import WeibullFit, fit_weibull
from reliability.stats.weibull_bounds import WeibullBounds, weibull_bounds

LIVES_PER_BATCH = 100_000
# From this many failures the test of drift is accurate by itself, and a simulation would be slow.
MANY_FAILURES = 1000


def fit_all(logged: Populations, extra: Pool, alpha: float) -> tuple[WeibullFit, WeibullBounds, Floats, Floats]:
    """Trend needs dates, so it is tested on the logged lives alone, against their own fit."""
    parts = [_fit(logged, rows, alpha) for rows in chunks(floats(logged.sample_sizes), LIVES_PER_BATCH)]
    own = extra.populations.samples["logged"].to_numpy()
    z, trend_p = (pick(np.concatenate([[], *(part[index] for part in parts)]), own) for index in (2, 3))
    fits, bounds, source = [part[0] for part in parts], [part[1] for part in parts], own.copy()
    if extra.lives:
        numbered = [replace(lives, group=lives.group + group) for group, lives in enumerate(extra.lives.values())]
        pooled = Lives.joined(numbered, len(numbered))
        fits.append(fit_weibull(pooled))
        bounds.append(weibull_bounds(pooled, fits[-1]))
        source[list(extra.lives)] = len(logged.samples) + np.arange(len(numbered))
    unused = [key for key, notes in extra.notes.items() if any(note["code"] == Note.IMPORTED_ONLY for note in notes)]
    trend_p[extra.populations.samples["population"].isin(unused)] = np.nan
    return take(concatenate(fits), source), take(concatenate(bounds), source), z, trend_p


def _fit(populations: Populations, rows: Ints, alpha: float) -> tuple[WeibullFit, WeibullBounds, Floats, Floats]:
    lives, removals, windows, began = populations.draw(rows)
    fit = fit_weibull(lives)
    on_test = TimeOnTest.of_windows(windows.group, windows.start, windows.end, len(rows))
    z = on_test.laplace(lives.group[lives.failed], (began + (lives.age - lives.entry))[lives.failed]).z
    # The simulation spreads removals over the whole window, but a plan that began within it lowers the rate by itself.
    drift_p = np.full(len(rows), np.nan)
    # Only a whole part's trend bears on the advice.
    tested = np.where(populations.samples["number"].to_numpy()[rows] == ALL_MODES, z, np.nan)
    is_large = fit.failures >= MANY_FAILURES
    if (asked := (two_sided_p(tested) < alpha) & ((removals.total(removals.failed) > 0) | is_large)).any():
        drift_p[asked] = drift_p_value(lives.of_groups(asked).midway(), began[asked[lives.group]], take(fit, asked))
    simulated_p = trend_p_value(np.where((drift_p >= alpha) | is_large, np.nan, tested), fit, windows, removals, alpha)
    return fit, weibull_bounds(lives, fit), z, np.fmax(simulated_p, drift_p)


def plain_advice(cases: Cases, fit: WeibullFit, bounds: WeibullBounds) -> ComponentAdvice:
    """What the plain fits and the adopted models say: of single modes, of targets and of the test of wear-out."""
    extra, costs, samples = cases.pool, cases.costs, cases.populations.samples
    population, mode_rows = samples["population"].to_numpy(), np.flatnonzero(samples["number"] != ALL_MODES)
    exposure = np.full(len(samples), np.nan)
    exposure[list(extra.lives)] = [lives.total(lives.age - lives.entry)[0] for lives in extra.lives.values()]
    return advise_components(
        fit,
        bounds,
        costs["cost_preventive"],
        costs["cost_failure"],
        inspectable=costs["inspectable"],
        target=costs["target"],
        confidence=cases.settings.confidence,
        modes=Modes(population[mode_rows], mode_rows, cases.priced[population[mode_rows]]),
        adopted={row: Adopted(LifeModel.from_json(each.model), each.safe_ages) for row, each in extra.adopted.items()},
        exposure=exposure,
    )
