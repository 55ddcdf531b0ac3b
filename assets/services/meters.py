from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.stamps import stamp
from common.formatting import figure
from common.validation import check_past, errors_on, moment
from tenants import audit

Point = tuple[datetime, float]
MAX_VALUE = 1e15


def clock_meter(asset: Asset) -> Meter | None:
    """The asset's own clock, else its nearest ancestor's. None means calendar hours."""
    meters = Meter.objects.filter(is_clock=True, asset__in=[*asset.ancestor_ids, asset.pk]).select_related("asset")
    return max(meters, key=lambda meter: len(meter.asset.path), default=None)


def meter_for(asset: Asset, unit: str = "") -> Meter:
    """The meter that a reading of this asset is of: the nearest in that unit of measure, or else its clock."""
    if not unit:
        meters = [clock] if (clock := clock_meter(asset)) else list(asset.meters.all())
    else:
        near = Meter.objects.filter(unit__iexact=unit, asset__in=[*asset.ancestor_ids, asset.pk])
        meters = sorted(near.select_related("asset"), key=lambda meter: len(meter.asset.path))[-1:]
    if len(meters) == 1:
        return meters[0]
    names = {"asset": asset.code, "unit": unit}
    if meters:
        raise ValidationError({"unit": _("%(asset)s has several meters. Name the unit of measure.") % names})
    if unit:
        raise ValidationError({"unit": _("%(asset)s has no meter in %(unit)s.") % names})
    raise ValidationError({"asset": _("%(asset)s has no meter. A planner can add one on its page.") % names})


@transaction.atomic
def save_meter(meter: Meter) -> Meter:
    if meter.asset.is_group:
        raise ValidationError({"asset": _("A site or fleet has no meter: its units do.")})
    before = audit.stored(meter)
    if before and before.asset_id != meter.asset_id:
        raise ValidationError({"asset": _("A meter cannot move to another asset.")})
    audit.save(meter)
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


def _check_reading(reading: Reading, series: list[Point], now: datetime) -> int | None:
    """Where the reading goes in its meter's sorted series; None if it is there already."""
    check_past("time", reading.time, now)
    if not 0 <= reading.value <= MAX_VALUE:
        raise ValidationError({"value": _("A meter cannot show %(value)s.") % {"value": reading.value}})
    place = bisect_left(series, (reading.time,))
    earlier, later = series[place - 1] if place else None, series[place] if place < len(series) else None
    if later and later[0] == reading.time:
        if later[1] == reading.value:
            return None
        _refuse(_("%(value)s differs from the reading of %(other)s at the same time, %(time)s."), reading, later)
    if earlier and reading.value < earlier[1]:
        _refuse(_("%(value)s is lower than the earlier reading of %(other)s on %(time)s."), reading, earlier)
    if later and reading.value > later[1]:
        _refuse(_("%(value)s is higher than the later reading of %(other)s on %(time)s."), reading, later)
    return place


def _refuse(message: str, reading: Reading, other: Point) -> None:
    names = {"value": figure(reading.value, digits=9), "other": figure(other[1], digits=9), "time": moment(other[0])}
    raise ValidationError({"value": message % names})


def _counted(meter_ids: Sequence[int], without: int | None = None) -> dict[int, list[Point]]:
    """The sorted series of these meters, which stay locked until the transaction ends."""
    series: dict[int, list[Point]] = defaultdict(list)
    for start in range(0, len(meter_ids), 5000):
        ids = meter_ids[start : start + 5000]
        list(Meter.objects.select_for_update(no_key=True).filter(pk__in=ids).values_list("pk"))
        rows = Reading.objects.filter(meter__in=ids, total__isnull=False).exclude(pk=without or 0)
        for meter_id, time, value in rows.order_by("meter_id", "time").values_list("meter", "time", "value"):
            series[meter_id].append((time, value))
    return series


@transaction.atomic
def save_reading(reading: Reading) -> Reading:
    """Sending the same new reading twice gives the first one back."""
    if reading.voided_at:
        raise ValidationError(_("A void reading cannot be changed."))
    before = audit.stored(reading)
    # A time in the hour that the clocks repeat equals no time of another zone.
    check_past("time", reading.time)
    reading.time = reading.time.astimezone(UTC)
    series = _counted([reading.meter_id], without=reading.pk)[reading.meter_id]
    if _check_reading(reading, series, timezone.now()) is None:
        if before:
            raise ValidationError({"time": _("This meter has that reading already.")})
        return Reading.objects.get(meter=reading.meter_id, time=reading.time, total__isnull=False)
    reading.total = reading.value
    audit.save(reading)
    stamp(each.meter.asset_id for each in (before, reading) if each)
    return reading


@transaction.atomic
def add_readings(readings: Sequence[Reading]) -> list[Reading | ValidationError | None]:
    """Save many new readings, in any order. For each: the reading, its refusal, or None if it was there already."""
    series, now = _counted(sorted({reading.meter_id for reading in readings})), timezone.now()
    outcomes: list[Reading | ValidationError | None] = [None] * len(readings)
    for index in sorted(range(len(readings)), key=lambda index: readings[index].time):
        reading = readings[index]
        try:
            place = _check_reading(reading, series[reading.meter_id], now)
        except ValidationError as error:
            outcomes[index] = error
            continue
        if place is not None:
            series[reading.meter_id].insert(place, (reading.time, reading.value))
            reading.total = reading.value
            outcomes[index] = reading
    saved = Reading.objects.bulk_create([each for each in outcomes if isinstance(each, Reading)], batch_size=2000)
    stamp(reading.meter.asset_id for reading in saved)
    return outcomes


@transaction.atomic
def void_reading(reading: Reading, reason: str) -> Reading:
    reading = audit.void(reading, reason)
    reading.total = None
    reading.save()
    stamp([reading.meter.asset_id])
    return reading
