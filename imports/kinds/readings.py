"""Meter readings."""

from collections import defaultdict

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import save_meter
from assets.services.readings import Held, add_readings
from common.validation import check_past
from imports.codes import NamedAssets, asset_field
from imports.headings import squash
from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values.words import meanings_of
from imports.wording import listed

# Of a meter that readings made before any file named its unit.
UNSTATED_UNIT = "units"

_SPELLINGS = {
    "km": "km, kms, kilometres, kilometers, quilómetros, kilometer, kilometerstand, quilometragem",
    "mi": "mi, miles, milhas, meilen",
    "h": "h, hr, hrs, hours, operating hours, running hours, engine hours, hour meter, horas, horímetro, "
    "horas de funcionamento, std, stunden, betriebsstunden",
    "L": "l, litres, liters, litros, liter",
    "cycles": "cycles, ciclos, zyklen",
}
_UNITS = meanings_of(**_SPELLINGS)
_READING = (
    "reading, meter reading, meter value, counter, counter reading, valor, leitura, contador, leitura do contador, "
    "posição do contador, wert, zählerstand, messwert"
)
_EVENTS = meanings_of(
    reading="reading, leitura, ablesung",
    rollover="rollover, overflow, volta, überlauf",
    replacement="replacement, replaced, meter replaced, substituição, troca, zählerwechsel",
)

FIELDS = [
    asset_field(),
    Field(
        "time",
        Type.MOMENT,
        "reading time, reading date, read at, timestamp, datetime, date and time, date, data da leitura, data hora, "
        "data e hora, data, hora da leitura, hora, ablesedatum, zeitpunkt, datum, uhrzeit, zeit",
        required=True,
    ),
    Field(
        "value",
        Type.NUMBER,
        f"{_READING}, meter, odometer, odómetro, hodômetro, mileage, {', '.join(_SPELLINGS.values())}",
        required=True,
    ),
    Field("unit", Type.KEY, "meter unit, unit of measure, uom, unidade, einheit", max_length=length_of(Meter, "unit")),
    Field("final_value", Type.NUMBER, "rollover at, old meter value, valor final do contador, endstand"),
    Field("initial_value", Type.NUMBER, "new meter value, valor inicial do contador", only_with="final_value"),
    Field("event", Type.CHOICE, "kind, meter event, evento, ereignis", choices=_EVENTS, only_with="final_value"),
]


def same_unit(one: str, other: str) -> bool:
    return _UNITS.get(squash(one), one.casefold()) == _UNITS.get(squash(other), other.casefold())


class Meters:
    """A reading goes on the nearest meter in its unit, or with no unit on the nearest clock, or else on a new one."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.unstated: list[str] = []
        self.by_asset: dict[int, list[Meter]] = defaultdict(list)
        for meter in Meter.objects.select_related("asset", "source").order_by("-is_clock", "pk"):
            self.by_asset[meter.asset_id].append(meter)

    def find(self, asset: Asset, unit: str) -> Meter:
        for owner in [asset.pk, *reversed(asset.ancestor_ids)]:
            for meter in self.by_asset[owner]:
                if not unit or same_unit(meter.unit, unit) or meter.unit == UNSTATED_UNIT:
                    return meter if unit else meter.source or meter
        meters = self.by_asset[asset.pk]
        if not meters:
            meters.append(save_meter(Meter(asset=asset, unit=_UNITS.get(squash(unit), unit) or UNSTATED_UNIT)))
            self.rows.created(meters, rows=0)
            self.unstated += [] if unit else [asset.code]
            return meters[0]
        names = {"asset": asset.code, "unit": unit, "units": listed(meter.unit for meter in meters)}
        cause = _("%(asset)s has no meter in %(unit)s, only in %(units)s.") % names
        raise ValidationError({"unit" if "unit" in self.rows.values else "value": cause})


def write(rows: Rows) -> None:
    assets, meters = NamedAssets(rows), Meters(rows)
    column = rows.found.columns["value"]
    heading_unit = column.unit or _UNITS.get(squash(column.heading), "")
    _codes, by_asset = np.unique(rows.values["asset"], return_inverse=True)
    for batch in rows.batches(by_asset):
        readings = {}
        for row in assets.resolve(row for row in batch if _is_possible(rows, row)):
            try:
                meter = meters.find(assets[row.asset], row.unit or heading_unit)
            except ValidationError as error:
                rows.refuse(row.at, error)
            else:
                readings[row.at] = Reading(meter=meter, time=row.time, value=row.value)
                if row.event not in (None, Reading.Kind.READING) or row.final_value is not None:
                    readings[row.at].kind = row.event or Reading.Kind.READING
                    readings[row.at].final_value, readings[row.at].initial_value = row.final_value, row.initial_value
        save_readings(rows, readings)
    assets.report()
    if meters.unstated:
        note = _("No unit is stated for the meters of %(codes)s. Give it as meter_unit in a file of assets.")
        rows.notes.append(note % {"codes": listed(meters.unstated)})


def save_readings(rows: Rows, readings: dict[int, Reading]) -> None:
    """Save the reading of each row index. A held one is stored for review, and its row is rejected all the same."""
    counted, held = [], []
    for at, outcome in zip(readings, add_readings(list(readings.values())), strict=True):
        if outcome is None:
            rows.unchanged()
        elif isinstance(outcome, ValidationError):
            rows.refuse(at, outcome)
            held += [outcome.reading] if isinstance(outcome, Held) and outcome.is_new else []
        else:
            counted.append(outcome)
    rows.created(sorted([*counted, *held], key=lambda reading: reading.pk), rows=len(counted))


def _is_possible(rows: Rows, row: Row) -> bool:
    """Checked before the service does, so that a refused row leaves no new asset or meter behind."""
    try:
        check_past("time", row.time)
        if row.value < 0:
            raise ValidationError({"value": _("A meter cannot show %(value)s.") % {"value": f"{row.value:g}"}})
    except ValidationError as error:
        rows.refuse(row.at, error)
        return False
    return True


def preference(found: ColumnMap) -> int:
    """A failure log may note the km too; it does not call them a value or a reading."""
    return int(found.is_plain("value") or squash(found.columns["value"].heading) in map(squash, _READING.split(",")))


register(Kind("readings", gettext_lazy("Meter readings"), 30, FIELDS, write, preference))
