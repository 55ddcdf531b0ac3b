"""Writes columns of values to a table of the organisation in scope, much faster than the ORM does."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC
from itertools import repeat
from operator import attrgetter, eq, is_, itemgetter
from typing import Any, TypeVar

import numpy as np
from django.db import connections, models, transaction
from django.db.models.base import ModelState
from django.utils import timezone
from numpy.typing import NDArray

from common.frames import Among
from tenants.models.base import Scoped
from tenants.scoping import ScopeError, current_organisation

ROWS_AT_ONCE = 20_000
_CARRIERS: dict[type[models.Field], str] = {
    models.CharField: "text",
    models.TextField: "text",
    models.IntegerField: "int8",
    models.FloatField: "float8",
    models.BooleanField: "bool",
    models.BinaryField: "bytea",
}
_SAME_FOR_ALL_ROWS = (timezone.now, dict, list)

Row = TypeVar("Row", bound=Scoped)
Column = Sequence[Any] | NDArray[Any]


@transaction.atomic
def insert(model: type[Scoped], columns: Mapping[str, Column], **constants: Any) -> NDArray[np.int64]:
    """Add one row for each place in the columns, in their order, and give the rows' ids.

    Columns and constants are named by field, and hold ids for a foreign key. A datetime64 array is in UTC. None, NaT
    and NaN in an array are null. Other fields get their defaults. As with `bulk_create`, the caller validates.
    """
    rows = _Rows(model, columns, constants, defaults=True)
    if not rows.size:
        return np.empty(0, np.int64)
    with rows.connection.cursor() as cursor:
        if rows.connection.vendor != "postgresql":
            _insert(cursor, rows)
            # SQLite has one writer at a time, so the ids are consecutive.
            cursor.execute("SELECT last_insert_rowid()")
            (last,) = cursor.fetchone()
            return np.arange(last - rows.size + 1, last + 1, dtype=np.int64)
        # Other writers draw from the same sequence, so the ids are taken first.
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [rows.table])
        cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [cursor.fetchone()[0], rows.size])
        rows.columns["id"] = ids = np.sort(np.array([pk for (pk,) in cursor.fetchall()], np.int64))
        _insert(cursor, rows)
    return ids


def maker(model: type[Row]) -> Callable[..., Row]:
    """A constructor several times quicker than the model's own. It takes ids, by their `_id` names."""
    blank = vars(model(organisation_id=current_organisation().pk))
    fresh = [each for each in model._meta.concrete_fields if _has_own_default(each) and each.default != timezone.now]

    def make(**values: Any) -> Row:
        record = object.__new__(model)
        cells = record.__dict__ = blank.copy()
        for each in fresh:
            cells[each.attname] = each.default()
        cells.update(values, _state=ModelState())
        if len(cells) > len(blank):
            raise TypeError(f"{model.__name__} has no column called {', '.join(values.keys() - blank.keys())}.")
        return record

    return make


def create(records: Sequence[Scoped]) -> None:
    """As `bulk_create`, for new records of one model. They get their ids."""
    if not records:
        return
    model, now, own = type(records[0]), timezone.now(), current_organisation().pk
    # Straight from each record's dictionary: the descriptor of a foreign key costs more than sending its value.
    cells = list(map(vars, records))
    for record, values in zip(records, cells, strict=True):
        if values["organisation_id"] != own or vars(record._state).get("fields_cache"):
            record.claim()
            record._prepare_related_fields_for_save("create")  # type: ignore[attr-defined]
    columns: dict[str, Column] = {}
    constants = {}
    for field in model._meta.concrete_fields:
        if _is_stamped(field):
            for values in cells:
                values[field.attname] = now
        if not field.primary_key and field.name != "organisation":
            column = list(map(itemgetter(field.attname), cells))
            if all(map(is_, column, repeat(column[0]))) or all(map(eq, column, repeat({}))):
                constants[field.name] = column[0]
            else:
                columns[field.name] = column
    if not columns:
        name, value = constants.popitem()
        columns[name] = [value] * len(records)
    for values, pk in zip(cells, insert(model, columns, **constants).tolist(), strict=True):
        values["id"], values["_state"].adding, values["_state"].db = pk, False, "default"


