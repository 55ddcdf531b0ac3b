"""The demo's plans and checklists. Their limits are examples, not any maker's figures."""

from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from assets.models.catalogue import AssetModel
from assets.models.tree import Asset
from workorders.models.checklists import Checklist, ChecklistStep
from workorders.models.plans import Plan
from workorders.services.checklists import save_checklist, save_step
from workorders.services.plans import save_plan

# Section, step, and for a measurement its unit and limits.
STEPS: dict[tuple[str, str], list[tuple[Any, ...]]] = {
    ("VISIT", "Railcar visit"): [
        ("", "Pantograph lowered, unit earthed and locked off"),
        ("Running gear", "Thinnest brake pad", "mm", 7, None),
        ("Running gear", "Main reservoir pressure", "bar", 8.5, 10),
        ("Saloon", "Doors reopen on an obstacle"),
    ],
    ("WHEELS", "Wheels and roof"): [
        ("Wheels", "Thinnest flange", "mm", 26, 33),
        ("Roof", "Contact strip free of chips and cracks"),
    ],
    ("LIFT", "Lifting jacks"): [
        ("", "Road closed and jacks unloaded"),
        ("Jacks", "Wear of the load nut", "mm", None, 1.5),
    ],
    ("PRESS", "Hydraulic machine"): [
        ("", "Isolated, locked off and pressure released"),
        ("Hydraulics", "Accumulator precharge", "bar", 85, 95),
        ("Guards", "Light curtain stops the stroke"),
    ],
}
# Kilometres, hours of labour, checklist.
VISITS = [(800_000, 320, ""), (200_000, 60, ""), (40_000, 12, ""), (20_000, 6, "WHEELS"), (10_000, 3, "VISIT")]
PAST_WEEKS = 5


def _checklist(code: str) -> Checklist | None:
    for (own, name), steps in STEPS.items():
        if own != code:
            continue
        checklist = save_checklist(Checklist(code=code, name=name))
        for section, text, *limits in steps:
            step = ChecklistStep(checklist=checklist, section=section, text=text, is_safety=not section)
            if limits:
                step.kind, (step.unit, step.lower, step.upper) = ChecklistStep.Kind.MEASUREMENT, limits
            save_step(step)
        return checklist
    return None


def _weekly(code: str, name: str, asset: Asset, checklist: Checklist | None) -> Plan:
    first = timezone.localdate() - timedelta(weeks=PAST_WEEKS, days=-3)
    plan = Plan(code=code, name=name, kind=Plan.Kind.INSPECTION, asset=asset, checklist=checklist, lead_days=5)
    plan.period_count, plan.period, plan.estimated_hours = 1, Plan.Period.WEEKS, Decimal("1.5")
    plan.first_due = timezone.make_aware(datetime.combine(first, time(9)))
    return save_plan(plan)


def rail_plans() -> Plan:
    """Returns the weekly plan, which has a past."""
    model = AssetModel.objects.get(code="UQE-2300")
    common: dict[str, Any] = {"model": model, "interval_unit": "km"}
    overhaul = Plan(code="OVERHAUL", name="General overhaul", kind=Plan.Kind.OVERHAUL, interval=1_600_000, **common)
    overhaul.period_count, overhaul.period, overhaul.lead_days = 15, Plan.Period.YEARS, 90
    overhaul.restarts_window = True
    larger = save_plan(overhaul)
    for km, hours, checklist in VISITS:
        visit = Plan(code=f"V{km // 1000}", name=f"{km:,} km visit", interval=km, included_in=larger, **common)
        visit.lead_days, visit.estimated_hours, visit.checklist = 10, Decimal(hours), _checklist(checklist)
        larger = save_plan(visit)
    return _weekly("JACKS", "Inspect the lifting jacks", Asset.objects.get(code="S2300"), _checklist("LIFT"))


def press_plans() -> Plan:
    """Returns the weekly plan, which has a past."""
    checklist = _checklist("PRESS")
    oil = Plan(code="OIL", name="Change oil and filters", asset=Asset.objects.get(code="13006"), checklist=checklist)
    oil.period_count, oil.period, oil.floating, oil.lead_days = 6, Plan.Period.MONTHS, True, 14
    oil.first_due, oil.estimated_hours = timezone.now() + timedelta(days=6), Decimal(4)
    save_plan(oil)
    return _weekly("WEEKLY", "Weekly check", Asset.objects.get(code="2002"), checklist)
