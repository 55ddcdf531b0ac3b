"""How many spares the fitted lives and the replacement plans will call for, and what stock covers a lead time."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from assets.models.catalogue import ComponentType
from common.formatting import figure
from common.ragged import Floats
from inventory.models.parts import Part
from reliability.forecasts.fitted import POSITIONS, Fitted, fitted_parts
from reliability.history.plans import load_plans
from reliability.models.results import Advice
from reliability.models.settings import AnalysisSettings
from reliability.notes import Note
from reliability.stats import renewals
from workorders.models.plans import Plan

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
    parts: dict[int | None, list[Part]] = defaultdict(list)
    for part in Part.objects.filter(component__in=components, is_active=True).prefetch_related("levels"):
        parts[part.component_id].append(part)
    plans, confidence = load_plans(), AnalysisSettings.current().confidence
    plans = plans[plans["kind"] == Plan.Kind.REPLACEMENT]
    needs = []
    for component in components:
        own = populations[component.pk]
        if parts[component.pk] or any(each.model for each in own):
            positions = sum(len(each.positions) for each in own)
            rows = [Need(component, part, positions) for part in parts[component.pk]]
            rows = rows or [Need(component, None, positions)]
            _forecast(rows, own, plans, days, service_level, confidence)
            if own and unrated[component.pk]:
                text = _(
                    "Positions whose rate of use is unknown are not in this forecast, so it is too low: %(count)s."
                )
                for row in rows:
                    row.notes.append(text % {"count": figure(unrated[component.pk])})
            needs += rows
    return sorted(needs, key=lambda need: -(need.demand or 0))


def _forecast(
    needs: list[Need], populations: list[Fitted], plans: pd.DataFrame, days: int, service: float, confidence: float
) -> None:
    @cache
    def over(period: int) -> renewals.Renewals:
        return renewals.simulate(
            [
                renewals.Population(
                    renewals.lifetimes_of(each.model),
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
            need.notes = _cautions(populations, len(needs))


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


def _cautions(populations: list[Fitted], parts: int) -> list[str]:
    codes = {note["code"] for each in populations for note in each.result.notes}
    cautions = [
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


def _intervals(fitted: Fitted, plans: pd.DataFrame) -> Floats:
    """The age at which the first plan that covers each position changes it."""
    positions = fitted.positions
    intervals, rate = np.full(len(positions), np.inf), positions["use_rate"].to_numpy()
    own = plans[(plans["component"] == fitted.result.component_id) | plans["asset"].isin(positions["asset"])]
    for plan in own.to_dict("records"):
        every = np.fmin(
            plan["interval"] if plan["interval_unit"] == fitted.result.unit else np.inf, plan["hours"] * rate
        )
        covered = (plan["asset"] < 0) | (positions["asset"] == plan["asset"]).to_numpy()
        intervals = np.where(covered, np.fmin(intervals, every), intervals)
    return intervals
