"""The life distribution and the advice of each component type, for all its modes and for each."""

import numpy as np
import pandas as pd

from assets.models.catalogue import BreakdownItem
from common.frames import read_frame
from common.ragged import Bools, Floats, Ints, chunks, concatenate, count, floats, ints, total
from reliability.history.costs import Source, load_costs
from reliability.history.lives import Event, LeftOut
from reliability.history.plans import HOURS_A_YEAR, load_plans, present_intervals, visits
from reliability.history.populations import ALL_MODES, Populations
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note, Notes
from reliability.stats.component_advice import Modes, advise_components
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.trend_simulation import trend_p_value
from reliability.stats.visits import nearest_visit
from reliability.stats.weibull import WeibullFit, fit_weibull
from reliability.stats.weibull_bounds import WeibullBounds, weibull_bounds

LIVES_PER_BATCH = 100_000
_LEFT_OUT = {
    LeftOut.UNKNOWN_AGE: Note.UNKNOWN_AGE,
    LeftOut.ZERO_LENGTH: Note.ZERO_LIVES,
    LeftOut.EXCLUDED: Note.EXCLUDED_LIVES,
    LeftOut.NO_READINGS: Note.UNMEASURED_LIVES,
}


def analyse_components(populations: Populations, units: pd.DataFrame, settings: AnalysisSettings) -> pd.DataFrame:
    """`units` are the results of every unit in the organisation."""
    samples, positions = populations.samples, populations.positions
    population = samples["population"].to_numpy()
    batches = chunks(floats(populations.sample_sizes), LIVES_PER_BATCH)
    fits, all_bounds, zs, chances = zip(*(_fit(populations, rows, settings.alpha) for rows in batches), strict=True)
    fit, bounds, z, trend_p = concatenate(fits), concatenate(all_bounds), np.concatenate(zs), np.concatenate(chances)

    costs, plans = load_costs(populations, settings), load_plans()
    present = present_intervals(plans, populations)[population]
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
        present_interval=np.where(np.isnan(present), np.inf, present),
        modes=Modes(population[mode_rows], mode_rows, priced[population[mode_rows]]),
    )

    yearly_use = HOURS_A_YEAR * total(
        positions["population"].to_numpy(), positions["use_rate"].fillna(0), populations.size
    )
    saving_rate = np.where(costs["in_money"], result.present_cost_rate - result.cost_rate, np.nan)
    optimal = result.interval == result.optimum.interval
    tail = (1 - settings.confidence) / 2
    notes = _notes(populations, units, settings)
    notes.add(Note.TREND_EXPLAINED, trend_p >= settings.alpha)
    notes.add(Note.COST_RATIO_ASSUMED, ((costs["cost_source"] == Source.ASSUMED) & costs["in_money"]).to_numpy())
    notes.add(Note.COSTS_UNKNOWN, ~costs["in_money"].to_numpy())
    notes.add(Note.MODE_COSTS, priced)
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
        present_interval=present,
        present_cost_rate=np.where(np.isnan(present), np.nan, result.present_cost_rate),
        yearly_use=yearly_use[population],
        yearly_saving=saving_rate * yearly_use[population],
        notes=pd.Series(notes.lists, dtype=object),
    )
    return frame[frame["shown"]]


def _fit(populations: Populations, rows: Ints, alpha: float) -> tuple[WeibullFit, WeibullBounds, Floats, Floats]:
    lives, removals, windows, failed_at = populations.draw(rows)
    fit = fit_weibull(lives)
    on_test = TimeOnTest.of_windows(windows.group, windows.start, windows.end, len(rows))
    z = on_test.laplace(lives.group[lives.failed], failed_at).z
    return fit, weibull_bounds(lives, fit), z, trend_p_value(z, fit, windows, removals, alpha)


def _notes(populations: Populations, units: pd.DataFrame, settings: AnalysisSettings) -> Notes:
    population, positions = populations.samples["population"].to_numpy(), populations.positions
    notes = Notes(len(population))
    only_where_failed, lacking = _only_where_failed(populations, units)
    notes.add(Note.PESSIMISTIC, only_where_failed[population], count=lacking[population])
    notes.count(Note.UNPLACED_FAILURES, populations.unplaced_failures()[population])
    notes.add(Note.NEW_AT_START, np.full(len(population), settings.new_at_start))
    for why, note in _LEFT_OUT.items():
        notes.count(note, populations.count_lives(populations.lives["left_out"] == why)[population])
    notes.add(Note.MIXED_CLOCKS, positions.groupby("population")["metered"].nunique().to_numpy()[population] > 1)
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
    suspect = component.map(by_component.all()).astype(bool) & ~component.isin(listed)
    return suspect.to_numpy(), ints(component.map(like - by_component.size()).clip(lower=0))
