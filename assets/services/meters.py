from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from assets.models.meters import Meter
from assets.models.tree import Asset
from assets.services.series import load_series, store_series
from assets.services.stamps import stamp
from common.validation import errors_on
from tenants import audit

MAX_VALUE = 1e15


def clock_meter(asset: Asset) -> Meter | None:
    """The asset's own clock, else its nearest ancestor's. None means calendar hours."""
    meters = Meter.objects.filter(is_clock=True, asset__in=[*asset.ancestor_ids, asset.pk]).select_related("asset")
    return max(meters, key=lambda meter: len(meter.asset.path), default=None)


def meter_for(asset: Asset, unit: str = "") -> Meter:
    """The meter that a reading of this asset is of: the nearest in that unit, or else what its clock reads."""
    if not unit:
        meters = [clock] if (clock := clock_meter(asset)) else list(asset.meters.all())
    else:
        near = Meter.objects.filter(unit__iexact=unit, asset__in=[*asset.ancestor_ids, asset.pk])
        meters = sorted(near.select_related("asset"), key=lambda meter: len(meter.asset.path))[-1:]
    if len(meters) == 1:
        return meters[0] if unit else meters[0].source or meters[0]
    names = {"asset": asset.code, "unit": unit}
    if meters:
        raise ValidationError({"unit": _("%(asset)s has several meters. Name the unit of measure.") % names})
    if unit:
        raise ValidationError({"unit": _("%(asset)s has no meter in %(unit)s.") % names})
    raise ValidationError({"asset": _("%(asset)s has no meter. A planner can add one on its page.") % names})


def _check_meter(meter: Meter) -> None:
    if meter.asset.is_group:
        raise ValidationError({"asset": _("A site or fleet has no meter: its units do.")})
    if meter.daily_limit is not None and not meter.daily_limit > 0:
        raise ValidationError({"daily_limit": _("The limit must be above zero.")})
    if meter.source is None:
        if meter.factor is not None:
            raise ValidationError({"source": _("A factor needs the meter that this one is derived from.")})
        return
    if not 0 < (meter.factor or 0) <= MAX_VALUE:
        raise ValidationError({"factor": _("A derived meter needs a factor above zero.")})
    if meter.source.asset_id not in (meter.asset_id, *meter.asset.ancestor_ids):
        raise ValidationError({"source": _("The other meter must be on this asset or on one above it.")})
    if meter.source.source_id or meter.source_id == meter.pk or (meter.pk and meter.derived.exists()):
        raise ValidationError({"source": _("A meter can only be derived from one that is read itself.")})
    if meter.pk and meter.readings.filter(voided_at=None).exists():
        raise ValidationError({"source": _("This meter has readings of its own, so it cannot be derived.")})


@transaction.atomic
def save_meter(meter: Meter) -> Meter:
    before = audit.stored(meter)
    _check_meter(meter)
    if before and before.asset_id != meter.asset_id:
        raise ValidationError({"asset": _("A meter cannot move to another asset.")})
    audit.save(meter)
    if before and (before.daily_limit, before.unit) != (meter.daily_limit, meter.unit):
        series = load_series([meter.pk])[meter.pk]
        series.settle()
        store_series([series])
    stamp([meter.asset_id])
    return meter


def give_clock(asset: Asset, unit: str) -> Meter:
    """Make sure that the asset has an age meter of its own in this unit of measure."""
    meter = asset.meters.filter(is_clock=True).first()
    if meter and meter.unit != unit:
        message = _("This asset's age is measured in %(unit)s already. Change that on its meter.")
        raise ValidationError({"meter_unit": message % {"unit": meter.unit}})
    with errors_on({"asset": "meter_unit", "unit": "meter_unit"}):
        return meter or save_meter(Meter(asset=asset, unit=unit))
