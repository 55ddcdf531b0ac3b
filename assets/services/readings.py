"""Entering, reviewing and voiding meter readings."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.meters import Meter, Reading
from assets.services.meters import MAX_VALUE
from assets.services.series import load_series, store_series
from common.validation import check_past
from tenants import audit


class Held(ValidationError):
    """The outcome of a reading that is stored but counts for nothing until it is reviewed."""

    def __init__(self, reading: Reading, *, is_new: bool) -> None:
        super().__init__({"value": held_message(reading)})
        self.reading, self.is_new = reading, is_new


def held_message(reading: Reading) -> str:
    return _("%(cause)s The reading is held for review and counts for nothing until then.") % {
        "cause": reading.held_reason
    }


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
        store_series(list(everything.values()))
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
    store_series([everything[meter_id] for meter_id in placed])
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
    store_series([series])
    return reading
