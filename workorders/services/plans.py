from itertools import count

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from assets.services.meters import MAX_VALUE
from assets.services.stamps import stamp, stamp_everything
from common.validation import check_year
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.plans import Plan
from workorders.schedule.calendar import MEAN_HOURS, mean_period
from workorders.schedule.targets import HOURS, clock_units, named_by, rivals_of
from workorders.services.generation import MOST_STEPS, revise_orders
from workorders.services.intervals import inherit, put_interval

LONGEST_YEARS = 100


@transaction.atomic
def save_plan(plan: Plan) -> Plan:
    """Open orders follow the change at once, those of the part's wider plans too. New orders are the generator's."""
    lock_organisation()
    before = audit.stored(plan)
    plan.clean_fields(exclude=["organisation"])
    _check_target(plan)
    _check_calendar(plan, before)
    _check_use(plan, before)
    _check_nesting(plan)
    if plan.restarts_window and plan.kind != Plan.Kind.OVERHAUL:
        raise ValidationError({"restarts_window": _("Only an overhaul restarts the statistics.")})
    if plan.kind == Plan.Kind.OVERHAUL:
        plan.stops_unit = True
    if before and before.kind != plan.kind and plan.orders.exists():
        raise ValidationError({"kind": _("This plan has raised orders, so its kind stays. Add a new plan instead.")})
    if before and plan.is_active and not before.is_active:
        plan.resumed_at = timezone.now()
    audit.save(plan)
    # Advice is weighed against the plans in force.
    versions = [each for each in (before, plan) if each]
    if all(each.asset_id and not each.component_id for each in versions):
        stamp(each.asset_id for each in versions)
    else:
        stamp_everything()
    others = [rival for rival in rivals_of(versions) if rival != plan]
    if before or others:
        revise_orders([plan, *others])
    return plan


@transaction.atomic
def set_interval(
    *,
    kind: str,
    interval: float,
    unit: str,
    component: ComponentType | None = None,
    asset: Asset | None = None,
    model: AssetModel | None = None,
    mode: str = "",
    calendar: bool = False,
) -> Plan:
    """Create or change the plan of this kind for a component type or an asset.

    With a component type, a site or fleet as `asset`, or a `model`, gives the plan for the positions there alone.
    A calendar limit stays beside an interval on a meter, and gives way to one in calendar hours. Pass `calendar` if
    the hours stand in for meters that have no readings. Only inspections are kept by mode.
    """
    lock_organisation()
    if asset and not asset.is_group:
        component = None
    target = component or asset
    if target is None:
        raise ValidationError(_("Name the component type or the asset that the interval is for."))
    if kind not in Plan.Kind.values:
        raise ValidationError({"kind": _("“%(kind)s” is not a kind of plan.") % {"kind": kind}})
    fields = {"kind": kind, "asset": asset, "model": model, "component": component}
    fields["mode"] = mode if kind == Plan.Kind.INSPECTION else ""
    same = Plan.objects.filter(**fields, interval_unit__in=[unit, ""])
    if (plan := same.order_by("-is_active", "-interval_unit", "pk").first()) is None:
        names: dict[str, str] = {
            Plan.Kind.REPLACEMENT: _("Replace %(name)s"),
            Plan.Kind.OVERHAUL: _("Overhaul %(name)s"),
            Plan.Kind.INSPECTION: _("Inspect %(name)s"),
            Plan.Kind.SERVICE: _("Service %(name)s"),
        }
        name = names[kind] % {"name": f"{target.name} ({mode})" if fields["mode"] else target.name}
        stem = target.code
        if component and (scope := asset or model):
            name, stem = f"{name} ({scope.name})", f"{stem[:40]}-{scope.code}"
        plan = Plan(code=_free_code(f"{stem[:80]}-{kind.upper()}"), name=name[:200], floating=True, **fields)
        # The advice to overhaul assumes that the unit comes back as new.
        plan.restarts_window = kind == Plan.Kind.OVERHAUL
        if plan.is_narrowed:
            inherit(plan, unit)
    _check_interval(interval)
    put_interval(plan, interval, unit, calendar=calendar)
    plan.is_active = True
    return save_plan(plan)


def _free_code(stem: str) -> str:
    taken = set(Plan.objects.filter(code__startswith=stem).values_list("code", flat=True))
    return next(code for number in count(1) if (code := stem if number == 1 else f"{stem}-{number}") not in taken)


def _target(plan: Plan) -> tuple[int | None, ...]:
    return plan.asset_id, plan.model_id, plan.component_id


