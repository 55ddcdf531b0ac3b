from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.series import Series, load_series
from assets.services.stamps import stamp
from common.validation import check_past, errors_on
from tenants import audit

MAX_VALUE = 1e15


class Held(ValidationError):
    """The outcome of a reading that is stored but counts for nothing until it is reviewed."""

    def __init__(self, reading: Reading, *, is_new: bool) -> None:
        super().__init__({"value": held_message(reading)})
        self.reading, self.is_new = reading, is_new


def held_message(reading: Reading) -> str:
    return _("%(cause)s The reading is held for review and counts for nothing until then.") % {
        "cause": reading.held_reason
    }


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
        _finish([series])
    stamp([meter.asset_id])
    return meter


@transaction.atomic
def add_meters(meters: Sequence[Meter]) -> list[Meter]:
    """Save many new meters, or refuse them all. Their assets must be loaded."""
    ids = sorted({meter.asset_id for meter in meters})
    units: set[tuple[int, str]] = set()
    clocks: set[int] = set()
    for start in range(0, len(ids), 5000):
        stored = Meter.objects.filter(asset__in=ids[start : start + 5000])
        for asset_id, unit, is_clock in stored.values_list("asset", "unit", "is_clock"):
            units.add((asset_id, unit))
            clocks.update([asset_id] if is_clock else [])
    for meter in meters:
        meter.clean_fields(exclude=["organisation", "asset", "source"])
        _check_meter(meter)
        names = {"asset": meter.asset.code, "unit": meter.unit}
        if (meter.asset_id, meter.unit) in units:
            raise ValidationError({"unit": _("%(asset)s has a meter in %(unit)s already.") % names})
        if meter.is_clock and meter.asset_id in clocks:
            raise ValidationError({"is_clock": _("Another meter measures the age of %(asset)s already.") % names})
        units.add((meter.asset_id, meter.unit))
        clocks.update([meter.asset_id] if meter.is_clock else [])
    saved = Meter.objects.bulk_create(meters, batch_size=2000)
    stamp(ids)
    return saved


def give_clock(asset: Asset, unit: str) -> Meter:
    """Make sure that the asset has an age meter of its own in this unit of measure."""
    meter = asset.meters.filter(is_clock=True).first()
    if meter and meter.unit != unit:
        message = _("This asset's age is measured in %(unit)s already. Change that on its meter.")
        raise ValidationError({"meter_unit": message % {"unit": meter.unit}})
    with errors_on({"asset": "meter_unit", "unit": "meter_unit"}):
        return meter or save_meter(Meter(asset=asset, unit=unit))


def _check_reading(reading: Reading, meter: Meter, now: datetime) -> None:
    check_past("time", reading.time, now)
    # A time in the hour that the clocks repeat equals no time of another zone.
    reading.time = reading.time.astimezone(UTC)
    if meter.source:
        message = _("This meter is derived from %(source)s. Enter the reading there.")
        raise ValidationError({"unit": message % {"source": meter.source}})
    for name in ("value", "final_value", "initial_value"):
        if (value := getattr(reading, name)) is not None and not 0 <= value <= MAX_VALUE:
            raise ValidationError({name: _("A meter cannot show %(value)s.") % {"value": value}})
    if reading.kind != Reading.Kind.REPLACEMENT and reading.initial_value:
        raise ValidationError({"initial_value": _("This is only for a meter that was replaced.")})
    if not reading.is_event:
        if reading.final_value is not None:
            raise ValidationError({"kind": _("Say whether the meter rolled over or was replaced.")})
    elif reading.final_value is None:
        message = _("Give the value at which the dial goes back to 0, or the last value of the old meter.")
        raise ValidationError({"final_value": message})
    elif reading.kind == Reading.Kind.ROLLOVER:
        if reading.value >= reading.final_value:
            raise ValidationError({"final_value": _("The dial goes back to 0 at more than it can show.")})
    elif reading.initial_value is None:
        reading.initial_value = reading.value
    elif reading.initial_value > reading.value:
        raise ValidationError({"initial_value": _("The new meter cannot have begun above what it shows.")})