@transaction.atomic
def overwrite(model: type[Scoped], unique: Sequence[str], columns: Mapping[str, Column], **constants: Any) -> None:
    """As `insert`, but a row that agrees with a stored one in the `unique` fields replaces it, and takes its id."""
    rows = _Rows(model, columns, constants, defaults=True)
    changes = ", ".join(f"{name} = EXCLUDED.{name}" for name in rows.names(*rows.columns, *rows.constants))
    if rows.size:
        with rows.connection.cursor() as cursor:
            _insert(cursor, rows, f" ON CONFLICT ({', '.join(rows.names(*unique))}) DO UPDATE SET {changes}")


@transaction.atomic
def update(model: type[Scoped], key: str, columns: Mapping[str, Column]) -> None:
    """Set the other columns on the rows that the column `key` names."""
    changed = [name for name in columns if name != key]
    rows = _Rows(model, {name: columns[name] for name in (*changed, key)}, {}, defaults=False)
    if not rows.size:
        return
    *names, same_row = rows.names(*rows.columns)
    with rows.connection.cursor() as cursor:
        if rows.connection.vendor != "postgresql":
            changes = ", ".join(f"{name} = %s" for name in names)
            cursor.executemany(
                f"UPDATE {rows.table} SET {changes} WHERE {same_row} = %s AND organisation_id = %s", list(rows)
            )
            return
        with _staged(cursor, rows) as values:
            changes = ", ".join(f"{name} = {value}" for name, value in zip(names, values[:-1], strict=True))
            cursor.execute(
                f"UPDATE {rows.table} SET {changes} FROM bulk_rows "
                f"WHERE {rows.table}.{same_row} = {values[-1]} AND organisation_id = %s",
                [current_organisation().pk],
            )


def save(records: Sequence[Scoped], fields: Sequence[str]) -> None:
    """As `bulk_update`, for stored records of one model."""
    if records:
        meta = records[0]._meta
        columns = {name: list(map(attrgetter(meta.get_field(name).attname), records)) for name in ("id", *fields)}  # type: ignore[union-attr]
        now = [timezone.now()] * len(records)
        columns |= {field.name: now for field in meta.concrete_fields if getattr(field, "auto_now", False)}
        update(type(records[0]), "id", columns)


class _Rows:
    """Checked columns and constants. Iterating gives whole rows as the driver takes them."""

    def __init__(
        self, model: type[Scoped], columns: Mapping[str, Column], constants: dict[str, Any], *, defaults: bool
    ) -> None:
        fields = {field.name: field for field in model._meta.concrete_fields if not field.primary_key}
        if "organisation" in (named := {*columns, *constants}):
            raise ScopeError("Rows take their organisation from the scope.")
        if twice := columns.keys() & constants.keys():
            raise ValueError(f"{', '.join(sorted(twice))} cannot be both a column and a constant.")
        if unknown := named - fields.keys() - (set() if defaults else {"id"}):
            raise ValueError(f"{model.__name__} has no field to fill called {', '.join(sorted(unknown))}.")
        if len(sizes := {len(column) for column in columns.values()}) != 1:
            raise ValueError("There must be at least one column, and all must have the same length.")
        self.size, self.columns, self.connection = sizes.pop(), dict(columns), connections["default"]
        self.table = self.connection.ops.quote_name(model._meta.db_table)
        self.fields: dict[str, Any] = {**fields, "id": model._meta.pk}
        constants = {**constants, "organisation": current_organisation().pk}
        for name, field in fields.items():
            if name in columns or name in constants:
                _check_owner(field, columns[name] if name in columns else [constants[name]])
            elif not defaults:
                continue
            elif _has_own_default(field) and field.default not in _SAME_FOR_ALL_ROWS:
                self.columns[name] = [field.get_default() for _row in range(self.size)]
            else:
                constants[name] = timezone.now() if _is_stamped(field) else field.get_default()
        self.constants = {name: fields[name].get_db_prep_save(v, self.connection) for name, v in constants.items()}

    def names(self, *fields: str) -> list[str]:
        return [self.connection.ops.quote_name(self.fields[name].column) for name in fields]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return self.cells(*self.constants.values())

    def cells(self, *more: Any) -> Iterator[tuple[Any, ...]]:
        for start in range(0, self.size, ROWS_AT_ONCE):
            parts = (
                _prepared(self.fields[name], column[start : start + ROWS_AT_ONCE], self.connection)
                for name, column in self.columns.items()
            )
            yield from zip(*parts, *map(repeat, more), strict=False)


