"""A scenario's figures: its period as recorded, and as it would have been."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from common.formatting import figure
from common.frames import to_times
from common.ragged import count, ratio, total
from reliability.fleet.failures import Failures, count_sources, load_failures
from reliability.fleet.period import load_period
from reliability.fleet.selection import Selection
from reliability.history.unread import comparable
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.observed import Observed
from reliability.stats.what_if import MILLION, payback, what_if
from reliability.unknowns import known


@dataclass(frozen=True)
class Baseline:
    """The failures behind the fleet's MTBF. Units measured in different ways have no common `exposure`."""

    failures: Failures
    exposure: float
    unit: str
    start: float
    end: float
    years: float
    unmeasured: int


@dataclass(frozen=True)
class Effect:
    action: ScenarioAction
    failures_before: int
    failures_after: float | None
    rate_before: float | None
    failure_cost: float | None
    yearly_saving: float | None
    payback_years: float | None


@dataclass(frozen=True)
class Outcome:
    """Costs are of failures, for an average year of the period. The sources are those of the actions' failures."""

    scenario: Scenario
    start: datetime | None
    end: datetime | None
    exposure: float | None
    unit: str
    failures_before: int
    failures_after: float | None
    mtbf_before: float | None
    mtbf_after: float | None
    mtbf_gain: float | None
    yearly_cost_before: float | None
    yearly_cost_after: float | None
    yearly_saving: float | None
    investment: float | None
    payback_years: float | None
    cost_sources: dict[str, int]
    effects: list[Effect]
    warnings: list[str]


def selection_of(scenario: Scenario) -> Selection:
    return Selection(scenario.asset, scenario.since, scenario.until)


def load_baseline(selection: Selection) -> Baseline:
    period = load_period(selection)
    history, forest = period.history, period.history.forest
    measured = comparable(history.clocks, period.units[history.exposure[period.units] > 0])
    row, time = (history.failures[name].to_numpy() for name in ("row", "time"))
    rated = history.failures["id"][history.is_watched(row, time, history.windows.restart) & np.isin(row, measured)]
    found = load_failures(selection, forest, costs=True)
    frame = found.frame
    on_group = forest.is_group[frame["row"]] & frame["time"].between(period.start, period.end)
    failures = Failures(forest, frame[frame["id"].isin(rated) | on_group], found.chains)
    units = set(history.clocks.units[measured])
    exposure, unit = (float(history.exposure[measured].sum()), units.pop()) if len(units) == 1 else (np.nan, "")
    years = Observed([selection.asset], period.start, period.end).years[0]
    return Baseline(failures, exposure, unit, period.start, period.end, years, len(period.units) - len(measured))


def outcomes(scenarios: Iterable[Scenario]) -> list[Outcome]:
    """Scenarios on the same assets and period share one reading of the history."""
    baselines: dict[Selection, Baseline] = {}
    found = []
    for scenario in scenarios:
        selection = selection_of(scenario)
        if selection not in baselines:
            baselines[selection] = load_baseline(selection)
        found.append(_outcome(scenario, baselines[selection]))
    return found


def outcome(scenario: Scenario) -> Outcome:
    return outcomes([scenario])[0]


def _outcome(scenario: Scenario, base: Baseline) -> Outcome:
    actions = list(scenario.actions.select_related("component", "order", "suggestion__order", "suggestion__component"))
    frame, size = base.failures.frame, len(actions)
    number = {action.component_id: index for index, action in enumerate(actions)}
    # The last place is for the failures that no action touches.
    innermost = [next((number[each] for each in chain[::-1] if each in number), size) for chain in base.failures.chains]
    taken = base.failures.by_chain(innermost)
    affected = count(taken, size + 1)
    values = np.array([action.value for action in actions], dtype=float)
    result = what_if(base.exposure, len(frame), affected[:size], [action.change for action in actions], values)

    cost = frame["cost"].to_numpy()
    costed = ~np.isnan(cost)
    mean_cost = ratio(total(taken[costed], cost[costed], size + 1), count(taken[costed], size + 1))
    avoided = affected[:size] - result.left
    saving = ratio(np.where(avoided == 0, 0, avoided * mean_cost[:size]), base.years)
    investment = np.array([action.investment for action in actions], dtype=float)
    rate, paid_back = ratio(affected * MILLION, base.exposure), payback(investment, saving)
    effects = [
        Effect(action, *(known(each[index]) for each in (affected, result.left, rate, mean_cost, saving, paid_back)))
        for index, action in enumerate(actions)
    ]
    # Costs of a few components say nothing of the rest, so the fleet has a total only if every failure has a cost.
    yearly_cost = ratio(cost.sum(), base.years)[0]
    start, end = to_times([base.start, base.end])
    return Outcome(
        scenario=scenario,
        start=start,
        end=end,
        exposure=known(base.exposure),
        unit=base.unit,
        failures_before=len(frame),
        failures_after=known(result.failures),
        mtbf_before=known(result.mtbf_before),
        mtbf_after=known(result.mtbf),
        mtbf_gain=known(result.mtbf_gain),
        yearly_cost_before=known(yearly_cost),
        yearly_cost_after=known(yearly_cost - saving.sum()),
        yearly_saving=known(saving.sum()),
        investment=known(investment.sum()),
        payback_years=known(payback(investment.sum(), saving.sum())[0]),
        cost_sources=count_sources(pd.Series(frame["cost_source"].to_numpy()[taken < size])),
        effects=effects,
        warnings=_warnings(base, effects),
    )


def _warnings(base: Baseline, effects: list[Effect]) -> list[str]:
    if base.failures.frame.empty:
        return [
            _("No failure of a unit with known use counts in this period. Widen it, or import failures and readings.")
        ]
    found = []
    if not base.unit:
        found.append(_("These units have no common measure of use, so there is no MTBF or rate. Choose one fleet."))
    if base.unmeasured:
        text = _("Units left out because their use is unknown: %(count)s. Give their meters two readings or more.")
        found.append(text % {"count": figure(base.unmeasured)})
    for effect in effects:
        names = {"component": effect.action.component}
        if not effect.failures_before:
            found.append(_("%(component)s has no failures of its own to act on in this period.") % names)
        elif (effect.failures_after or 0) > effect.failures_before:
            found.append(_("The new rate of %(component)s is higher than the one on record.") % names)
        if effect.failures_before and effect.failure_cost is None:
            found.append(_("No failure of %(component)s has a cost, so the saving is unknown.") % names)
    return found


def describe_change(action: ScenarioAction, unit: str) -> str:
    names = {"component": action.component, "value": figure(action.value, digits=4), "unit": unit or _("units of use")}
    texts: dict[str, str] = {
        ScenarioAction.Change.REMOVE: _("Remove the failures of %(component)s."),
        ScenarioAction.Change.CUT: _("Cut the failures of %(component)s by %(value)s%%."),
        ScenarioAction.Change.RATE: _("Bring %(component)s to %(value)s failures per million %(unit)s."),
    }
    return texts[action.change] % names
