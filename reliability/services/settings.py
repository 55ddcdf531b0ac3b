"""Writes to what the analysis is told. Each stamps the assets whose results it can change."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.tree import Asset, Level
from assets.services.stamps import stamp, stamp_everything
from common.text import fold
from reliability.history.evidence import ends_a_life
from reliability.models.settings import AnalysisSettings, ComponentPolicy, LifeExclusion, UnitPolicy
from reliability.services.imported_lives import mode_spellings
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure


@transaction.atomic
def save_settings(settings: AnalysisSettings) -> AnalysisSettings:
    lock_organisation()
    if settings.pk is None and (existing := AnalysisSettings.objects.first()):
        settings.pk, settings._state.adding = existing.pk, False
    audit.save(settings)
    stamp_everything()
    return settings


@transaction.atomic
def save_component_policy(policy: ComponentPolicy) -> ComponentPolicy:
    if policy.mode and policy.lives_from:
        raise ValidationError({"lives_from": _("Choose the lives for the whole component, with the mode left empty.")})
    before = audit.stored(policy)
    if policy.mode and not (before and before.mode == policy.mode):
        policy.mode = _recorded_mode(policy.mode)
    audit.save(policy)
    _stamp_positions([each.component_id for each in (before, policy) if each])
    return policy


@transaction.atomic
def delete_component_policy(policy: ComponentPolicy) -> None:
    _stamp_positions([policy.component_id])
    audit.delete(policy)


@transaction.atomic
def save_unit_policy(policy: UnitPolicy) -> UnitPolicy:
    if policy.asset.component_id and policy.asset.level != Level.UNIT:
        raise ValidationError(
            {"asset": _("Overhaul costs are for a unit, or for the units of a fleet, not a position.")}
        )
    if (policy.cost_overhaul is None) != (policy.cost_failure is None):
        missing = "cost_overhaul" if policy.cost_overhaul is None else "cost_failure"
        raise ValidationError({missing: _("An overhaul interval needs both costs. Enter both, or neither.")})
    before = audit.stored(policy)
    audit.save(policy)
    stamp(each.asset_id for each in (before, policy) if each)
    return policy


@transaction.atomic
def delete_unit_policy(policy: UnitPolicy) -> None:
    stamp([policy.asset_id])
    audit.delete(policy)


@transaction.atomic
def exclude_life(failure: Failure, reason: str) -> LifeExclusion:
    """Excluding a life again changes the reason."""
    failure = audit.lock(failure)
    if failure.asset.component_id is None and not ends_a_life(failure):
        raise ValidationError(_("This failure is on no position, so it ends no life."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    exclusion = LifeExclusion.objects.filter(failure=failure).first() or LifeExclusion(failure=failure)
    exclusion.reason = reason.strip()
    audit.save(exclusion)
    audit.note(failure, _("Its life was excluded from the fits: %(reason)s") % {"reason": exclusion.reason})
    stamp([failure.asset_id])
    return exclusion


@transaction.atomic
def include_life(failure: Failure) -> None:
    failure = audit.lock(failure)
    if exclusion := LifeExclusion.objects.filter(failure=failure).first():
        audit.delete(exclusion)
        audit.note(failure, _("Its life counts in the fits again."))
        stamp([failure.asset_id])


def _recorded_mode(typed: str) -> str:
    """Costs under a misspelt mode would apply to nothing, and nobody would notice."""
    mode = mode_spellings().get(fold(typed))
    if mode is None:
        raise ValidationError({"mode": _("No failure on record has the mode “%(mode)s”.") % {"mode": typed}})
    return mode


def _stamp_positions(component_ids: list[int]) -> None:
    positions = list(Asset.objects.filter(component__in=component_ids).values_list("component", "pk"))
    # Imported lives or an adopted model give a component results even where it has no position.
    unplaced = set(component_ids) - {component for component, _pk in positions}
    stamp([None] if unplaced else [pk for _component, pk in positions])
