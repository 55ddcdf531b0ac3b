"""The life distribution and the advice of each component type, for all its modes and for each."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import pdtr, pdtrc

from assets.models.catalogue import BreakdownItem
from common.frames import read_frame
from common.ragged import Bools, Floats, Ints, chunks, concatenate, count, floats, ints, pick, take, total
from reliability.analysis.pooling import Pool, pool
from reliability.analysis.present import present_policy
from reliability.history.costs import Source, load_costs
from reliability.history.lives import Event, LeftOut
from reliability.history.plans import HOURS_A_YEAR, load_plans, visits
from reliability.history.populations import ALL_MODES, Populations
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note, Notes
from reliability.stats.component_advice import Adopted, Modes, advise_components
from reliability.stats.hazard_drift import drift_p_value
from reliability.stats.laplace import two_sided_p
from reliability.stats.life_models import LifeModel
from reliability.stats.lives import Lives
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.trend_simulation import trend_p_value
from reliability.stats.visits import nearest_visit
from reliability.stats.weibull import WeibullFit, fit_weibull
from reliability.stats.weibull_bounds import WeibullBounds, weibull_bounds

LIVES_PER_BATCH = 100_000
# The two-sided chance of the number of failures under which an adopted model is called into doubt.
CONTRADICTION = 0.01
_LEFT_OUT = {
    LeftOut.UNKNOWN_AGE: Note.UNKNOWN_AGE,
    LeftOut.ZERO_LENGTH: Note.ZERO_LIVES,
    LeftOut.EXCLUDED: Note.EXCLUDED_LIVES,
    LeftOut.NO_READINGS: Note.UNMEASURED_LIVES,
}


def analyse_components(logged: Populations, units: pd.DataFrame, settings: AnalysisSettings) -> pd.DataFrame | None:
    """`units` are the results of every unit in the organisation. None where there is no population."""
    extra = pool(logged)
    populations = extra.populations
    samples, positions = populations.samples, populations.positions
    if samples.empty:
        return None
    population = samples["population"].to_numpy()
    fit, bounds, z, trend_p = _fit_all(logged, extra, settings.alpha)
    exposure = np.full(len(samples), np.nan)
    exposure[list(extra.lives)] = [lives.total(lives.age - lives.entry)[0] for lives in extra.lives.values()]
    adopted = {row: Adopted(LifeModel.from_json(each.model), each.safe_ages) for row, each in extra.adopted.items()}

    costs, plans = load_costs(populations, settings), load_plans()
    mode_rows = np.flatnonzero(samples["number"] != ALL_MODES)
    # A mode's cost in money cannot be weighed against the other modes' bare ratio.
    priced = (count(population[costs["own_failure_cost"]], len(samples)) > 0) & costs["in_money"].to_numpy()
    result = advise_components(
        fit,
        bounds,
        costs["cost_preventive"],
        costs["cost_failure"],
        unexplained_trend=trend_p < settings.alpha,
        inspectable=costs["inspectable"],
        target=costs["target"],
        confidence=settings.confidence,
        modes=Modes(population[mode_rows], mode_rows, priced[population[mode_rows]]),
        adopted=adopted,
        exposure=exposure,
    )
    present = present_policy(plans, populations, result)

    yearly_use = HOURS_A_YEAR * total(
        positions["population"].to_numpy(), positions["use_rate"].fillna(0), populations.size
    )
    today = np.where(np.isnan(present.cost_rate), result.optimum.run_to_failure_rate, present.cost_rate)
    saving_rate = np.where(costs["in_money"], today - result.cost_rate, np.nan)
    # With no position there is no use to save on, which is not a saving of nothing.
    yearly_use[logged.size :] = np.nan
    optimal = result.interval == result.optimum.interval
    tail = (1 - settings.confidence) / 2
    notes = _notes(populations, units, settings)
    notes.add(Note.TREND_EXPLAINED, trend_p >= settings.alpha)
    notes.add(Note.COST_RATIO_ASSUMED, ((costs["cost_source"] == Source.ASSUMED) & costs["in_money"]).to_numpy())
    notes.add(Note.COSTS_UNKNOWN, ~costs["in_money"].to_numpy())
    notes.add(Note.MODE_COSTS, priced & ~np.isin(np.arange(len(samples)), list(adopted)))
    notes.add(Note.PLANS_DIFFER, present.differ, planned=present.planned, positions=present.positions)
    for row in extra.lives:
        notes.lists[row] += extra.notes[population[row]]
    _note_adoptions(notes, extra, costs["target"].notna().to_numpy())
    frame = samples.assign(
        positions=count(positions["population"].to_numpy(), populations.size)[population],
        failures=fit.failures,
        suspensions=fit.suspensions,
        laplace_z=z,
        trend_p=trend_p,
        shape=fit.shape,
        shape_lower=bounds.shape(tail),
        shape_upper=bounds.shape(1 - tail),
        scale=fit.scale,
        scale_lower=bounds.scale(tail),
        scale_upper=bounds.scale(1 - tail),
        life_model=[result.bases[row].as_json() if row in result.bases else {} for row in range(len(samples))],
        wear_out_p=result.wear_out_p,
        advice=result.advice,
        reason_code=result.reason,
        interval=result.interval,
        interval_low=np.where(optimal, result.optimum.low, np.nan),
        # The range stops where the reliability target would be missed.
        interval_high=np.where(optimal, np.fmin(result.optimum.high, result.target_interval), np.nan),
        visit_interval=nearest_visit(population, result.interval, *visits(plans, populations, units)),
        **costs[["cost_preventive", "cost_failure", "cost_source"]],
        cost_rate=result.cost_rate,
        failure_cost_rate=result.optimum.run_to_failure_rate,
        present_interval=present.interval,
        present_cost_rate=present.cost_rate,
        yearly_use=yearly_use[population],
        yearly_saving=saving_rate * yearly_use[population],
        notes=pd.Series(notes.lists, dtype=object),
    )
    return frame[frame["shown"]]


def _fit_all(logged: Populations, extra: Pool, alpha: float) -> tuple[WeibullFit, WeibullBounds, Floats, Floats]:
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


def _note_adoptions(notes: Notes, extra: Pool, has_target: Bools) -> None:
    population = extra.populations.samples["population"].to_numpy()
    for row, adopted in extra.adopted.items():
        notes.lists[row].append({"code": Note.ADOPTED.value, "source": adopted.source})
        if has_target[row] and not adopted.safe_ages:
            notes.lists[row].append({"code": Note.TARGET_WITHOUT_BOUNDS.value})
        lives, model = extra.lives[row], LifeModel.from_json(adopted.model)
        expected = min(lives.total(model.cumulative_hazard(lives.age) - model.cumulative_hazard(lives.entry))[0], 1e15)
        failures = int(lives.total(lives.failed)[0])
        if min(pdtr(failures, expected), pdtrc(failures - 1, expected) if failures else 1) < CONTRADICTION / 2:
            doubt = {"code": Note.ADOPTED_CONTRADICTED.value, "expected": float(expected), "failures": failures}
            notes.lists[row].append(doubt)
    for part in set(population[list(extra.adopted)].tolist()) - extra.adopted.keys():
        notes.lists[part].append({"code": Note.ADOPTED_MODES.value})
        if has_target[part]:
            notes.lists[part].append({"code": Note.TARGET_WITHOUT_BOUNDS.value})


def _fit(populations: Populations, rows: Ints, alpha: float) -> tuple[WeibullFit, WeibullBounds, Floats, Floats]:
    lives, removals, windows, began = populations.draw(rows)
    fit = fit_weibull(lives)
    on_test = TimeOnTest.of_windows(windows.group, windows.start, windows.end, len(rows))
    z = on_test.laplace(lives.group[lives.failed], (began + (lives.age - lives.entry))[lives.failed]).z
    # The simulation spreads removals over the whole window, but a plan that began within it lowers the rate by itself.
    drift_p = np.full(len(rows), np.nan)
    if (asked := (two_sided_p(z) < alpha) & (removals.total(removals.failed) > 0)).any():
        drift_p[asked] = drift_p_value(lives.of_groups(asked), began[asked[lives.group]], take(fit, asked))
    simulated_p = trend_p_value(np.where(drift_p >= alpha, np.nan, z), fit, windows, removals, alpha)
    return fit, weibull_bounds(lives, fit), z, np.fmax(simulated_p, drift_p)


def _notes(populations: Populations, units: pd.DataFrame, settings: AnalysisSettings) -> Notes:
    population, positions = populations.samples["population"].to_numpy(), populations.positions
    notes = Notes(len(population))
    only_where_failed, lacking = _only_where_failed(populations, units)
    notes.add(Note.PESSIMISTIC, only_where_failed[population], count=lacking[population])
    notes.count(Note.UNPLACED_FAILURES, populations.unplaced_failures()[population])
    notes.add(Note.NEW_AT_START, np.isin(population, positions["population"]) & settings.new_at_start)
    for why, note in _LEFT_OUT.items():
        notes.count(note, populations.count_lives(populations.lives["left_out"] == why)[population])
    by_calendar = positions.loc[(positions["unread_meter"] != "") & ~positions["metered"], "population"]
    notes.count(Note.UNREAD_METERS, count(by_calendar.to_numpy(), populations.size)[population])
    clocks = positions.groupby("population")["metered"].nunique().reindex(range(populations.size), fill_value=0)
    notes.add(Note.MIXED_CLOCKS, clocks.to_numpy()[population] > 1)
    return notes


def _only_where_failed(populations: Populations, units: pd.DataFrame) -> tuple[Bools, Ints]:
    """Whether the positions look made by the failures that name them, and how many like units have none.

    Like units are those of the same model or, with no model, under the same parent.
    """
    tops = units[units["is_top"]].set_index("asset")
    family = tops["model"].where(tops["model"] >= 0, -2 - tops["parent"])
    failed = count(populations.position[populations.lives["ending"] == Event.FAILURE], len(populations.positions)) > 0
    holders = populations.positions.assign(failed=failed).groupby(["component", "top"])["failed"].any().reset_index()
    holders["family"] = holders["top"].map(family)
    families = holders.drop_duplicates(["component", "family"])
    like = families["family"].map(family.value_counts()).groupby(families["component"]).sum()
    by_component = holders.groupby("component")["failed"]
    component = populations.table["component"]
    listed = read_frame(populations.only(BreakdownItem.objects.all()), component=("component", int))["component"]
    suspect = component.map(by_component.all()).eq(True) & ~component.isin(listed)
    return suspect.to_numpy(), ints(component.map(like - by_component.size()).fillna(0).clip(lower=0))