def _has_own_default(field: models.Field) -> bool:
    return field.has_default() and callable(field.default)


def _is_stamped(field: models.Field) -> bool:
    return getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False)


def _check_owner(field: models.Field, column: Column) -> None:
    related: Any = field.related_model
    if related is None or not issubclass(related, Scoped):
        return
    ids = [pk for pk in set(column.tolist() if isinstance(column, np.ndarray) else column) if _is_value(pk)]
    if ids and related.objects.filter(Among("pk", ids)).count() != len(ids):
        raise ScopeError(f"“{field.name}” names a {related.__name__} that is not this organisation's.")


def _is_value(cell: Any) -> bool:
    return cell is not None and cell == cell


def _prepared(field: models.Field, column: Column, connection: Any) -> Iterable[Any]:
    if isinstance(column, np.ndarray):
        if column.dtype.kind == "M" and isinstance(field, models.DateTimeField):
            # SQLite compares times as text, so this is to the letter what Django writes.
            zone = "+00" if connection.vendor == "postgresql" else ""
            return [time and f"{time}{zone}" for time in column.astype("datetime64[us]").tolist()]
        if column.dtype.kind == "f":
            whole = field.is_relation or isinstance(field, models.IntegerField)
            known = ~np.isnan(column)
            column = np.where(known, np.where(known, column, 0).astype(np.int64) if whole else column, None)  # type: ignore[call-overload]
        column = np.asarray(column).tolist()
    if _carrier(field):
        return column
    # By identity, since two local times an hour apart are equal when the clocks go back.
    distinct, as_text = {id(value): value for value in column}, _as_text(field, connection)
    ready = {key: None if value is None else as_text(value) for key, value in distinct.items()}
    return [ready[id(value)] for value in column]


def _as_text(field: models.Field, connection: Any) -> Callable[[Any], Any]:
    on_server = connection.vendor == "postgresql"
    if isinstance(field, models.JSONField):
        return (field.encoder or json.JSONEncoder)().encode

    def prepare(value: Any) -> Any:
        if getattr(value, "tzinfo", None) is UTC and isinstance(field, models.DateTimeField):
            return value.isoformat(" ")[: None if on_server else -len("+00:00")]
        ready = field.get_db_prep_save(value, connection)
        return str(ready) if on_server and ready is not None else ready

    return prepare


def _carrier(field: models.Field) -> str | None:
    """The type in which PostgreSQL is sent the field's values as they are. Others go as text, and are cast."""
    return (
        "int8" if field.is_relation else next((_CARRIERS[kind] for kind in _CARRIERS if isinstance(field, kind)), None)
    )


def _insert(cursor: Any, rows: _Rows, on_conflict: str = "") -> None:
    into = f"INSERT INTO {rows.table} ({', '.join(rows.names(*rows.columns, *rows.constants))})"
    if rows.connection.vendor != "postgresql":
        marks = ", ".join("%s" for _name in (*rows.columns, *rows.constants))
        cursor.executemany(f"{into} VALUES ({marks}){on_conflict}", rows)
        return
    with _staged(cursor, rows) as values:
        cells = ", ".join([*values, *("%s" for _name in rows.constants)])
        cursor.execute(f"{into} SELECT {cells} FROM bulk_rows{on_conflict}", list(rows.constants.values()))


@contextmanager
def _staged(cursor: Any, rows: _Rows) -> Iterator[list[str]]:
    """Fills the temporary table `bulk_rows`, as one with row-level security refuses COPY. Gives each column's SQL."""
    fields = {f"c{number}": rows.fields[name] for number, name in enumerate(rows.columns)}
    types = {name: _carrier(field) or "text" for name, field in fields.items()}
    cursor.execute(f"CREATE TEMPORARY TABLE bulk_rows ({', '.join(map(' '.join, types.items()))})")
    with rows.connection.wrap_database_errors, cursor.cursor.copy("COPY bulk_rows FROM STDIN (FORMAT BINARY)") as copy:
        copy.set_types(list(types.values()))
        for row in rows.cells():
            copy.write_row(row)
    yield [name if _carrier(each) else f"{name}::{each.db_type(rows.connection)}" for name, each in fields.items()]
    cursor.execute("DROP TABLE bulk_rows")
