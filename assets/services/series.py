"""One meter's readings in memory, while some of them are added, changed or voided."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import datetime

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from assets.clocks.totals import Doubt, Entry, settle
from assets.models.meters import Meter, Reading
from assets.services.stamps import stamp
from common.formatting import figure
from common.validation import moment

HOURS_A_DAY = 24.0


@dataclass(slots=True, eq=False)
class Stored:
    """A reading on record. Model instances would cost more than all the rest."""

    pk: int
    time: datetime
    value: float
    total: float | None
    final_value: float | None
    initial_value: float | None
    confirmed: bool
    held_reason: str


class Series:
    def __init__(self, meter: Meter) -> None:
        self.meter = meter
        self._at: dict[datetime, list[Stored | Reading]] = defaultdict(list)
        self._was: dict[Stored, tuple[float | None, str]] = {}

    def keep(self, stored: Stored) -> None:
        self._at[stored.time].append(stored)
        self._was[stored] = stored.total, stored.held_reason

    def twin(self, reading: Reading) -> Stored | Reading | None:
        """The reading that this one repeats. It is refused if it contradicts one that is not held."""
        others = self._at.get(reading.time, ())
        for other in others:
            if other.value == reading.value and reading.final_value in (None, other.final_value):
                return other
        for other in others:
            if not other.held_reason and (other.final_value is not None) == reading.is_event:
                raise ValidationError({"value": _cause(Doubt.CLASH, reading.value, other.value, other.time)})
        return None

    def put(self, reading: Reading) -> None:
        reading.total, reading.held_reason = None, ""
        self._at[reading.time].append(reading)

    def take_out(self, reading: Reading) -> None:
        self._at[reading.time] = [each for each in self._at[reading.time] if each.pk != reading.pk]

    def settle(self) -> None:
        """Give every reading its total, or the reason for holding it."""
        if unfit := self._settle():
            raise _refusal(unfit)

    def settle_what_fits(self) -> dict[int, ValidationError]:
        """The same, leaving out the new events that do not fit. Gives their refusals, by `id` of the reading."""
        refused = {}
        while unfit := self._settle():
            new = [each for each in self._records() if isinstance(each, Reading) and each.is_event]
            earlier = [each for each in new if each.time <= unfit.record.time]
            if not earlier:
                raise _refusal(unfit)
            culprit = max(earlier, key=lambda each: each.time)
            self._at[culprit.time] = [each for each in self._at[culprit.time] if each is not culprit]
            refused[id(culprit)] = _refusal(unfit)
        return refused

    def moved(self) -> list[Reading]:
        """The stored readings whose total or reason has changed, ready for a bulk update."""
        return [
            Reading(pk=each.pk, total=each.total, held_reason=each.held_reason)
            for each in self._records()
            if isinstance(each, Stored) and self._was[each] != (each.total, each.held_reason)
        ]

    def _records(self) -> Iterator[Stored | Reading]:
        return (each for alike in self._at.values() for each in alike)

    def _settle(self) -> Entry | None:
        """Gives the first event that does not fit, and then changes nothing."""
        entries = [
            Entry(
                each.time.timestamp() / 86400,
                each.value,
                each.final_value,
                each.initial_value or 0.0,
                each.confirmed,
                each.total,
                each,
            )
            for each in self._records()
        ]
        settle(entries, self.meter.daily_limit or (HOURS_A_DAY if self.meter.unit == "h" else None))
        if unfit := next((entry for entry in entries if entry.doubt and entry.is_event), None):
            return unfit
        for entry in entries:
            entry.record.total, entry.record.held_reason = (None, _why(entry)) if entry.doubt else (entry.total, "")
        return None


def load_series(meter_ids: Iterable[int]) -> dict[int, Series]:
    """These meters stay locked until the transaction ends."""
    ids, found = sorted(set(meter_ids)), {}
    for start in range(0, len(ids), 5000):
        some = ids[start : start + 5000]
        for meter in Meter.objects.select_for_update(no_key=True).filter(pk__in=some).order_by("pk"):
            found[meter.pk] = Series(meter)
        rows = Reading.objects.filter(meter__in=some, voided_at=None).order_by("pk")
        for meter_id, *values in rows.values_list("meter", *(field.name for field in fields(Stored))):
            found[meter_id].keep(Stored(*values))
    return found


def _refusal(event: Entry) -> ValidationError:
    message = _("The rollover or replacement of %(time)s does not fit. %(cause)s")
    return ValidationError({"final_value": message % {"time": moment(event.record.time), "cause": _why(event)}})


def _why(entry: Entry) -> str:
    other = entry.against
    if entry.doubt is None or other is None:
        return ""
    value = entry.final if entry.final is not None and entry.doubt is Doubt.DROP else entry.value
    other_value = other.final if other.final is not None and entry.doubt is Doubt.AHEAD else other.value
    return _cause(entry.doubt, value, other_value, other.record.time)


def _cause(doubt: Doubt, value: float, other: float, time: datetime) -> str:
    messages = {
        Doubt.CLASH: _("%(value)s differs from the reading of %(other)s at the same time, %(time)s."),
        Doubt.DROP: _("%(value)s is lower than the earlier reading of %(other)s on %(time)s."),
        Doubt.AHEAD: _("%(value)s is higher than the later reading of %(other)s on %(time)s."),
        Doubt.SPIKE: _("%(value)s is out of step with the readings before and after it."),
        Doubt.JUMP: _("%(value)s is implausibly far from the reading of %(other)s on %(time)s."),
        Doubt.FOLLOWS: _("%(value)s carries on from the held reading of %(other)s on %(time)s."),
    }
    return messages[doubt] % {"value": figure(value, digits=9), "other": figure(other, digits=9), "time": moment(time)}


def store_series(changed: Sequence[Series]) -> None:
    """Write what settling did to the stored readings, and stamp whatever ages on those meters."""
    moved = [reading for series in changed for reading in series.moved()]
    Reading.objects.bulk_update(moved, ["total", "held_reason"], batch_size=300)
    ids = {series.meter.pk for series in changed}
    derived = Meter.objects.exclude(source=None).values_list("source", "asset") if ids else []
    stamp([*(series.meter.asset_id for series in changed), *(asset for source, asset in derived if source in ids)])
