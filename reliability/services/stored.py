"""Results to and from their tables in bulk: making model instances would take longer than the analysis."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection, models
from django.db.models import Q
from django.utils import timezone

from assets.models.tree import GROUP_LEVELS, Level
from common.frames import Hours, read_frame, to_times
from reliability.models.results import AssetResult, ComponentResult
from tenants.models.base import Scoped
from tenants.scoping import current_organisation

ROWS_PER_BATCH = 5000
_IS_TOP = Q(top=models.F("asset"))


def stored_units() -> pd.DataFrame:
    return read_frame(
        AssetResult.objects.filter(_IS_TOP | Q(asset__level=Level.UNIT)).exclude(asset__level__in=GROUP_LEVELS),
        asset=("asset", int),
        parent=("asset__parent", int),
        model=("asset__model", int),
        is_top=(models.ExpressionWrapper(_IS_TOP, models.BooleanField()), bool),
        unit=("unit", str),
        assumed_window=("assumed_window", bool),
        **{name: (Hours(name), float) for name in ("window_start", "window_end")},
        **{name: (name, int) for name in ("failures", "incidents", "repairs", "waits")},
        **{name: (name, float) for name in ("exposure", "laplace_z", "laplace_excess", "laplace_variance")},
        **{name: (name, float) for name in ("mttr", "mwt", "uptime", "downtime")},
    )


def stored_positions(components: list[int]) -> pd.DataFrame:
    return read_frame(
        AssetResult.objects.filter(asset__component__in=components, asset__packed_lives__isnull=False),
        asset=("asset", int),
        component=("asset__component", int),
        is_position=(models.ExpressionWrapper(~Q(asset__level=Level.UNIT), models.BooleanField()), bool),
        top=("top", int),
        metered=("metered", bool),
        window_end=(Hours("window_end"), float),
        lives=("asset__packed_lives__lives", bytes),
        **{name: (name, str) for name in ("unit", "advice", "reason_code")},
        **{name: (name, float) for name in ("use_rate", "age", "interval", "yearly_saving")},
    )


def stored_components(components: list[int]) -> pd.DataFrame:
    return read_frame(
        ComponentResult.objects.filter(component__in=components, mode=""),
        component=("component", int),
        **{name: (name, str) for name in ("unit", "advice", "reason_code")},
        **{name: (name, float) for name in ("interval", "yearly_saving", "yearly_use")},
    )


def save_rows(model: type[Scoped], frame: pd.DataFrame, unique: list[str]) -> None:
    """Insert or overwrite, keeping each row's id. A field with no column gets its default."""
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    names = [_quoted(field) for field in fields]
    key = ", ".join(_quoted(model._meta.get_field(name)) for name in unique)
    sql = (
        f"INSERT INTO {model._meta.db_table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))}) "
        f"ON CONFLICT ({key}) DO UPDATE SET {', '.join(f'{name} = EXCLUDED.{name}' for name in names)}"
    )
    _execute(sql, fields, frame)


def update_rows(model: type[Scoped], frame: pd.DataFrame, key: str, columns: list[str]) -> None:
    fields: list[Any] = [model._meta.get_field(name) for name in (*columns, key, "organisation")]
    *changes, same_row, same_organisation = (f"{_quoted(field)} = %s" for field in fields)
    sql = f"UPDATE {model._meta.db_table} SET {', '.join(changes)} WHERE {same_row} AND {same_organisation}"
    _execute(sql, fields, frame)


def _quoted(field: Any) -> str:
    return connection.ops.quote_name(field.column)


def _execute(sql: str, fields: list[Any], frame: pd.DataFrame) -> None:
    frame = frame.assign(organisation=current_organisation().pk)
    with connection.cursor() as cursor:
        for batch in _batches(frame):
            cursor.executemany(sql, list(zip(*(_column(field, batch) for field in fields), strict=True)))


def _batches(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    return (frame.iloc[start : start + ROWS_PER_BATCH] for start in range(0, len(frame), ROWS_PER_BATCH))


def _column(field: Any, batch: pd.DataFrame) -> list[Any]:
    """Values as the driver takes them. Times and dates come as hours; what is not finite is stored as unknown."""
    if field.name not in batch:
        return [field.get_db_prep_save(field.get_default(), connection)] * len(batch)
    values = batch[field.name]
    if isinstance(field, models.FloatField):
        numbers = values.to_numpy(float)
        return np.where(np.isfinite(numbers), numbers, np.array(None)).tolist()
    if isinstance(field, models.DateField):
        distinct, which = np.unique(values.to_numpy(float), return_inverse=True)
        times: list[Any] = to_times(distinct)
        if not isinstance(field, models.DateTimeField):
            zone = timezone.get_current_timezone()
            times = [time and time.astimezone(zone).date() for time in times]
        adapt = field.get_db_prep_value
        return np.array([adapt(time, connection, prepared=True) for time in times], dtype=object)[which].tolist()
    if isinstance(field, models.JSONField):
        return [json.dumps(value) for value in values]
    if isinstance(field, models.CharField):
        return [str(value) for value in values.tolist()]
    return values.tolist()
