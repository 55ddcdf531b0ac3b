"""What happened after a suggestion was accepted, against what the old policy would have brought."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.clocks.exposure import CALENDAR
from assets.forest import Forest, load_forest
from assets.models.periods import OutOfService
from assets.models.tree import Asset
from common.formatting import percent
from common.frames import Hours, read_frame, to_hours
from common.intervals import interval_words
from common.ragged import Floats, is_first, total
from common.text import fold
from reliability.forecasts.followed import followed_until
from reliability.history.imported import WITHOUT_IMPORTED, WITHOUT_LOGGED, leaves_out, units_of, usual_unit
from reliability.history.lives import Event, LeftOut, find_lives, unpack
from reliability.history.records import load_history
from reliability.history.span import load_span
from reliability.history.subjects import Subjects
from reliability.history.unread import stands_in_for_meters
from reliability.models.lives import ImportedLife
from reliability.models.results import ComponentResult
from reliability.models.settings import AnalysisSettings, UnitPolicy
from reliability.models.suggestions import Suggestion
from reliability.services.life_models import models_of
from reliability.services.proposals import costs_are_money
from reliability.stats import renewals
from reliability.stats.lives import Lives
from reliability.stats.recurrence import Prediction, Recurrences, expected_failures
from reliability.stats.weibull import fit_weibull
from reliability.stats.weibull_bounds import weibull_bounds
from workorders.models.orders import WorkOrder

Kind = Suggestion.Kind
FOLLOWED = Q(state=Suggestion.State.ACCEPTED) & ~Q(kind=Kind.IMPROVE)
FEWEST_FAILURES = 5
MOSTLY = 0.5


@dataclass
class Outcome:
    """`cost` values the failures and changes at the prices of the prediction; `booked_cost` is the work orders'."""

    suggestion: Suggestion
    confidence: float
    until: datetime | None
    use: float = 0.0
    failures: int = 0
    changes: int = 0
    cost: float | None = None
    booked_cost: float | None = None
    predicted_failures: Prediction | None = None
    predicted_cost: Prediction | None = None
    missing: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def failures_verdict(self) -> str:
        return _verdict(self.failures, self.predicted_failures)

    @property
    def cost_verdict(self) -> str:
        return _verdict(self.cost, self.predicted_cost)


def _verdict(seen: float | None, predicted: Prediction | None) -> str:
    if seen is None or predicted is None:
        return ""
    return "lower" if seen < predicted.low else "higher" if seen > predicted.high else "within"


class _Records:
    """All that the outcomes of some suggestions rest on."""

    def __init__(self, forest: Forest, followed: Sequence[Suggestion], settings: AnalysisSettings) -> None:
        self.history = load_history(forest, load_span(timezone.now()), settings.incident_delay)
        self.lives = find_lives(self.history, settings.new_at_start)
        components = {each.component_id for each in followed} - {None}
        self.imported = read_frame(
            ImportedLife.objects.filter(component__in=components, voided_at=None),
            component=("component", int),
            unit=("unit", str),
            created=(Hours("created_at"), float),
            **{name: (name, float) for name in ("age", "failed", "entry_age", "count", "last_ok_age")},
        )
        unnamed = self.imported.loc[self.imported["unit"] == "", "component"].unique().tolist()
        self.usual_units = {component: usual_unit("", units_of(component)) for component in unnamed}
        done = WorkOrder.objects.filter(state=WorkOrder.State.DONE, total_cost__isnull=False)
        self.orders = forest.read(done, time=(Hours("completed_at"), float), cost=("total_cost", float))
        costs = forest.read(
            UnitPolicy.objects.all(), overhaul=("cost_overhaul", float), failure=("cost_failure", float)
        )
        by_row = costs.set_index("row").reindex(range(forest.size))
        self.overhaul_cost, self.failure_cost = forest.inherit(by_row["overhaul"]), forest.inherit(by_row["failure"])

    def imported_before(self, suggestion: Suggestion) -> Floats:
        """Rows of age, failed, age at entry, count and last sound age. They are of no one site, fleet or model."""
        if suggestion.asset_id or suggestion.model_id:
            return np.empty((0, 5))
        own = self.imported[self.imported["component"] == suggestion.component_id]
        unit = own["unit"].replace("", self.usual_units.get(suggestion.component_id or 0, "")).map(fold)
        kept = (unit == fold(suggestion.unit)) & (own["created"] <= to_hours(suggestion.decided_at)[0])
        return own.loc[kept, ["age", "failed", "entry_age", "count", "last_ok_age"]].to_numpy(dtype=float)


