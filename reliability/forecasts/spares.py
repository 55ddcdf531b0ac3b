"""How many spares the fitted lives and the replacement plans will call for, and what stock covers a lead time."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from functools import cache

import numpy as np
from django.db.models import Count, F, Q, QuerySet
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from common.formatting import figure, percent
from common.ragged import Floats
from inventory.models.parts import Part
from reliability.forecasts.fitted import POSITIONS, Fitted, fitted_parts, governed
from reliability.models.results import Advice
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note
from reliability.stats import renewals
from workorders.models.failures import COUNTED, Failure
from workorders.models.plans import Plan
from workorders.schedule.calendar import mean_period

DAYS, SERVICE_LEVEL = 365, 0.95


@dataclass
class Need:
    """Of one part, over all stores; or of a component that has no part. `missing` says why there is no proposal."""

    component: ComponentType
    part: Part | None
    positions: int
    failures: float | None = None
    changes: float | None = None
    demand: float | None = None
    low: float | None = None
    high: float | None = None
    proposed: int | None = None
    missing: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def available(self) -> Decimal | None:
        return sum((level.available for level in self.part.levels.all()), Decimal()) if self.part else None

    @property
    def reorder_point(self) -> Decimal | None:
        points = [level.reorder_point for level in self.part.levels.all()] if self.part else []
        known = [point for point in points if point is not None]
        return sum(known, Decimal()) if known else None


def forecast_spares(
    components: QuerySet[ComponentType], days: int = DAYS, service_level: float = SERVICE_LEVEL
) -> list[Need]:
    """The largest demand first. A component with neither a life model nor a part has no row."""
    populations: dict[int, list[Fitted]] = defaultdict(list)
    in_service = POSITIONS.filter(asset__component__in=components)
    unrated = Counter(in_service.filter(use_rate=None).values_list("asset__component", flat=True))
    for fitted in fitted_parts(in_service):
        populations[fitted.result.component_id].append(fitted)
        unrated[fitted.result.component_id] += fitted.unrated
    parts: dict[int | None, list[Part]] = defaultdict(list)
    for part in Part.objects.filter(component__in=components, is_active=True).prefetch_related("levels"):
        parts[part.component_id].append(part)
    plans: dict[int | None, list[Plan]] = defaultdict(list)
    for plan in Plan.objects.filter(is_active=True, kind=Plan.Kind.REPLACEMENT).select_related("asset"):
        plans[plan.component_id or (plan.asset.component_id if plan.asset else None)].append(plan)
    confidence, repaired = AnalysisSettings.current().confidence, _shares_repaired(components)
    needs = []
    for component in components:
        own = populations[component.pk]
        if parts[component.pk] or any(each.model for each in own):
            positions = sum(len(each.positions) for each in own)
            rows = [Need(component, part, positions) for part in parts[component.pk]]
            rows = rows or [Need(component, None, positions)]
            _forecast(rows, own, plans[component.pk], repaired.get(component.pk, 0.0), days, service_level, confidence)
            if own and unrated[component.pk]:
                text = _(
                    "Positions whose rate of use is unknown are not in this forecast, so it is too low: %(count)s."
                )
                for row in rows:
                    row.notes.append(text % {"count": figure(unrated[component.pk])})
            needs += rows
    return sorted(needs, key=lambda need: -(need.demand or 0))


def _shares_repaired(components: QuerySet[ComponentType]) -> dict[int, float]:
    """Return the share of its positions' counted failures that were repaired, for each type that has any."""
    failures = Failure.objects.filter(COUNTED, Q(component=F("asset__component")) | Q(component=None)).order_by()
    mended = failures.filter(action=Failure.Action.REPAIRED, asset__component__in=components)
    repaired = dict(mended.values_list("asset__component").annotate(Count("pk")))
    every = failures.filter(asset__component__in=list(repaired)).values_list("asset__component").annotate(Count("pk"))
    return {component: repaired[component] / number for component, number in every}


