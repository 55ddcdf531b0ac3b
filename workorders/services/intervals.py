"""Puts an advised interval on a plan, in the form that its assets' clocks can follow."""

from collections.abc import Sequence

from django.utils import timezone

from assets.models.meters import Meter
from common.round_intervals import in_periods
from workorders.clocks import load_clocks
from workorders.models.plans import Plan
from workorders.schedule.targets import HOURS, governing, named_by, rivals_of, top_models

# What a plan for one site, fleet or model takes over from the wider plan that it relieves.
_INHERITED = ("description", "checklist_id", "priority", "estimated_hours", "lead_days", "stops_unit")


def put_interval(plan: Plan, interval: float, unit: str, *, calendar: bool) -> None:
    """Change the plan's cycle, without saving it. `calendar` says that the hours stand in for unread meters.

    Those hours become a calendar period, which holds when readings arrive. If some of the assets have readings, a
    period would bind them too, so the plan is marked as counting calendar hours instead.
    """
    read, unread = _meters(plan, unit)
    if calendar and unread and not read:
        count, plan.period = in_periods(24.0 * (interval // 24) if interval >= 4 * 24 else interval)
        plan.period_count = max(int(count), 1)
        if plan.calendar_hours or HOURS not in unread:
            plan.interval = plan.first_due_use = None
        return
    if plan.is_by_age and not (read or unread):
        plan.period_count = None
    plan.interval, plan.interval_unit, plan.calendar_hours = interval, unit, calendar and bool(unread)


def keeps_calendar_limit(plans: Sequence[Plan], unit: str, *, calendar: bool) -> bool:
    """Whether one of these plans keeps its calendar period beside a new interval. On a calendar clock none does."""
    for plan in (plan for plan in plans if plan.period_count):
        read, unread = _meters(plan, unit)
        if read or (not calendar if unread else not plan.is_by_age):
            return True
    return False


def inherit(plan: Plan, unit: str) -> None:
    """Give a new plan for one site, fleet or model the instructions of the plan that its positions now follow."""
    if not (positions := named_by([plan])[plan.pk][:1]):
        return
    above = [*plan.asset.ancestor_ids, plan.asset.pk] if plan.asset else []
    for source in governing(rivals_of([plan]), above, top_models(positions)[positions[0].pk], unit)[:1]:
        for name in _INHERITED:
            setattr(plan, name, getattr(source, name))
        if source.interval:
            plan.period_count, plan.period = source.period_count, source.period


def _meters(plan: Plan, unit: str) -> tuple[set[str], set[str]]:
    """Return the units of the meters that the plan's assets age on: those with readings, and those without.

    Only hours can stand in for an unread meter, so any other `unit` counts as read.
    """
    if unit != HOURS:
        return {unit}, set()
    if not Meter.objects.filter(is_clock=True).exists() or not (assets := named_by([plan])[plan.pk]):
        return set(), set()
    clocks = load_clocks(assets, timezone.now())
    rows = clocks.forest.rows([asset.pk for asset in assets])
    rows = rows[clocks.meter[rows] >= 0]
    return set(clocks.units[rows[clocks.unread_meter[rows] == ""]]), set(clocks.unread_meter[rows]) - {""}
