"""What the stored results would have a planner do, before earlier decisions are taken into account."""

import math
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Max, Min, Q

from assets.models.tree import GROUP_LEVELS
from common.text import fold
from reliability.history.places import Scope
from reliability.models.results import GROUP_FIELDS, Advice, AssetResult, ComponentResult
from reliability.models.settings import ComponentPolicy
from reliability.models.suggestions import Suggestion
from reliability.notes import Note
from reliability.services.bad_units import bad_units
from reliability.stats.codes import Reason
from reliability.stats.component_advice import MIN_SAVING
from reliability.stats.decision import TARGET_SLACK
from workorders.models.plans import Plan

Kind = Suggestion.Kind
# An interval that differs from another by more than this share is a different interval.
MATERIAL_SHIFT = 0.2
LARGEST_SAVING = 1e15
_NOT_EVIDENCE = ("id", "computed_at", "groups")


class ActivePlans:
    """The active plans that a suggestion can touch, read once."""

    def __init__(self) -> None:
        self._plans: dict[tuple[str, int | None, Scope], list[Plan]] = defaultdict(list)
        for plan in Plan.objects.filter(is_active=True).exclude(kind=Plan.Kind.SERVICE).order_by("pk"):
            self._plans[plan.kind, plan.component_id, Scope.of(plan)].append(plan)

    def of(self, suggestion: Suggestion) -> list[Plan]:
        plans = self._plans[suggestion.plan_kind or "", suggestion.component_id, Scope.of(suggestion)]
        return [
            plan
            for plan in plans
            if plan.interval_unit in ("", suggestion.unit) and _covers(plan, suggestion.plan_mode)
        ]

    def inspect_for(self, result: ComponentResult) -> bool:
        return any(
            _covers(plan, result.mode) for plan in self._plans[Plan.Kind.INSPECTION, result.component_id, Scope()]
        )

    def snapshot(self, suggestion: Suggestion) -> list[dict[str, Any]]:
        names = ("id", "interval", "period_count", "period")
        return [{name: getattr(plan, name) for name in names} for plan in self.of(suggestion)]


def _covers(plan: Plan, mode: str) -> bool:
    return plan.kind != Plan.Kind.INSPECTION or fold(plan.mode) in ("", fold(mode))


def proposals() -> Iterator[list[Suggestion]]:
    """For each part and each unit, its unsaved suggestions, the most pressing first."""
    plans = ActivePlans()
    results = list(ComponentResult.objects.select_related("run", "component").order_by("-failures", "pk"))
    yield from _for_parts(results, plans)
    bad = bad_units(results)
    units = AssetResult.objects.filter(
        Q(alert=True, asset__component=None) | Q(asset__code__in=bad), asset__retired_at=None
    )
    for result in (
        units.exclude(asset__level__in=GROUP_LEVELS).select_related("run", "asset").order_by("-laplace_z", "pk")
    ):
        yield list(_for_unit(result, plans, bad.get(result.asset.code, [])))


def costs_are_money(result: ComponentResult) -> bool:
    """With no cost known, a result holds only the assumed ratio."""
    return all(note["code"] != Note.COSTS_UNKNOWN for note in result.notes)


def differs(interval: float, other: float, shift: float = MATERIAL_SHIFT) -> bool:
    return abs(interval - other) > shift * other


def group_results(whole: ComponentResult) -> list[tuple[Scope, ComponentResult]]:
    """The result as it is for each site, fleet or model that differs, unsaved; or else the result itself."""
    found = []
    for group in whole.groups:
        own = copy(whole)
        for name in GROUP_FIELDS:
            setattr(own, name, group[name])
        own.groups = []
        found.append((Scope(group["asset"], group["model"]), own))
    return found or [(Scope(), whole)]


def _for_parts(results: list[ComponentResult], plans: ActivePlans) -> Iterator[list[Suggestion]]:
    aimed = set(ComponentPolicy.objects.exclude(reliability_target=None).values_list("component", flat=True))
    spans = AssetResult.objects.exclude(asset__component=None).values_list("asset__component", "unit")
    windows = {row[:2]: row[2:] for row in spans.annotate(Min("window_start"), Max("window_end"))}
    parts: dict[tuple[int, str], list[ComponentResult]] = defaultdict(list)
    for result in results:
        parts[result.component_id, result.unit].append(result)
    for key, rows in parts.items():
        if (whole := next((result for result in rows if not result.mode), None)) is None:
            continue
        by_scope = {scope: list(_by_age(own, scope, plans, key[0] in aimed)) for scope, own in group_results(whole)}
        by_scope.setdefault(Scope(), []).extend(_inspections(whole, rows, plans))
        for found in by_scope.values():
            for suggestion in found:
                suggestion.window_start, suggestion.window_end = windows.get(key, (None, None))
            yield found


