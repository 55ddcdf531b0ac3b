"""Inserts columns of values into a table of the organisation in scope, with no model instance for each row."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np
from django.db import connections, models, transaction
from django.utils import timezone
from numpy.typing import NDArray

from tenants.models.base import Scoped
from tenants.scoping import ScopeError, current_organisation

ROWS_AT_ONCE = 50_000
_IDS_AT_ONCE = 5000
_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.BooleanField)
_SAME_FOR_ALL_ROWS = (timezone.now, dict, list)

Column = Sequence[Any] | NDArray[Any]


@transaction.atomic
def insert(model: type[Scoped], columns: Mapping[str, Column], **constants: Any) -> NDArray[np.int64]:
    """Add one row for each place in the columns, in their order, and give the rows' ids.

    Columns and constants are named by field, and hold ids for a foreign key. A datetime64 array is in UTC. None, NaT
    and NaN in an array are null. Other fields get their defaults. As with `bulk_create`, the caller validates.
    """
    fields = {field.name: field for field in model._meta.concrete_fields if not field.primary_key}
    if "organisation" in (named := {*columns, *constants}):
        raise ScopeError("Rows take their organisation from the scope.")
    if twice := columns.keys() & constants.keys():
        raise ValueError(f"{', '.join(sorted(twice))} cannot be both a column and a constant.")
    if unknown := named - fields.keys():
        raise ValueError(f"{model.__name__} has no field to fill called {', '.join(sorted(unknown))}.")
    if len(sizes := {len(column) for column in columns.values()}) != 1:
        raise ValueError("There must be at least one column, and all must have the same length.")
    size, columns = sizes.pop(), dict(columns)
    constants["organisation"] = current_organisation().pk
    for name, field in fields.items():
        if name in columns or name in constants:
            _check_owner(field, columns[name] if name in columns else [constants[name]])
        elif field.has_default() and callable(field.default) and field.default not in _SAME_FOR_ALL_ROWS:
            columns[name] = [field.get_default() for _row in range(size)]
        else:
            stamped = getattr(field, "auto_now", False) or getattr(field, "auto_now_add", False)
            constants[name] = timezone.now() if stamped else field.get_default()
    connection = connections["default"]
    same = {name: fields[name].get_db_prep_save(value, connection) for name, value in constants.items()}

    def rows() -> Iterator[tuple[Any, ...]]:
        for start in range(0, size, ROWS_AT_ONCE):
            parts = [_prepared(fields[n], c[start : start + ROWS_AT_ONCE], connection) for n, c in columns.items()]
            yield from zip(*parts, *map(repeat, same.values()), strict=False)

    quote = connection.ops.quote_name
    names = ", ".join(quote(str(fields[name].column)) for name in (*columns, *same))
    write = _copy if connection.vendor == "postgresql" else _execute_many
    return write(connection, quote(model._meta.db_table), names, rows(), size) if size else np.empty(0, np.int64)


def _check_owner(field: models.Field, column: Column) -> None:
    related: Any = field.related_model
    if related is None or not issubclass(related, Scoped):
        return
    ids = [pk for pk in set(column.tolist() if isinstance(column, np.ndarray) else column) if _is_value(pk)]
    for start in range(0, len(ids), _IDS_AT_ONCE):
        some = ids[start : start + _IDS_AT_ONCE]
        if related.objects.filter(pk__in=some).count() != len(some):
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
    if field.is_relation or isinstance(field, _AS_THEY_ARE):
        return column
    return [field.get_db_prep_save(value, connection) for value in column]


def _copy(connection: Any, table: str, names: str, rows: Iterable[tuple[Any, ...]], size: int) -> NDArray[np.int64]:
    with connection.cursor() as cursor, connection.wrap_database_errors:
        # Other writers draw from the same sequence, so the ids are taken first.
        cursor.execute("SELECT pg_get_serial_sequence(%s, 'id')", [table])
        cursor.execute("SELECT nextval(%s) FROM generate_series(1, %s)", [cursor.fetchone()[0], size])
        ids = sorted(pk for (pk,) in cursor.fetchall())
        # A table with row-level security refuses COPY.
        cursor.execute(f"CREATE TEMPORARY TABLE bulk_rows AS SELECT id, {names} FROM {table} WITH NO DATA")
        with cursor.cursor.copy("COPY bulk_rows FROM STDIN") as copy:
            for pk, row in zip(ids, rows, strict=True):
                copy.write_row((pk, *row))
        cursor.execute(f"INSERT INTO {table} (id, {names}) SELECT * FROM bulk_rows")
        cursor.execute("DROP TABLE bulk_rows")
    return np.array(ids, np.int64)


def _execute_many(
    connection: Any, table: str, names: str, rows: Iterable[tuple[Any, ...]], size: int
) -> NDArray[np.int64]:
    marks = ", ".join("%s" for _name in names.split(","))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks})", rows)
        # SQLite has one writer at a time, so the ids are consecutive.
        cursor.execute("SELECT last_insert_rowid()")
        (last,) = cursor.fetchone()
    return np.arange(last - size + 1, last + 1, dtype=np.int64)
