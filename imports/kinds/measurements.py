"""SAP measurement documents: IK17 and api_measurementdocument. Those of counters become meter readings."""

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.readings import void_reading
from imports.codes import Codes
from imports.errors import Undecided
from imports.headings import squash
from imports.kinds import readings
from imports.mapping import ColumnMap
from imports.rows import Row, Rows
from imports.sap import fields
from imports.schema import Field, Kind, Type, length_of, register
from imports.wording import listed

_COUNTED_UNITS = ("km", "mi", "h", "L", "cycles")
_VALUES = ("value", "entered", "counter")

FIELDS = [
    fields.number_field("document", "MDOCM, MeasurementDocument, measdocument, doc medição, messbeleg"),
    fields.code_field("point", "measuring point, meas point, ponto medição, ponto de medição, messpunkt"),
    fields.code_field("asset", fields.EQUIPMENT),
    fields.code_field("location", fields.LOCATION),
    Field(
        "time",
        Type.MOMENT,
        "IDATE, ITIME, MsmtRdngDate, MsmtRdngTime, date, measurement time, data, hora, datum, messzeitpunkt, uhrzeit",
        required=True,
    ),
    # OData's MeasurementReading is in SI units, whatever the unit beside it says, so it is not read.
    Field(
        "value",
        Type.NUMBER,
        "meas/totctrrdg, total counter reading, valmed/postotcontador, messwert/gesamtzählerstand, gesamtzählerstand, "
        "READG",
    ),
    Field("entered", Type.NUMBER, "RECDV, MeasurementReadingInEntryUoM"),
    Field(
        "counter", Type.NUMBER, "CNTRR, MeasurementCounterReading, counter reading, posição do contador, zählerstand"
    ),
    Field("difference", Type.NUMBER, "CDIFF, MsmtCounterReadingDifference, difer posição numer, differenz"),
    Field(
        "unit",
        Type.KEY,
        "RECDU, MeasurementReadingEntryUoM, charactunit, unidade, unidade de medida, einheit",
        max_length=length_of(Meter, "unit"),
    ),
    Field(
        "reversed",
        Type.BOOLEAN,
        "CANCL, MsmtRdngIsReversed, reversal ind, reversal indicator, estornado, stornokennzeichen",
    ),
    Field("replaced", Type.BOOLEAN, "EXCHG, MsmtCounterReadingIsReplaced"),
]


def write(rows: Rows) -> None:
    """Restates each row as a plain reading, and leaves the rest to that kind."""
    name = _value_field(rows.found)
    everything = rows.get(np.arange(len(rows.table)))
    counters = {row.point or row.unit for row in everything if row.counter or row.difference}
    tells_counters = bool(rows.values.keys() & {"counter", "difference"})
    units = {*_COUNTED_UNITS, *Meter.objects.values_list("unit", flat=True).distinct()}
    counted = {
        unit
        for unit in {row.unit for row in everything}
        if not unit or any(readings.same_unit(unit, each) for each in units)
    }
    live: list[Row] = []
    taken_back: list[Row] = []
    for row in (everything[at] for at in rows.pending().tolist()):
        row.asset, row.value = row.asset or row.location or row.point, getattr(row, name)
        if (row.point or row.unit) not in counters and (row.unit not in counted or (tells_counters and not row.unit)):
            reason = _(
                "They are not known as counter readings (unit: %(unit)s). If they are, give the asset such a meter."
            )
            rows.leave_out(row.at, reason % {"unit": row.unit or "–"})
        elif not row.asset:
            rows.reject(row.at, "asset", _("The row names neither equipment nor a functional location."))
        elif row.value is None:
            rows.reject(row.at, name, _("The row needs a value here."))
        else:
            (taken_back if row.reversed else live).append(row)
    _void_reversed(rows, taken_back, {(row.asset, row.time, row.value) for row in live})
    if "asset" not in rows.values and "location" not in rows.values:
        rows.found.columns["asset"] = rows.found.columns["point"]
        rows.notes.append(_("The file names no equipment, so each measuring point was taken for an asset's code."))
    if replaced := [rows.number(row.at) for row in live if row.replaced and name != "value"]:
        note = _("Counters were replaced in rows %(rows)s. Record that on their meters, so that later readings count.")
        rows.notes.append(note % {"rows": listed(replaced)})
    rows.found.columns["value"] = rows.found.columns[name]
    rows.restate(
        readings.FIELDS,
        asset=np.array([row.asset for row in everything], object),
        value=rows.values[name],
    )
    readings.write(rows)


def _value_field(found: ColumnMap) -> str:
    """The total runs on when a counter is replaced, so it comes first; but SAP stores it in SI units."""
    if not found.columns.keys() & {"asset", "location", "point"}:
        raise Undecided(_("No column is known as the equipment or the measuring point."), "mapping")
    for name in _VALUES:
        if name in found.columns and not _is_as_stored(found, name):
            return name
    message = _(
        "No column has the readings in the unit in which they were entered. Export RECDV or "
        "MeasurementReadingInEntryUoM, or map a column to “value” if it is not in SI units."
    )
    raise Undecided(message, "mapping")


def _is_as_stored(found: ColumnMap, name: str) -> bool:
    """A dump of the table shows itself by its exponents, or by having the entered value as well."""
    column = found.columns[name]
    is_dump = "entered" in found.columns or any("E+" in str(cell) for cell in column.distinct[:20])
    return column not in found.settled and fields.is_headed(
        found, name, "MeasurementCounterReading, READG, CNTRR" if is_dump else "MeasurementCounterReading"
    )


def _void_reversed(rows: Rows, taken_back: list[Row], live: set[tuple]) -> None:
    assets = Codes(Asset)
    for row in taken_back:
        asset = None if (row.asset, row.time, row.value) in live else assets.get(row.asset)
        owners = [asset.pk, *asset.ancestor_ids] if asset else []
        stored = Reading.objects.filter(meter__asset__in=owners, time=row.time, value=row.value, voided_at=None).first()
        if stored is None:
            rows.leave_out(row.at, _("They are reversed."))
            continue
        try:
            rows.updated([void_reading(stored, _("Its document was reversed in SAP."))], rows=1)
            rows.set_aside(row.at)
        except ValidationError as error:
            rows.refuse(row.at, error)


def applies(found: ColumnMap) -> bool:
    told = (found.columns.get(name) for name in ("document", "point", "value", "entered", "reversed"))
    plain = {squash(field.name) for field in FIELDS}
    return any(column and squash(column.heading) not in plain and not found.is_plain("value") for column in told)


register(
    Kind(
        "measurements", gettext_lazy("SAP measurement documents"), 31, FIELDS, write, lambda found: -1, applies=applies
    )
)