def outcomes_of(suggestions: Sequence[Suggestion]) -> list[Outcome]:
    """Of those that are accepted advice, from one reading of the history. A later decision on the plan ends one."""
    followed = [each for each in suggestions if each.state == each.State.ACCEPTED and each.kind != Kind.IMPROVE]
    if not followed:
        return []
    settings, decided = (
        AnalysisSettings.current(),
        list(Suggestion.objects.filter(FOLLOWED).select_related("asset", "plan")),
    )
    assets = Asset.objects.filter(
        Q(component__in={each.component_id for each in followed} - {None})
        | Q(pk__in={each.asset_id for each in followed if not each.component_id} - {None})
    )
    paths = list(assets.values_list("pk", "path"))
    records = _Records(load_forest(paths), followed, settings) if paths else None
    found = [Outcome(each, settings.confidence, _superseded_at(each, decided)) for each in followed]
    for outcome in found:
        if records:
            until = followed_until(outcome.suggestion, decided, records.history.forest, _period(outcome)[1])
            if outcome.suggestion.component_id:
                _of_part(outcome, records, until)
            else:
                _of_unit(outcome, records)
            outcome.booked_cost = _booked(outcome, records, until)
        if not outcome.use:
            outcome.missing = _(
                "No use is on record since the decision. It shows here once new readings or failures are logged."
            )
    return found


def _superseded_at(suggestion: Suggestion, decided: list[Suggestion]) -> datetime | None:
    def question(each: Suggestion) -> tuple[object, ...]:
        return each.component_id, each.asset_id, each.model_id, each.unit, each.plan_kind

    assert suggestion.decided_at is not None
    times = (each.decided_at for each in decided if question(each) == question(suggestion))
    return min((time for time in times if time and time > suggestion.decided_at), default=None)


def _period(outcome: Outcome) -> tuple[float, float]:
    return to_hours(outcome.suggestion.decided_at)[0], to_hours(outcome.until)[0] if outcome.until else np.inf


def _of_part(outcome: Outcome, records: _Records, ends: Floats) -> None:
    history = records.history
    suggestion, result, since = outcome.suggestion, outcome.suggestion.result, _period(outcome)[0]
    assert isinstance(result, ComponentResult)
    # The advice was in calendar hours for unread meters, or else it was not for them.
    falls_back, is_metered = history.clocks.falls_back, history.clocks.meter != CALENDAR
    on_clock = (history.clocks.units == suggestion.unit) & ~(is_metered if stands_in_for_meters(result) else falls_back)
    rows = np.flatnonzero(~np.isnan(ends) & on_clock)
    position, lives = unpack(records.lives.packed[row] for row in rows)
    start, end, until = lives["started_at"], lives["ended_at"], ends[rows[position]]
    cut, stop = np.clip(since, start, end), np.clip(until, start, end)
    before, after = history.use(rows[position], start, cut), np.nan_to_num(history.use(rows[position], cut, stop))
    ended = (end > since) & (end <= until) & ~np.isnan(lives["length"])
    outcome.failures = int((ended & (lives["ending"] == Event.FAILURE)).sum())
    outcome.changes = int((ended & (lives["ending"] == Event.RENEWAL)).sum())
    outcome.use = float(after.sum())
    if not outcome.use:
        return

    known = (lives["left_out"] == LeftOut.NO) & (start < since)
    failed = (lives["ending"] == Event.FAILURE) & (end <= since)
    last_ok = np.where(failed, lives["entry"] + lives["last_ok"], np.nan)
    logged = np.column_stack((lives["entry"] + before, failed, lives["entry"], np.ones(len(failed)), last_ok))[known]
    lifetimes = _lifetimes(outcome, logged, records.imported_before(suggestion))
    if lifetimes is None:
        outcome.missing = _("There were too few failures before the decision to predict from.")
        return
    later = np.flatnonzero(end > since)
    fitted = later[is_first(position[later])]
    age, use = (lives["entry"] + before)[fitted], total(position, after, len(rows))[position[fitted]]
    repaired = float(lives["repaired"][failed].mean()) if failed.any() else 0.0
    if repaired > MOSTLY and np.isnan(age[use > 0]).any():
        outcome.missing = _("The part is mostly repaired, and the age of some is unknown, so nothing is predicted.")
        return
    if repaired:
        text = _("As before the decision, %(share)s of failures are taken to be repaired, which renews nothing.")
        outcome.notes.append(text % {"share": percent(repaired, 0 if repaired >= 0.01 else 1)})
    present = result.present_interval
    try:
        old = renewals.simulate([renewals.Population(lifetimes, age, use, present or np.inf, repaired)])
    except renewals.TooManyRenewals:
        outcome.missing = _("The part is renewed too often for its old policy to be simulated.")
        return
    failures, changes = old.counts(old.failed), old.counts(~old.failed)
    outcome.predicted_failures = renewals.predicted(failures, outcome.confidence)
    if present:
        text = _("The old policy was to replace it at %(interval)s.")
        outcome.notes.insert(0, text % {"interval": interval_words(present, result.unit, not is_metered[rows].any())})
    else:
        outcome.notes.insert(0, _("The old policy was to run it to failure."))
    if costs_are_money(result) and result.cost_failure and result.cost_preventive:
        outcome.cost = outcome.failures * result.cost_failure + outcome.changes * result.cost_preventive
        costs = failures * result.cost_failure + changes * result.cost_preventive
        outcome.predicted_cost = renewals.predicted(costs, outcome.confidence)
        outcome.notes.append(
            _(
                "Both costs count failures and planned changes at the prices of the decision, and no inspections. A "
                "new plan costs more at first, while it changes the parts that were already old."
            )
        )
    else:
        outcome.notes.append(_("No cost was known at the decision, so only the failures are compared."))