@transaction.atomic
def save_reading(reading: Reading, *, hold: bool = False) -> Reading:
    """Sending the same new reading twice gives the first one back.

    One that is in doubt is refused, unless the caller can tell its user that it is held for review: then `hold`.
    """
    before = Reading.objects.get(pk=reading.pk) if reading.pk else None
    everything = load_series([each.meter_id for each in (before, reading) if each])
    series = everything[reading.meter_id]
    if before := audit.stored(reading):
        if before.voided_at:
            raise ValidationError(_("A void reading cannot be changed."))
        everything[before.meter_id].take_out(before)
        # What a planner confirmed was another figure.
        if before.confirmed and (before.time, before.value) != (reading.time, reading.value):
            reading.confirmed = False
    _check_reading(reading, series.meter, timezone.now())
    if twin := series.twin(reading):
        if before:
            raise ValidationError({"time": _("This meter has that reading already.")})
        reading = Reading.objects.get(pk=twin.pk)
    else:
        series.put(reading)
        for each in everything.values():
            each.settle()
        audit.save(reading)
        _finish(list(everything.values()))
    if reading.is_held and not hold:
        raise ValidationError({"value": reading.held_reason})
    return reading


def enter_reading(reading: Reading) -> Reading:
    return save_reading(reading, hold=True)


@transaction.atomic
def review_reading(
    reading: Reading,
    kind: str = Reading.Kind.READING,
    final_value: float | None = None,
    initial_value: float | None = None,
    confirmed: bool = False,
) -> Reading:
    """Make a held reading count: as it is, or as the first after a rollover or replacement."""
    reading = Reading.objects.get(pk=reading.pk)
    if not reading.is_held:
        raise ValidationError(_("This reading is not held for review."))
    if kind == Reading.Kind.REPLACEMENT and initial_value is None:
        raise ValidationError({"initial_value": _("Give the value that the new meter showed when it was fitted.")})
    reading.kind, reading.final_value, reading.initial_value = kind, final_value, initial_value
    reading.confirmed = confirmed or not reading.is_event
    if enter_reading(reading).is_held:
        message = _("%(cause)s It cannot count as it is: explain it, or correct or void one of the two.")
        raise ValidationError({"kind": message % {"cause": reading.held_reason}})
    return reading


@transaction.atomic
def add_readings(readings: Sequence[Reading]) -> list[Reading | ValidationError | None]:
    """Save many new readings, in any order. For each: the reading, its refusal, or None if it was there already.

    One that is held for review, now or from before, gives `Held`.
    """
    everything, now = load_series([reading.meter_id for reading in readings]), timezone.now()
    outcomes: list[Reading | ValidationError | None] = [None] * len(readings)
    placed: dict[int, dict[int, Reading]] = defaultdict(dict)
    twins = {}
    for index, reading in enumerate(readings):
        series = everything[reading.meter_id]
        try:
            _check_reading(reading, series.meter, now)
            if twin := series.twin(reading):
                twins[index] = twin
            else:
                series.put(reading)
                placed[reading.meter_id][index] = reading
        except ValidationError as error:
            outcomes[index] = error
    new = {}
    for meter_id, own in placed.items():
        refused = everything[meter_id].settle_what_fits()
        for index, reading in own.items():
            if refusal := refused.get(id(reading)):
                outcomes[index] = refusal
            else:
                new[index] = reading
                outcomes[index] = Held(reading, is_new=True) if reading.is_held else reading
    Reading.objects.bulk_create([new[index] for index in sorted(new)], batch_size=2000)
    _finish([everything[meter_id] for meter_id in placed])
    for index, twin in twins.items():
        if twin.held_reason:
            readings[index].held_reason = twin.held_reason
            outcomes[index] = Held(readings[index], is_new=False)
    return outcomes


@transaction.atomic
def void_reading(reading: Reading, reason: str) -> Reading:
    """Readings that it held back count from now on, and those that it alone explained are held."""
    series = load_series([reading.meter_id])[reading.meter_id]
    reading = audit.void(reading, reason)
    series.take_out(reading)
    series.settle()
    reading.total, reading.held_reason = None, ""
    reading.save()
    _finish([series])
    return reading


def _finish(changed: Sequence[Series]) -> None:
    """Write what settling did to the stored readings, and stamp whatever ages on those meters."""
    moved = [reading for series in changed for reading in series.moved()]
    Reading.objects.bulk_update(moved, ["total", "held_reason"], batch_size=300)
    ids = {series.meter.pk for series in changed}
    derived = Meter.objects.exclude(source=None).values_list("source", "asset") if ids else []
    stamp([*(series.meter.asset_id for series in changed), *(asset for source, asset in derived if source in ids)])
