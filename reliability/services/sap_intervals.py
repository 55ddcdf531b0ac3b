"""The intervals in force that came from accepted suggestions, in the terms of SAP's single-cycle plans."""

from typing import Any

from django.utils.translation import gettext as _

from assets.models.meters import Meter
from assets.models.tree import Asset
from common.round_intervals import in_periods
from reliability.models.results import AssetResult
from reliability.models.suggestions import Suggestion
from workorders.models.plans import Plan
from workorders.schedule.targets import HOURS, assets_of, clock_units

LONGEST_TEXT = 40
FEWEST_HOURS = 1000


def accepted_intervals() -> list[dict[str, Any]]:
    """One row for each asset and cycle of a plan. The cycle is the plan's as it is now, if somebody has edited it."""
    accepted = Suggestion.objects.filter(state=Suggestion.State.ACCEPTED, plan__is_active=True)
    decisions = accepted.exclude(accepted_interval=None).select_related("plan").defer("evidence", "plans", "settings")
    latest = {each.plan: each for each in decisions.order_by("decided_at", "pk") if each.plan}
    covered = assets_of(list(latest)) if latest else {}
    units = clock_units([asset for assets in covered.values() for asset in assets])
    counters = dict(Meter.objects.filter(is_clock=True).values_list("asset", "asset__code"))
    unread = set(AssetResult.objects.exclude(unread_meter="").values_list("asset", flat=True))

    def clock(plan: Plan, asset: Asset) -> tuple[str, str]:
        counter = _counter(asset, counters)
        if plan.calendar_hours and counter:
            return HOURS if asset.pk in unread else "", ""
        return units[asset.pk], counter

    return [
        {
            "plan": plan,
            "text": plan.name[:LONGEST_TEXT],
            "object": asset.code,
            "task": plan.get_kind_display(),
            "accepted": decision.decided_at,
            "warning": decision.get_overturned_display(),
            **cycle,
        }
        for plan, decision in sorted(latest.items(), key=lambda each: each[0].code)
        for asset in covered[plan.pk]
        for cycle in _cycles(plan, *clock(plan, asset))
    ]


def _counter(asset: Asset, counters: dict[int, str]) -> str:
    return next((counters[pk] for pk in [asset.pk, *reversed(asset.ancestor_ids)] if pk in counters), "")


def _in_days_or_months(hours: float) -> tuple[float, str]:
    """Calendar hours become months if they are whole ones, else days, rounded down. A short cycle stays in hours."""
    if hours < FEWEST_HOURS:
        return hours, HOURS
    count, period = in_periods(hours)
    if period in ("months", "years"):
        return int(count) * (12 if period == "years" else 1), str(Plan.Period.MONTHS.label)
    return int(hours // 24), str(Plan.Period.DAYS.label)


def _cycles(plan: Plan, clock_unit: str, counter: str) -> list[dict[str, Any]]:
    cycles: list[dict[str, Any]] = []
    # An interval in km says nothing of a position that ages in hours.
    if plan.interval and plan.interval_unit.casefold() == clock_unit.casefold():
        basis = _("Performance-based") if counter else _("Time-based")
        cycle, unit = (plan.interval, plan.interval_unit) if counter else _in_days_or_months(plan.interval)
        cycles.append({"basis": basis, "cycle": cycle, "unit": unit, "counter": counter})
    if plan.period_count:
        unit = plan.get_period_display()
        cycles.append({"basis": _("Time-based"), "cycle": plan.period_count, "unit": unit, "counter": ""})
    return cycles