def _lifetimes(outcome: Outcome, logged: Floats, imported: Floats) -> renewals.Lifetimes | None:
    """From the lives as they stood at the decision, so that nothing since can flatter the prediction."""
    result = outcome.suggestion.result
    assert isinstance(result, ComponentResult)
    if result.mode or not result.life_model:
        sources = ((logged, WITHOUT_LOGGED), (imported, WITHOUT_IMPORTED))
        every = np.concatenate([lives for lives, notes in sources if not leaves_out(result, notes)])
        sample = Lives.of(every[:, 0], every[:, 1], entry=every[:, 2], count=every[:, 3], last_ok=every[:, 4])
        fit = fit_weibull(sample)
        if fit.found[0] and fit.failures[0] >= FEWEST_FAILURES:
            outcome.notes.append(_("The range allows for chance, and for the uncertainty of the fit to earlier lives."))
            return renewals.uncertain_weibull(weibull_bounds(sample, fit))
    # The result's own Weibull fit is of all sites and models together.
    is_pooled = not result.life_model and (outcome.suggestion.asset_id or outcome.suggestion.model_id)
    if result.mode or is_pooled or (model := models_of([result])[0]) is None:
        return None
    outcome.notes.append(_("The range allows for chance, and takes the life model of the decision as exact."))
    return renewals.lifetimes_of(model)


def _of_unit(outcome: Outcome, records: _Records) -> None:
    history = records.history
    suggestion, (since, until), forest = outcome.suggestion, _period(outcome), history.forest
    assert suggestion.asset is not None
    unit = Subjects(history, forest.rows([suggestion.asset.pk]), suggestion.unit, 0)
    start = np.fmax(history.windows.start, to_hours(suggestion.window_start))
    end = history.windows.end[unit.rows]
    before, whole = (np.nan_to_num(unit.use_until(start, np.minimum(end, time)))[0] for time in (since, until))
    times = unit.failures(start)["time"].to_numpy()
    periods, row = history.clocks.periods, unit.rows[0]
    back = periods.loc[(periods["row"] == row) & (periods["kind"] == OutOfService.Kind.OVERHAUL), "end"]
    outcome.changes = int(((back > since) & (back <= until) & (back < to_hours(history.span.now)[0])).sum())
    outcome.failures, outcome.use = int(((times > since) & (times <= until)).sum()), float(whole - before)
    earlier = unit.recurrences(start).time[: (times <= since).sum()]
    if not outcome.use or not before or len(earlier) < 2:
        outcome.missing = _("There were too few failures before the decision to predict from.")
        return
    every = suggestion.present_interval
    outcome.predicted_failures = failures = expected_failures(
        Recurrences.of(earlier, before),
        outcome.use,
        follow_trend=True,
        confidence=outcome.confidence,
        overhaul_every=every,
    )
    outcome.notes += [
        _("The prediction carries on the trend up to the decision, and allows for its uncertainty and for chance."),
        _("A unit singled out for a bad spell often does better afterwards by chance alone."),
    ]
    overhaul, failure = float(records.overhaul_cost[row]), float(records.failure_cost[row])
    if overhaul > 0 and failure > 0:
        fixed = overhaul * ((min(before, every) + outcome.use) // every if every else 0)
        outcome.cost = outcome.failures * failure + outcome.changes * overhaul
        outcome.predicted_cost = Prediction(
            *(fixed + failure * count for count in (failures.expected, failures.low, failures.high))
        )
        outcome.notes.append(_("Both costs count failures and overhauls at today's overhaul costs."))


def _booked(outcome: Outcome, records: _Records, ends: Floats) -> float | None:
    orders = records.orders
    costs = orders.loc[(orders["time"] > _period(outcome)[0]) & (orders["time"] <= ends[orders["row"]]), "cost"]
    return round(float(costs.sum()), 2) if len(costs) else None
