from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.periods import OutOfService, Renewal
from assets.services.stamps import stamp
from common.discovery import collect
from common.validation import check_order, check_past, check_year
from tenants import audit, bulk


@transaction.atomic
def save_period(period: OutOfService) -> OutOfService:
    if period.voided_at:
        raise ValidationError(_("A void period cannot be changed."))
    if period.asset_id is None and period.kind != OutOfService.Kind.UNOBSERVED:
        raise ValidationError({"asset": _("Name the asset that was out of service.")})
    if period.restarts_window and period.kind != OutOfService.Kind.OVERHAUL:
        raise ValidationError({"restarts_window": _("Only an overhaul restarts the statistics.")})
    check_year("start", period.start)
    check_order("end", period.start, period.end)
    before = audit.stored(period)
    audit.save(period)
    stamp(each.asset_id for each in (before, period) if each)
    return period


@transaction.atomic
def void_period(period: OutOfService, reason: str) -> OutOfService:
    stamp([period.asset_id])
    return audit.void(period, reason)


@transaction.atomic
def save_renewal(renewal: Renewal) -> Renewal:
    if renewal.voided_at:
        raise ValidationError(_("A void replacement cannot be changed."))
    if renewal.asset.component_id is None:
        raise ValidationError({"asset": _("Only a position can be renewed, and this asset has no component type.")})
    if renewal.age < 0:
        raise ValidationError({"age": _("An age cannot be negative.")})
    check_past("time", renewal.time)
    before = audit.stored(renewal)
    audit.save(renewal)
    stamp(each.asset_id for each in (before, renewal) if each)
    return _followed([renewal])[0]


def add_renewals(renewals: list[Renewal]) -> list[Renewal]:
    """Save many new planned changes, each of a position and in the past."""
    if renewals:
        bulk.create(renewals)
        stamp(renewal.asset_id for renewal in renewals)
    return _followed(renewals)


@transaction.atomic
def void_renewal(renewal: Renewal, reason: str) -> Renewal:
    stamp([renewal.asset_id])
    return _followed([audit.void(renewal, reason)])[0]


def _followed(renewals: list[Renewal]) -> list[Renewal]:
    """A higher app's services keep their own records in step, through a list called `renewal_followers`."""
    for follow in collect("services", "renewal_followers"):
        follow(renewals)
    return renewals
