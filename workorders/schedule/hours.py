"""Tells plans in calendar hours from plans in running hours. Both have the unit "h"."""

from collections.abc import Iterable

from assets.models.meters import Meter
from assets.models.tree import Asset, ancestor_ids
from workorders.models.plans import Plan
from workorders.schedule.targets import HOURS, KEY_FIELDS, any_of, target_key


def in_calendar_hours(plans: Iterable[Plan]) -> set[Plan]:
    """Return the plans in hours that are marked so, or whose asset, model or part has no hour meter."""
    keys = {plan: target_key(plan) for plan in plans if plan.interval_unit == HOURS}
    units = dict(Meter.objects.filter(is_clock=True).values_list("asset", "unit")) if keys else {}
    if HOURS not in units.values():
        return set(keys)
    running: set[tuple[str, int | None]] = set()
    assets = Asset.objects.filter(any_of(set(keys.values())), retired_at=None).order_by()
    for path, *ids in assets.values_list("path", *KEY_FIELDS):
        if next((units[pk] for pk in [ids[0], *reversed(ancestor_ids(path))] if pk in units), "") == HOURS:
            running.update(zip(KEY_FIELDS, ids, strict=True))
    return {plan for plan, key in keys.items() if plan.calendar_hours or key not in running}


def cycle_of(plan: Plan) -> str:
    """Return how often the plan falls due, in words, with calendar hours as days, weeks or months."""
    return plan.cycle_words(calendar=bool(in_calendar_hours([plan])))
