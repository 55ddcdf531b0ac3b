"""The life distribution and the advice of each component type, for all its modes and for each."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from common.ragged import count, floats
from reliability.analysis.advice import Terms, advise
from reliability.analysis.backtest import backtest
from reliability.analysis.cases import Case, Cases
from reliability.analysis.component_notes import bad_units_note, component_notes
from reliability.analysis.plain_fits import fit_all, plain_advice
from reliability.analysis.reconciling import reconcile
from reliability.analysis.trend_causes import drift_chance, likely_cause
from reliability.history.plans import visits
from reliability.history.populations import ALL_MODES, Populations
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note
from reliability.stats.codes import Advice, Reason
from reliability.stats.component_advice import MIN_FAILURES, ComponentAdvice
from reliability.stats.cost_optimum import weibull_optimum
from reliability.stats.lattice.belief import MOSTLY_RENEWED
from reliability.stats.lattice.prior import Prior
from reliability.stats.weibull import WeibullFit

_FIGURES = [
    *("interval", "interval_low", "interval_high", "visit_interval", "cost_rate", "failure_cost_rate"),
    *("present_interval", "present_cost_rate", "yearly_use", "yearly_saving", "saving_low", "saving_high"),
    *("chance_of_saving", "actual_failures", "forecast_failures", "forecast_low", "forecast_high"),
]
_ADVISED = [*_FIGURES, "advice", "reason_code", "by_calendar", "may_investigate", "life_model", "outlook", "groups"]


def analyse_components(
    logged: Populations, units: pd.DataFrame, settings: AnalysisSettings, prior: Prior | None = None
) -> pd.DataFrame | None:
    """`units` are the results of every unit in the organisation. None where there is no population.

    With no `prior`, these are taken to be all the component types there are.
    """
    cases = Cases(logged, units, settings)
    found = analyse_cases(cases, prior or Prior.learnt(list(cases.evidence())))
    return None if found is None else reconcile(found, floats([]), settings.alpha)


def analyse_cases(cases: Cases, prior: Prior) -> pd.DataFrame | None:
    """The results, which still have to be reconciled with those of the other component types."""
    if not cases.cases:
        return None
    extra, settings, costs = cases.pool, cases.settings, cases.costs
    populations, samples = extra.populations, extra.populations.samples
    population = samples["population"].to_numpy()
    fit, bounds, z, trend_p = fit_all(cases.logged, extra, settings.alpha)
    plain = plain_advice(cases, fit, bounds)
    notes = component_notes(cases)
    given = set(population[list(extra.adopted)].tolist())
    rows = []
    for number, (case, terms) in enumerate(zip(cases.cases, _terms(cases, fit, plain, given), strict=True)):
        fields = advise(case, terms, prior, cases.places) | backtest(case, settings.confidence)
        may_investigate = not (case.withheld or terms.basis) and case.failures >= MIN_FAILURES
        if trend_p[number] < settings.alpha and may_investigate:
            trend_p[number] = _examine_trend(case, fields["advice"], trend_p[number], settings.alpha)
        rows.append(fields | {"may_investigate": may_investigate})
        notes.lists[number] += case.notes + bad_units_note(case)
    notes.add(Note.TREND_EXPLAINED, trend_p >= settings.alpha)

    tail, advised = (1 - settings.confidence) / 2, pd.DataFrame(rows, columns=_ADVISED).reindex(samples.index)
    is_mode = samples["number"] != ALL_MODES
    frame = samples.assign(
        **{name: advised[name].astype(float) for name in _FIGURES},
        positions=count(populations.positions["population"].to_numpy(), populations.size)[population],
        failures=fit.failures,
        suspensions=fit.suspensions,
        repeats=np.where(is_mode, 0, populations.count_lives(populations.lives["repeat"])[population]),
        laplace_z=z,
        trend_p=trend_p,
        shape=fit.shape,
        shape_lower=bounds.shape(tail),
        shape_upper=bounds.shape(1 - tail),
        scale=fit.scale,
        scale_lower=bounds.scale(tail),
        scale_upper=bounds.scale(1 - tail),
        weibull_interval=weibull_optimum(
            fit.shape, fit.scale, costs["cost_preventive"], costs["cost_failure"]
        ).interval,
        wear_out_p=plain.wear_out_p,
        advice=np.where(is_mode, plain.advice, advised["advice"]),
        reason_code=np.where(is_mode, plain.reason, advised["reason_code"]),
        by_calendar=advised["by_calendar"].to_numpy()[population].astype(bool),
        may_investigate=advised["may_investigate"].eq(True),
        **costs[["cost_preventive", "cost_failure", "cost_source", "inspectable"]],
        life_model=_listed(advised["life_model"], lambda row: _mode_model(plain, row) if is_mode[row] else {}),
        outlook=_listed(advised["outlook"], lambda _row: {}),
        groups=_listed(advised["groups"], lambda _row: []),
        notes=pd.Series(notes.lists, dtype=object),
    )
    frame.loc[is_mode, "failure_cost_rate"] = plain.optimum.run_to_failure_rate[is_mode]
    for name in ("present_interval", "yearly_use"):
        frame[name] = frame[name].to_numpy()[population]
    return frame[frame["shown"]]


def _listed(values: pd.Series, otherwise: Callable[[int], object]) -> pd.Series:
    return pd.Series(
        [otherwise(row) if isinstance(each, float) else each for row, each in enumerate(values)], dtype=object
    )


def _mode_model(plain: ComponentAdvice, row: int) -> dict[str, Any]:
    return plain.bases[row].as_json() if row in plain.bases else {}


def _terms(cases: Cases, fit: WeibullFit, plain: ComponentAdvice, given: set[int]) -> Iterator[Terms]:
    owner, every = visits(cases.plans.table, cases.populations, cases.units)
    aimed = set(cases.populations.samples["population"][cases.costs["target"].notna()])
    costs = cases.costs[: cases.populations.size]
    for row, cost in enumerate(costs.to_dict("records")):
        yield Terms(
            preventive_cost=cost["cost_preventive"],
            in_money=cost["in_money"],
            inspectable=cost["inspectable"],
            target=cost["target"],
            has_target=row in aimed,
            target_age=plain.target_interval[row] if plain.advice[row] == Advice.REPLACE else np.nan,
            plain_reason=plain.reason[row] if plain.reason[row] == Reason.EARLY_FAILURES else fit.reason[row],
            basis=plain.bases.get(row) if row in given else None,
            visits=every[owner == row].tolist(),
            confidence=cases.settings.confidence,
        )


def _examine_trend(case: Case, advice: Advice, chance: float, alpha: float) -> float:
    """A trend in the lives as logged counts only if it remains in the corrected ones. Its likely cause gets a note."""
    if len(case.grouping.bad) and advice == Advice.RUN_TO_FAILURE:
        # The bad units are the cause, and looking into them holds no interval back.
        return chance
    if case.differs:
        groups = [case.of_group(group) for group in range(len(case.grouping.scopes))]
        # A part that is repaired and not renewed fails more often as it ages, which is no trend to look into.
        drift = min(drift_chance(each) for each in groups) * len(groups) if case.renewed >= MOSTLY_RENEWED else 1
        if drift >= alpha:
            return min(drift, 1)
    case.notes += likely_cause(case.lives, case.modes)
    return chance
