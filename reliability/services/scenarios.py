"""What-if scenarios, and the way from their actions to work."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from common.formatting import figure, money
from reliability.fleet.scenarios import Effect, Outcome, describe_change, outcome, selection_of
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.models.suggestions import Suggestion
from reliability.services.recompute import METHOD_VERSION
from tenants import audit
from tenants.scoping import current_organisation, lock_organisation
from workorders.models.orders import WorkOrder
from workorders.services.orders import save_order

Change = ScenarioAction.Change


def save_scenario(scenario: Scenario) -> Scenario:
    selection_of(scenario).check()
    return audit.save(scenario)


def delete_scenario(scenario: Scenario) -> None:
    """Its orders and suggestions stay."""
    audit.delete(scenario)


@transaction.atomic
def copy_scenario(scenario: Scenario, name: str) -> Scenario:
    same = {field: getattr(scenario, field) for field in ("asset", "since", "until", "description")}
    copy = save_scenario(Scenario(name=name, **same))
    for action in scenario.actions.values("component_id", "change", "value", "description", "investment"):
        save_action(ScenarioAction(scenario=copy, **action))
    return copy


@transaction.atomic
def save_action(action: ScenarioAction) -> ScenarioAction:
    before = audit.stored(action)
    if before:
        action.order_id, action.suggestion_id = before.order_id, before.suggestion_id
        if before.scenario_id != action.scenario_id:
            raise ValidationError({"scenario": _("An action stays in its scenario.")})
        if before.follow_up and before.component_id != action.component_id:
            raise ValidationError({"component": _("This action is under way. Add another for the other component.")})
    if action.change == Change.REMOVE:
        action.value = None
    elif action.value is None:
        raise ValidationError({"value": _("Enter the percentage of the cut, or the new rate.")})
    elif action.change == Change.CUT and not 0 < action.value <= 100:
        raise ValidationError({"value": _("A cut is more than 0% and at most 100%.")})
    return audit.save(action)


def delete_action(action: ScenarioAction) -> None:
    audit.delete(action)


def raise_order(action: ScenarioAction, asset: Asset | None = None) -> ScenarioAction:
    """An improvement order, on the scenario's asset unless another is named."""
    return _act(action, asset, as_order=True)


def suggest(action: ScenarioAction, asset: Asset | None = None) -> ScenarioAction:
    """A suggestion in the inbox, which becomes that order once it is accepted."""
    return _act(action, asset, as_order=False)


def _act(action: ScenarioAction, asset: Asset | None, *, as_order: bool) -> ScenarioAction:
    asset = asset or action.scenario.asset
    if asset is None:
        raise ValidationError({"asset": _("Name the fleet, site or unit that the work is for.")})
    result = outcome(action.scenario)
    effect = next(each for each in result.effects if each.action.pk == action.pk)
    what = effect.action.description or describe_change(effect.action, result.unit)
    why = _why(result, effect)
    with transaction.atomic():
        lock_organisation()
        action = audit.lock(action)
        if action.follow_up:
            raise ValidationError(_("This action is under way already: %(record)s.") % {"record": action.follow_up})
        if as_order:
            kind, today = WorkOrder.Type.IMPROVEMENT, timezone.localdate()
            action.order = save_order(
                WorkOrder(title=what[:200], description=why, asset=asset, type=kind, due_on=today)
            )
        else:
            action.suggestion = audit.save(_suggestion(result, effect, asset, what, why))
        return audit.save(action)


def _suggestion(result: Outcome, effect: Effect, asset: Asset, what: str, why: str) -> Suggestion:
    saving = effect.yearly_saving
    return Suggestion(
        kind=Suggestion.Kind.IMPROVE,
        component=effect.action.component,
        asset=asset,
        yearly_saving=Decimal(f"{saving:.2f}") if saving and saving > 0 else None,
        evidence={"scenario": result.scenario.pk, "action": what, "why": why, "failures": effect.failures_before},
        method_version=METHOD_VERSION,
        window_start=result.start,
        window_end=result.end,
        computed_at=timezone.now(),
    )


def _why(result: Outcome, effect: Effect) -> str:
    currency = current_organisation().currency
    names = {
        "scenario": result.scenario,
        "component": effect.action.component,
        "before": figure(effect.failures_before),
        "after": figure(effect.failures_after),
        "investment": money(effect.action.investment, currency),
        "years": figure(effect.payback_years, digits=2),
    }
    text = _("In the scenario “%(scenario)s”, the failures of %(component)s go from %(before)s to %(after)s.") % names
    if effect.payback_years is not None:
        text += " " + _("The investment of %(investment)s pays back in %(years)s years.") % names
    return text