def _check_narrowing(plan: Plan) -> None:
    if plan.kind != Plan.Kind.REPLACEMENT:
        message = _(
            "Name exactly one of these: an asset, a model or a component type. "
            "Only a replacement can be for a component type in one site, fleet or model."
        )
        raise ValidationError({"asset": message})
    if plan.asset and plan.model:
        raise ValidationError({"asset": _("Narrow the plan to a site or fleet, or to a model, but not to both.")})
    if plan.asset and not plan.asset.is_group:
        message = _("%(asset)s is not a site or fleet. For one position, name it and leave the component type empty.")
        raise ValidationError({"asset": message % {"asset": plan.asset.code}})


def _check_target(plan: Plan) -> None:
    if plan.is_narrowed:
        _check_narrowing(plan)
        return
    if sum(each is not None for each in _target(plan)) != 1:
        raise ValidationError({"asset": _("Name exactly one of these: an asset, a model or a component type.")})
    if plan.kind == Plan.Kind.REPLACEMENT and not (plan.component_id or (plan.asset and plan.asset.component_id)):
        raise ValidationError({"kind": _("A replacement is for a component type, or for one position of it.")})
    if plan.asset and plan.asset.is_group and (plan.interval or plan.stops_unit or plan.is_by_age):
        raise ValidationError({"asset": _("A site or fleet has no clock, so it can only have calendar visits.")})


def _check_calendar(plan: Plan, before: Plan | None) -> None:
    check_year("first_due", plan.first_due)
    if plan.period_count is None:
        if plan.interval is None:
            raise ValidationError({"period_count": _("Say how often: by calendar, by use, or both.")})
        plan.period = ""
        return
    if not plan.period:
        raise ValidationError({"period": _("Choose hours, days, weeks, months or years.")})
    if not 0 < plan.period_count * MEAN_HOURS[plan.period] <= LONGEST_YEARS * MEAN_HOURS["years"]:
        message = _("The period must be above zero and at most %(years)s years.")
        raise ValidationError({"period_count": message % {"years": LONGEST_YEARS}})
    is_new_date = before is None or before.first_due != plan.first_due
    if plan.first_due and is_new_date and (timezone.now() - plan.first_due) / mean_period(plan) > MOST_STEPS:
        message = _("Since this date the plan would have been missed over %(count)s times. Give a later one.")
        raise ValidationError({"first_due": message % {"count": MOST_STEPS}})


def _check_interval(interval: float) -> None:
    if not 0 < interval <= MAX_VALUE:
        raise ValidationError({"interval": _("The interval must be above zero, and one that a meter can show.")})


def _check_use(plan: Plan, before: Plan | None) -> None:
    if plan.interval is None:
        if plan.first_due_use is not None:
            raise ValidationError({"first_due_use": _("This needs an interval of use.")})
        plan.interval_unit, plan.calendar_hours = "", False
        return
    _check_interval(plan.interval)
    if plan.is_by_age and plan.first_due_use is not None:
        raise ValidationError({"first_due_use": _("A replacement or overhaul is due by age, not at a reading.")})
    plan.interval_unit = plan.interval_unit.strip()
    plan.calendar_hours &= plan.interval_unit == HOURS
    if before and (before.interval_unit, _target(before)) == (plan.interval_unit, _target(plan)):
        return
    units = sorted(set(clock_units(named_by([plan])[plan.pk]).values()))
    if not plan.interval_unit and len(units) == 1:
        plan.interval_unit = units[0]
    if not plan.interval_unit:
        raise ValidationError({"interval_unit": _("Give the unit, such as km or %(hours)s.") % {"hours": HOURS}})
    if units and plan.interval_unit not in units and not plan.calendar_hours:
        message = _("Nothing that this plan covers is measured in %(unit)s, only in: %(units)s.")
        raise ValidationError({"interval_unit": message % {"unit": plan.interval_unit, "units": ", ".join(units)}})


def _check_nesting(plan: Plan) -> None:
    smaller = list(plan.includes.all()) if plan.pk else []
    pairs = [(each, plan) for each in smaller] + ([(plan, plan.included_in)] if plan.included_in else [])
    for small, large in pairs:
        names = {"small": small.code, "large": large.code}
        if small.is_by_age or large.kind == Plan.Kind.REPLACEMENT:
            message = _("Only a visit or inspection can be included in another, or in an overhaul.")
        elif _target(small) != _target(large):
            message = _("%(small)s and %(large)s must cover the same asset, model or component type.")
        elif _is_longer(small, large):
            message = _("%(small)s has the longer interval, so it cannot be included in %(large)s.")
        else:
            continue
        raise ValidationError({"included_in": message % names})
    larger = dict(Plan.objects.values_list("pk", "included_in"))
    above = plan.included_in_id
    while above is not None:
        if above == plan.pk:
            raise ValidationError({"included_in": _("A plan cannot include itself: that would be a cycle.")})
        above = larger.get(above)


def _is_longer(small: Plan, large: Plan) -> bool:
    if small.interval and large.interval and small.interval_unit == large.interval_unit:
        return small.interval > large.interval
    return bool(small.period and large.period and mean_period(small) > mean_period(large))