def _by_age(result: ComponentResult, scope: Scope, plans: ActivePlans, has_target: bool) -> Iterator[Suggestion]:
    present = result.present_interval
    fields: dict[str, Any] = {"asset_id": scope.asset, "model_id": scope.model, "present_interval": present}
    fields |= {"saving_low": _money(result.saving_low), "saving_high": _money(result.saving_high)}
    fields["chance_of_saving"] = result.chance_of_saving
    if result.advice == Advice.INVESTIGATE:
        yield _suggest(Kind.INVESTIGATE, result, plans)
    elif result.advice == Advice.REPLACE and (present is None or _misses_interval(result, has_target)):
        kind = Kind.REPLACE if present is None else Kind.CHANGE_INTERVAL
        yield _suggest(kind, result, plans, result.yearly_saving, interval=result.interval, **fields)
    elif result.reason_code == Reason.PLAN_USELESS:
        stop = _suggest(Kind.STOP_PLAN, result, plans, result.yearly_saving, **fields)
        if stop.plans:
            yield stop


def _inspections(whole: ComponentResult, results: list[ComponentResult], plans: ActivePlans) -> Iterator[Suggestion]:
    unwatched = [result for result in results if result.advice == Advice.INSPECT and not plans.inspect_for(result)]
    if unwatched:
        modes = [] if whole in unwatched else sorted(result.mode for result in unwatched)
        yield _suggest(Kind.INSPECT, unwatched[0] if len(modes) == 1 else whole, plans, modes=modes)


def _misses_interval(result: ComponentResult, has_target: bool) -> bool:
    if not (result.interval and result.present_interval) or result.reason_code == Reason.PLAN_STANDS:
        return False
    if result.reason_code == Reason.RELIABILITY_TARGET:
        return True
    # Where a target binds, the range of good intervals ends at it.
    if has_target and result.present_interval > (1 + TARGET_SLACK) * (result.interval_high or result.interval):
        return True
    if not (result.cost_rate and result.present_cost_rate):
        return differs(result.present_interval, result.interval)
    return 1 - result.cost_rate / result.present_cost_rate >= MIN_SAVING


def _for_unit(result: AssetResult, plans: ActivePlans, bad_for: list[str]) -> Iterator[Suggestion]:
    window: dict[str, Any] = {"window_start": result.window_start, "window_end": result.window_end}
    if result.alert and result.advice == Advice.OVERHAUL and result.interval:
        overhaul = _suggest(Kind.OVERHAUL, result, plans, result.yearly_saving, interval=result.interval, **window)
        present = min((plan.interval for plan in plans.of(overhaul) if plan.interval), default=None)
        if present:
            # The result's saving is against having no plan.
            overhaul.kind, overhaul.present_interval, overhaul.yearly_saving = Kind.CHANGE_INTERVAL, present, None
        if not present or differs(present, result.interval):
            yield overhaul
    # Parts that are known to wear out have suggestions of their own, and leave nothing to find out.
    is_wear = any(note["code"] == Note.RISE_FROM_WEAR for note in result.notes)
    if bad_for or (result.advice == Advice.INVESTIGATE and not is_wear):
        investigate = _suggest(Kind.INVESTIGATE, result, plans, **window)
        investigate.evidence |= {"bad_for": bad_for} if bad_for else {}
        yield investigate


def _suggest(
    kind: str, result: AssetResult | ComponentResult, plans: ActivePlans, saving: float | None = None, **fields: Any
) -> Suggestion:
    suggestion = Suggestion(
        kind=kind,
        unit=result.unit,
        yearly_saving=_money(saving),
        evidence=_evidence(result),
        settings=_frozen(result.run.settings),
        method_version=result.run.method_version,
        computed_at=result.computed_at,
        **{name: getattr(result, name, None) for name in ("component_id", "asset_id")} | fields,
    )
    suggestion.plans = plans.snapshot(suggestion)
    return suggestion


def _frozen(settings: dict[str, Any]) -> dict[str, Any]:
    """Without the stray dates, which name records by ids that change when an organisation moves."""
    span = {name: value for name, value in settings.get("span", {}).items() if name != "strays"}
    return settings | {"span": span} if span else settings


def _money(amount: float | None) -> Decimal | None:
    return Decimal(f"{amount:.2f}") if amount is not None and abs(amount) < LARGEST_SAVING else None


def _evidence(result: AssetResult | ComponentResult) -> dict[str, Any]:
    fields = (field for field in result._meta.concrete_fields if not field.is_relation)
    values = {field.name: getattr(result, field.name) for field in fields if field.name not in _NOT_EVIDENCE}
    return {name: _storable(value) for name, value in values.items()}


def _storable(value: Any) -> Any:
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, float) and not math.isfinite(value) else value
