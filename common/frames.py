"""Querysets as pandas frames, without making a model instance for each row."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd
from django.core.exceptions import EmptyResultSet
from django.db import connection, models
from numpy.typing import ArrayLike

from common.ragged import Floats, floats, ints

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MS_PER_HOUR = 3.6e6
_ROWS_PER_FETCH = 50_000


class Hours(models.Func):
    """A time as hours since 1970, to the millisecond. Parsing times in Python costs more than reading them."""

    output_field = models.FloatField()
    template = "FLOOR(DATE_PART('epoch', %(expressions)s) * 1000 + 0.0005) / 3600000"

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "ROUND((JULIANDAY(SUBSTR(%(expressions)s, 1, 23)) - 2440587.5) * 86400000) / 3600000"
        return self.as_sql(compiler, connection, template=template, **extra)


class Among(models.Func):
    """A filter like `field__in=ids` with one parameter: the ORM is slow over thousands, and SQLite has a limit."""

    output_field = models.BooleanField()

    def __init__(self, field: str, ids: ArrayLike) -> None:
        super().__init__(field, models.Value(",".join(map(str, ints(ids).tolist()))))

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **extra: Any) -> Any:
        (column, _none), (mark, (ids,)) = map(compiler.compile, self.get_source_expressions())
        if connection.vendor == "sqlite":
            return f"{column} IN (SELECT value FROM json_each({mark}))", [f"[{ids}]"]
        return f"{column} = ANY({mark}::bigint[])", [f"{{{ids}}}"]


def to_hours(times: datetime | Iterable[datetime | None] | None) -> Floats:
    """As `Hours` does it in the database. None gives NaN."""
    each = [times] if times is None or isinstance(times, datetime) else times
    return floats([np.nan if t is None else (t - EPOCH) // timedelta(milliseconds=1) / _MS_PER_HOUR for t in each])


def to_times(hours: ArrayLike) -> list[datetime | None]:
    """NaN gives None, as does a forecast too far off for a calendar."""
    hours = floats(hours)
    known = (hours > to_hours(datetime(2, 1, 1, tzinfo=UTC))) & (hours < to_hours(datetime(9000, 1, 1, tzinfo=UTC)))
    elapsed = np.rint(np.where(known, hours, 0) * _MS_PER_HOUR).astype("timedelta64[ms]").tolist()
    return [EPOCH + each if ok else None for each, ok in zip(elapsed, known.tolist(), strict=True)]


def read_frame(queryset: models.QuerySet[Any], **columns: tuple[Any, type]) -> pd.DataFrame:
    """Each column is (field or expression, type). Null is NaN in a float, -1 in an int, and False in a bool."""
    rows = queryset.order_by().values_list(*(source for source, _ in columns.values()))
    kinds = [kind for _, kind in columns.values()]
    parts = [[_typed(np.empty(0, dtype=object), kind)] for kind in kinds]
    try:
        sql, parameters = rows.query.get_compiler(connection=connection).as_sql()
    except EmptyResultSet:
        pass
    else:
        with connection.cursor() as cursor:
            cursor.execute(sql, parameters)
            while fetched := cursor.fetchmany(_ROWS_PER_FETCH):
                table = np.array(fetched, dtype=object)
                for index, kind in enumerate(kinds):
                    parts[index].append(_typed(table[:, index], kind))
    arrays = (np.concatenate(part) for part in parts)
    return pd.DataFrame({name: pd.Series(a, dtype=a.dtype) for name, a in zip(columns, arrays, strict=True)})


def _typed(values: np.ndarray, kind: type) -> np.ndarray:
    if kind is int:
        return np.where(pd.isna(values), -1, values).astype(np.int64)
    return values.astype(kind if kind in (float, bool) else object)
