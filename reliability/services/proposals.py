"""What the stored results would have a planner do, before earlier decisions are taken into account."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min

from assets.models.tree import GROUP_LEVELS
from common.text import fold
from reliability.models.results import Advice, AssetResult, ComponentResult
from reliability.models.settings import ComponentPolicy
from reliability.models.suggestions import Suggestion
from reliability.notes import Note
from reliability.stats.component_advice import MIN_SAVING
from reliability.stats.cost_optimum import cost_rate
from workorders.models.plans import Plan

Kind = Suggestion.Kind
# An interval that differs from another by more than this share is a different interval.
MATERIAL_SHIFT = 0.2
# A plan may overrun a reliability target by this share, which covers rounding and the drift of the estimate.
TARGET_SLACK = 0.05
LARGEST_SAVING = 1e15


class ActivePlans:
    """The active plans that a suggestion can touch, read once."""

    def __init__(self) -> None:
        self._plans: dict[tuple[str, int | None, int | None], list[Plan]] = defaultdict(list)
        for plan in Plan.objects.filter(is_active=True, model=None).exclude(kind=Plan.Kind.SERVICE).order_by("pk"):
            self._plans[plan.kind, plan.component_id, plan.asset_id].append(plan)

    def of(self, suggestion: Suggestion) -> list[Plan]:
        plans = self._plans[suggestion.plan_kind or "", suggestion.component_id, suggestion.asset_id]
        return [
            plan
            for plan in plans
            if plan.interval_unit in ("", suggestion.unit) and _covers(plan, suggestion.plan_mode)
        ]

    def inspect_for(self, result: ComponentResult) -> bool:
        return any(_covers(plan, result.mode) for plan in self._plans[Plan.Kind.INSPECTION, result.component_id, None])

    def snapshot(self, suggestion: Suggestion) -> list[dict[str, Any]]:
        names = ("id", "interval", "period_count", "period")
        return [{name: getattr(plan, name) for name in names} for plan in self.of(suggestion)]


def _covers(plan: Plan, mode: str) -> bool:
    return plan.kind != Plan.Kind.INSPECTION or fold(plan.mode) in ("", fold(mode))


def proposals() -> Iterator[list[Suggestion]]:
    """For each part and each unit, its unsaved suggestions, the most pressing first."""
    plans = ActivePlans()
    yield from _for_parts(plans)
    alerts = AssetResult.objects.filter(alert=True, asset__retired_at=None, asset__component=None)
    for result in alerts.exclude(asset__level__in=GROUP_LEVELS).select_related("run").order_by("-laplace_z", "pk"):
        yield list(_for_unit(result, plans))


def costs_are_money(result: ComponentResult) -> bool:
    """With no cost known, a result holds only the assumed ratio."""
    return all(note["code"] != Note.COSTS_UNKNOWN for note in result.notes)


def differs(interval: float, other: float) -> bool:
    return abs(interval - other) > MATERIAL_SHIFT * other


def _for_parts(plans: ActivePlans) -> Iterator[list[Suggestion]]:
    aimed = set(ComponentPolicy.objects.exclude(reliability_target=None).values_list("component", flat=True))
    spans = AssetResult.objects.exclude(asset__component=None).values_list("asset__component", "unit")
    windows = {row[:2]: row[2:] for row in spans.annotate(Min("window_start"), Max("window_end"))}
    parts: dict[tuple[int, str], list[ComponentResult]] = defaultdict(list)
    for result in ComponentResult.objects.select_related("run").order_by("-failures", "pk"):
        parts[result.component_id, result.unit].append(result)
    for key, results in parts.items():
        found = list(_for_part(results, plans, has_target=key[0] in aimed))
        for suggestion in found:
            suggestion.window_start, suggestion.window_end = windows.get(key, (None, None))
        yield found


def _for_part(results: list[ComponentResult], plans: ActivePlans, *, has_target: bool) -> Iterator[Suggestion]:
    whole = next((result for result in results if not result.mode), None)
    if whole is None:
        return
    present = whole.present_interval
    if whole.advice == Advice.INVESTIGATE:
        yield _suggest(Kind.INVESTIGATE, whole, plans)
    elif whole.advice == Advice.REPLACE:
        if present is None or _misses_interval(whole, has_target):
            kind = Kind.REPLACE if present is None else Kind.CHANGE_INTERVAL
            yield _suggest(kind, whole, plans, whole.yearly_saving, interval=whole.interval, present_interval=present)
    elif not has_target and _costs_more_than_failures(whole):
        stop = _suggest(Kind.STOP_PLAN, whole, plans, _saving_of_stopping(whole), present_interval=present)
        if stop.plans:
            yield stop
    unwatched = [result for result in results if result.advice == Advice.INSPECT and not plans.inspect_for(result)]
    if unwatched:
        modes = [] if whole in unwatched else sorted(result.mode for result in unwatched)
        yield _suggest(Kind.INSPECT, unwatched[0] if len(modes) == 1 else whole, plans, modes=modes)


def _misses_interval(result: ComponentResult, has_target: bool) -> bool:
    if not (result.interval and result.present_interval):
        return False
    # Where a target binds, the range of good intervals ends at it.
    if has_target and result.present_interval > (1 + TARGET_SLACK) * (result.interval_high or result.interval):
        return True
    if not (result.cost_rate and result.present_cost_rate):
        return differs(result.present_interval, result.interval)
    return 1 - result.cost_rate / result.present_cost_rate >= MIN_SAVING


def _costs_more_than_failures(result: ComponentResult) -> bool:
    """Whether the present plan loses against running to failure even at the steepest wear-out that the lives allow.

    A plan that works leaves few failures, so wear-out that is merely not shown is no reason to stop it.
    """
    age, shape, scale, steepest = result.present_interval, result.shape, result.scale, result.shape_upper
    if result.advice not in (Advice.RUN_TO_FAILURE, Advice.INSPECT):
        return False
    if not (result.cost_preventive and result.cost_failure and result.present_cost_rate and result.failure_cost_rate):
        return False
    loses = 1 - result.failure_cost_rate / result.present_cost_rate >= MIN_SAVING
    # A planner who adopts a model vouches for it, and the fit's bounds say nothing about it.
    if any(note["code"] == Note.ADOPTED for note in result.notes):
        return loses
    if not (age and shape and scale and steepest):
        return False
    # The steeper curve keeps the share that fails by the plan's age, which is what the lives pin down.
    steep_scale = age * (scale / age) ** (shape / steepest)
    planned, left = cost_rate([age, math.inf], steepest, steep_scale, result.cost_preventive, result.cost_failure)
    return bool(left <= planned) and loses


def _saving_of_stopping(result: ComponentResult) -> float | None:
    if costs_are_money(result) and result.present_cost_rate and result.failure_cost_rate and result.yearly_use:
        return (result.present_cost_rate - result.failure_cost_rate) * result.yearly_use
    return None


def _for_unit(result: AssetResult, plans: ActivePlans) -> Iterator[Suggestion]:
    window: dict[str, Any] = {"window_start": result.window_start, "window_end": result.window_end}
    if result.advice == Advice.INVESTIGATE:
        yield _suggest(Kind.INVESTIGATE, result, plans, **window)
    elif result.advice == Advice.OVERHAUL and result.interval:
        overhaul = _suggest(Kind.OVERHAUL, result, plans, result.yearly_saving, interval=result.interval, **window)
        present = min((plan.interval for plan in plans.of(overhaul) if plan.interval), default=None)
        if present:
            # The result's saving is against having no plan.
            overhaul.kind, overhaul.present_interval, overhaul.yearly_saving = Kind.CHANGE_INTERVAL, present, None
        if not present or differs(present, result.interval):
            yield overhaul


def _suggest(
    kind: str, result: AssetResult | ComponentResult, plans: ActivePlans, saving: float | None = None, **fields: Any
) -> Suggestion:
    suggestion = Suggestion(
        kind=kind,
        component_id=getattr(result, "component_id", None),
        asset_id=getattr(result, "asset_id", None),
        unit=result.unit,
        yearly_saving=Decimal(f"{saving:.2f}") if saving is not None and abs(saving) < LARGEST_SAVING else None,
        evidence=_evidence(result),
        settings=result.run.settings,
        method_version=result.run.method_version,
        computed_at=result.computed_at,
        **fields,
    )
    suggestion.plans = plans.snapshot(suggestion)
    return suggestion


def _evidence(result: AssetResult | ComponentResult) -> dict[str, Any]:
    fields = (field for field in result._meta.concrete_fields if not field.is_relation)
    values = {field.name: getattr(result, field.name) for field in fields if field.name not in ("id", "computed_at")}
    return {name: _storable(value) for name, value in values.items()}


def _storable(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