def _forecast(
    needs: list[Need],
    populations: list[Fitted],
    plans: list[Plan],
    repaired: float,
    days: int,
    service: float,
    confidence: float,
) -> None:
    @cache
    def over(period: int) -> renewals.Renewals:
        return renewals.simulate(
            [
                renewals.Population(
                    renewals.until_replaced(renewals.lifetimes_of(each.model), repaired),
                    each.positions["age"].to_numpy(),
                    each.positions["use_rate"].to_numpy() * period * 24,
                    _intervals(each, plans),
                )
                for each in populations
                if each.model
            ]
        )

    for need in needs:
        if not populations:
            need.missing = _("No position of this component has a known rate of use. Add positions or readings.")
        elif not all(each.model for each in populations):
            need.missing = _(
                "Too few failures for a life model. Import failures or lives, or adopt a supplier's model."
            )
        else:
            try:
                _fill(need, over(days), confidence)
                need.missing = _why_no_proposal(need.part)
                if not need.missing and need.part and (lead := need.part.lead_time_days) is not None:
                    period = max(days, lead)
                    need.proposed = over(period).cover(lead / period, 1, service) if lead else 0
            except renewals.TooManyRenewals:
                need.missing = _("The part is renewed too often to simulate. Pick a shorter period, or check its plan.")
            need.notes = _cautions(populations, len(needs), repaired)


def _fill(need: Need, found: renewals.Renewals, confidence: float) -> None:
    failures, changes = found.counts(found.failed), found.counts(~found.failed)
    demand = renewals.predicted(failures + changes, confidence)
    need.failures, need.changes = float(failures.mean()), float(changes.mean())
    need.demand, need.low, need.high = demand.expected, demand.low, demand.high


def _why_no_proposal(part: Part | None) -> str:
    if part is None:
        return _("No part in the store is a spare for it. Set the component type on the part.")
    if part.unit:
        return _("The forecast counts changes, and this part is measured in %(unit)s.") % {"unit": part.unit}
    return _("Enter the part's lead time.") if part.lead_time_days is None else ""


def _cautions(populations: list[Fitted], parts: int, repaired: float) -> list[str]:
    codes = {note["code"] for each in populations for note in each.result.notes}
    mended = _("%(share)s of its failures were repaired. Those take no spare and renew nothing, and are not counted.")
    cautions = [
        (repaired > 0, mended % {"share": percent(repaired, 0 if repaired >= 0.01 else 1)}),
        (parts > 1, _("Several parts serve this component, and each change is taken to use one of each.")),
        (
            Note.UNPLACED_FAILURES in codes,
            _("Some failures name no position and are not in this forecast, so it is too low."),
        ),
        (any(each.result.advice == Advice.INVESTIGATE for each in populations), _("Its failure rate is changing.")),
        (
            any(each.positions["stale"].any() for each in populations),
            _("The ages are those at the end of the records."),
        ),
    ]
    return [text for applies, text in cautions if applies]


def _intervals(fitted: Fitted, plans: list[Plan]) -> Floats:
    """Return the age at which the first of the plans that cover each position changes it."""
    positions, unit = fitted.positions, fitted.result.unit
    intervals, rate = np.full(len(positions), np.inf), positions["use_rate"].to_numpy()
    shared = governed([plan for plan in plans if plan.component_id], positions, unit)
    for plan in plans:
        # Calendar hours are not counted on a meter, nor running hours on the calendar that stands in for one.
        counts = ~positions["metered"] if plan.calendar_hours else positions["unread_meter"] == ""
        every = np.where(counts & (plan.interval_unit == unit), plan.interval or np.inf, np.inf)
        if plan.period:
            every = np.fmin(every, np.where(rate > 0, mean_period(plan) / timedelta(hours=1) * rate, np.inf))
        covered = shared[plan] if plan.component_id else (positions["asset"] == plan.asset_id).to_numpy()
        intervals = np.where(covered, np.fmin(intervals, every), intervals)
    return intervals
