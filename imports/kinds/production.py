"""Shift production records, for OEE."""

from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from imports.codes import NamedAssets, asset_field
from imports.edits import Edits
from imports.errors import UnusableFile
from imports.mapping import ColumnMap, duration_unit
from imports.rows import Row, Rows
from imports.schema import Field, Kind, Type, length_of, register
from imports.values import unit_in_hours
from imports.values.numbers import readings
from imports.wording import listed
from reliability.models.production import AMOUNTS, ShiftRecord
from reliability.services.production import add_shifts, check_shift, save_shift

_LOSSES = ("breakdown_minutes", "setup_minutes", "minor_stop_minutes", "rejects", "startup_rejects")


def _optional(name: str, kind: Type, headings: str, **options: Any) -> Field:
    return Field(name, kind, headings, only_with="total_count", **options)


FIELDS = [
    asset_field("line, linha, linie"),
    Field(
        "time",
        Type.MOMENT,
        "shift start, start, start time, timestamp, datetime, date, início do turno, início, data, hora, "
        "schichtbeginn, beginn, datum, uhrzeit",
        required=True,
    ),
    Field(
        "planned_minutes",
        Type.MINUTES,
        "planned production time, planned time, planned, loading time, tempo planeado, tempo planejado, "
        "tempo programado, planbelegungszeit, geplante zeit",
        required=True,
    ),
    Field(
        "ideal_cycle_seconds",
        Type.MINUTES,
        "ideal cycle time, ideal cycle, tempo de ciclo ideal, ciclo ideal, ideale zykluszeit, sollzykluszeit, solltakt",
        required=True,
    ),
    Field(
        "total_count",
        Type.NUMBER,
        "total pieces, pieces made, produced, peças produzidas, quantidade produzida, gesamtmenge, stückzahl",
        required=True,
    ),
    _optional("shift", Type.KEY, "turno, schicht", max_length=length_of(ShiftRecord, "shift")),
    _optional("product", Type.KEY, "article, produto, produkt, artikel", max_length=length_of(ShiftRecord, "product")),
    _optional("breakdown_minutes", Type.MINUTES, "breakdowns, breakdown, downtime, avarias, störungen, störzeit"),
    _optional("setup_minutes", Type.MINUTES, "setup, setup time, changeover, preparação, mudanças, rüstzeit"),
    _optional("minor_stop_minutes", Type.MINUTES, "minor stops, small stops, microparagens, kurzstillstände"),
    _optional("rejects", Type.NUMBER, "reject count, scrap, defects, rejeitadas, refugo, sucata, ausschuss"),
    _optional("startup_rejects", Type.NUMBER, "startup scrap, refugo de arranque, anfahrausschuss"),
    _optional("good_count", Type.NUMBER, "good pieces, good, peças boas, gutmenge, gutteile"),
]


def write(rows: Rows) -> None:
    _check_cycle_unit(rows)
    assets = NamedAssets(rows)
    seen: dict[tuple[Any, ...], tuple[int, list[float]]] = {}
    for batch in rows.batches(np.arange(len(rows.table))):
        made = {row.at: record for row in batch if (record := _record(rows, row))}
        kept = assets.resolve(row for row in batch if row.at in made)
        for row in kept:
            made[row.at].asset = assets[row.asset]
        stored, new = _stored([made[row.at] for row in kept]), []
        for row in kept:
            record = made[row.at]
            first, amounts = seen.setdefault(_key(record), (row.at, _amounts(record)))
            if amounts != _amounts(record):
                cause = _("Row %(row)s has the same asset, time, shift and product, with other figures.")
                rows.reject(row.at, "time", cause % {"row": rows.number(first)})
            elif first != row.at:
                rows.unchanged()
            elif before := stored.get(_key(record)):
                _update(rows, row, before, record)
            else:
                new.append(record)
        add_shifts(new)
        rows.created(new, rows=len(new))
    assets.report()
    given = {*rows.values, *(["rejects"] if "good_count" in rows.values else [])}
    if missing := [name for name in _LOSSES if name not in given]:
        note = _("The file has no column for these losses, which count as 0 in new records: %(names)s.")
        rows.notes.append(note % {"names": listed(missing)})
    pending = rows.pending()
    if gappy := [name for name in _LOSSES if name in rows.values and np.isnan(rows.values[name][pending]).any()]:
        note = _("These losses have cells with no value, which count as 0 in new records: %(names)s.")
        rows.notes.append(note % {"names": listed(gappy)})


def _check_cycle_unit(rows: Rows) -> None:
    """Cycles are given in seconds as often as in minutes."""
    column = rows.found.columns["ideal_cycle_seconds"]
    has_bare_numbers = any(isinstance(cell, float) or readings(cell) for cell in column.distinct)
    if has_bare_numbers and not unit_in_hours(duration_unit(column)):
        message = _("The column “%(column)s” needs its unit in the heading, as in “%(column)s (s)”.")
        raise UnusableFile(message % {"column": column.label})


def _record(rows: Rows, row: Row) -> ShiftRecord | None:
    record = ShiftRecord(time=row.time, shift=row.shift, product=row.product)
    for name in AMOUNTS:
        setattr(record, name, getattr(row, name) or 0.0)
    record.ideal_cycle_seconds = round(record.ideal_cycle_seconds * 60, 6)
    try:
        if row.good_count is not None:
            bad = round(record.total_count - row.good_count - record.startup_rejects, 9)
            if bad < 0 or row.rejects not in (None, bad):
                raise ValidationError({"good_count": _("Good pieces and rejects do not add up to the pieces made.")})
            record.rejects = row.rejects = bad
        check_shift(record)
    except ValidationError as error:
        rows.refuse(row.at, error)
        return None
    return record


def _key(record: ShiftRecord) -> tuple[Any, ...]:
    return record.asset_id, record.time, record.shift.casefold(), record.product.casefold()


def _amounts(record: ShiftRecord) -> list[float]:
    return [getattr(record, name) for name in AMOUNTS]


def _stored(records: list[ShiftRecord]) -> dict[tuple[Any, ...], ShiftRecord]:
    """A record that stands comes before a void one."""
    if not records:
        return {}
    times = [record.time for record in records]
    near = ShiftRecord.objects.filter(asset__in={r.asset_id for r in records}, time__range=(min(times), max(times)))
    return {_key(record): record for record in sorted(near, key=lambda record: record.voided_at is None)}


def _update(rows: Rows, row: Row, before: ShiftRecord, record: ShiftRecord) -> None:
    changes = {
        name: getattr(record, name)
        for name in AMOUNTS
        if getattr(row, name) is not None and getattr(record, name) != getattr(before, name)
    }
    if before.voided_at or not changes:
        rows.unchanged()
    elif Edits(rows, ShiftRecord, [before.pk]).any(before):
        cause = _("This shift was entered or edited in Rocof with other figures. Change it there.")
        rows.reject(row.at, next(iter(changes)), cause)
    else:
        for name, value in changes.items():
            setattr(before, name, value)
        try:
            rows.updated([save_shift(before, _("Imported again."))], rows=1)
        except ValidationError as error:
            rows.refuse(row.at, error)


def applies(found: ColumnMap) -> bool:
    return bool(found.columns.keys() & {"total_count", "ideal_cycle_seconds"})


register(Kind("production", gettext_lazy("Shift records"), 75, FIELDS, write, applies=applies))
