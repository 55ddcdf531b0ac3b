"""A synthetic RCM worksheet, cause analysis, shift records and life-cycle costs for every demo."""

import random
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet
from django.utils import timezone

from assets.models.catalogue import AssetModel
from assets.models.tree import Asset, Level
from reliability.models.causes import Cause, CauseAnalysis
from reliability.models.life_cycle import LifeCycle
from reliability.models.production import ShiftRecord
from reliability.models.rcm import RcmLine
from reliability.models.results import Advice, ComponentResult
from workorders.models.failures import COUNTED, Failure
from workorders.models.plans import Plan

ORDER = 70

# What is made, its ideal cycle in seconds, a unit's price, and the cost of a failure.
TRADES = {
    "rail-fleet": ("Service km", 60, 4_000_000, 2500),
    "locomotives": ("Service km", 90, 2_500_000, 30_000),
    "wind-farm": ("kWh", 1.8, 2_200_000, 150),
}
FACTORY = ("Exhaust pipe", 12, 260_000, 1000)
# For the commonest failures in turn: effect, consequence, severity, task, and what is done.
DECISIONS = [
    ("The unit stops until it is repaired.", "operational", 4, "on_condition", "Inspect for wear, heat and play."),
    ("The unit works with limits.", "operational", 3, "", ""),
    ("It is put right at the next stop.", "non_operational", 1, "run_to_failure", ""),
]
CAUSES = [
    ("machine", "Vibration loosens the fastening", "confirmed", "Fretting marks on the seat"),
    ("method", "The work instruction gives no torque", "root", "Three units were found at three torques"),
    ("material", "A faulty batch of parts", "ruled_out", "The failed parts came from several batches"),
    ("people", "Fitted in a hurry at the end of a shift", "possible", ""),
    ("measurement", "The torque wrench is out of calibration", "ruled_out", "It was checked, and is within 2%"),
    ("environment", "Dust and damp", "possible", ""),
]


def populate(slug: str) -> None:
    units = Asset.objects.filter(level=Level.UNIT)
    product, cycle, price, cost_failure = TRADES.get(slug, FACTORY)
    _worksheet(_model(units))
    _cause_analysis()
    _shifts(list(units[:3]), product, cycle)
    _costs(units, price, cost_failure)


def _model(units: QuerySet[Asset]) -> AssetModel:
    from assets.services.catalogue import save_model
    from assets.services.tree import save_asset

    if used := AssetModel.objects.annotate(units=Count("assets")).filter(units__gt=0).order_by("-units").first():
        return used
    model = save_model(AssetModel(code="UNIT", name="All units"))
    for unit in units:
        unit.model = model
        save_asset(unit)
    return model


def _worksheet(model: AssetModel) -> None:
    from reliability.services.rcm import save_line
    from workorders.services.plans import save_plan

    plan = Plan(code="RCM-CHECK", name="Condition and protection check", kind=Plan.Kind.INSPECTION, model=model)
    plan.period_count, plan.period = 6, Plan.Period.MONTHS
    save_plan(plan)
    failures = Failure.objects.filter(COUNTED).values_list("component", "component__name", "mode")
    replaced = set(ComponentResult.objects.filter(advice=Advice.REPLACE).values_list("component", flat=True))
    commonest = failures.annotate(count=Count("pk")).order_by("-count", "component", "mode")
    for (component, name, mode, _count), decision in zip(commonest[: len(DECISIONS)], DECISIONS, strict=False):
        fields: dict[str, Any] = dict(
            zip(("effect", "consequence", "severity", "task", "task_description"), decision, strict=True)
        )
        line = RcmLine(model=model, component_id=component, mode=mode or f"{name or 'Unit'}: any fault"[:100], **fields)
        line.function, line.takes_other_modes = "Keep the unit at its rated output (synthetic)", not mode
        if component in replaced and line.task == RcmLine.Task.RUN_TO_FAILURE:
            line.task = ""  # It would contradict the advice.
        line.plan = plan if line.is_scheduled else None
        save_line(line)
    save_line(
        RcmLine(
            model=model,
            function="Stop the unit on demand (synthetic)",
            functional_failure="It does not stop",
            mode="Emergency stop contact welded",
            effect="Nothing shows until the stop is needed.",
            consequence=RcmLine.Consequence.HIDDEN,
            severity=5,
            expected_occurrence=2,
            task=RcmLine.Task.FAILURE_FINDING,
            task_description="Trip each emergency stop.",
            plan=plan,
        )
    )


def _cause_analysis() -> None:
    from reliability.services.causes import add_follow_up, save_analysis, save_cause

    if (failure := Failure.objects.filter(COUNTED).exclude(component__code="PIN").first()) is None:
        return
    conclusion = "Synthetic. With no stated torque the fastening is often left loose, and vibration does the rest."
    analysis = save_analysis(CauseAnalysis(failure=failure, problem="A fastening came loose", conclusion=conclusion))
    for category, text, verdict, evidence in CAUSES:
        cause = save_cause(Cause(analysis=analysis, category=category, text=text, verdict=verdict, evidence=evidence))
        if verdict == Cause.Verdict.ROOT:
            add_follow_up(
                analysis, "Add the torque to the work instruction", timezone.localdate() + timedelta(14), cause
            )


def _shifts(units: list[Asset], product: str, cycle: float) -> None:
    from reliability.services.production import add_shifts, check_shift

    draw, records = random.Random(6), []
    today = timezone.localtime().replace(hour=6, minute=0, second=0, microsecond=0)
    for unit in units:
        for day in range(1, 29):
            stops = {
                "breakdown_minutes": draw.choice([0, 0, 0, 0, 15, 70]),
                "setup_minutes": draw.randint(15, 40),
                "minor_stop_minutes": draw.randint(4, 18),
            }
            made = int((450 - sum(stops.values())) * 60 / cycle * draw.uniform(0.86, 0.97))
            record = ShiftRecord(asset=unit, time=today - timedelta(day), shift="Early", planned_minutes=450, **stops)
            record.product, record.ideal_cycle_seconds, record.total_count = f"{product} (synthetic)", cycle, made
            record.rejects, record.startup_rejects = (round(made * draw.uniform(0, most)) for most in (0.03, 0.012))
            check_shift(record)
            records.append(record)
    add_shifts(records)


def _costs(units: QuerySet[Asset], price: int, cost_failure: int) -> None:
    from reliability.services.life_cycle import save_life_cycle

    for unit in units.filter(result__laplace_z__isnull=False).order_by("-result__laplace_z")[:3] or units[:1]:
        shares = {
            "design_cost": 4,
            "build_cost": 100,
            "yearly_operation": 5,
            "yearly_maintenance": 2,
            "disposal_cost": 1,
        }
        amounts = {name: Decimal(price * share // 100) for name, share in shares.items()}
        costs = LifeCycle(asset=unit, cost_failure=Decimal(cost_failure), life_years=25, discount_percent=5, **amounts)
        costs.source = "The costs are synthetic."
        save_life_cycle(costs)
