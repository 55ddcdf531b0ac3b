"""Results to and from their tables in bulk: making model instances would take longer than the analysis."""

import json
from typing import Any

import numpy as np
import pandas as pd
from django.db import models
from django.db.models import Q
from django.db.models.functions import Cast
from django.utils import timezone

from assets.models.tree import GROUP_LEVELS, Level
from common.frames import Hours, read_frame, to_times
from reliability.models.results import AssetResult, ComponentResult
from tenants import bulk
from tenants.models.base import Scoped

# What a position takes from its component's result.
ADVICE_SOURCES = ["component", "unit", "advice", "reason_code", "interval", "yearly_saving", "yearly_use", "groups"]
_IS_TOP = Q(top=models.F("asset"))


def stored_units() -> pd.DataFrame:
    return read_frame(
        AssetResult.objects.filter(_IS_TOP | Q(asset__level=Level.UNIT)).exclude(asset__level__in=GROUP_LEVELS),
        asset=("asset", int),
        parent=("asset__parent", int),
        model=("asset__model", int),
        is_top=(models.ExpressionWrapper(_IS_TOP, models.BooleanField()), bool),
        unit=("unit", str),
        metered=("metered", bool),
        unread_meter=("unread_meter", str),
        assumed_window=("assumed_window", bool),
        **{name: (Hours(name), float) for name in ("window_start", "window_end")},
        **{name: (name, int) for name in ("failures", "repeats", "incidents", "repairs", "waits")},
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
        **{name: (name, str) for name in ("unit", "unread_meter", "advice", "reason_code")},
        **{name: (name, float) for name in ("use_rate", "age", "interval", "yearly_saving")},
    )


def stored_components(components: list[int]) -> pd.DataFrame:
    found = read_frame(
        ComponentResult.objects.filter(component__in=components, mode=""),
        component=("component", int),
        **{name: (name, str) for name in ("unit", "advice", "reason_code")},
        **{name: (name, float) for name in ("interval", "yearly_saving", "yearly_use")},
        groups=(Cast("groups", models.TextField()), str),
    )
    return found.assign(groups=pd.Series(map(json.loads, found["groups"]), dtype=object))


def stored_trends() -> pd.DataFrame:
    figures = {name: (name, float) for name in ("laplace_z", "trend_p")}
    return read_frame(ComponentResult.objects.filter(mode=""), component=("component", int), **figures)


def save_rows(model: type[Scoped], frame: pd.DataFrame, unique: list[str], **constants: Any) -> None:
    """Insert or overwrite, keeping each row's id. A field with no column gets its default."""
    names = [field.name for field in model._meta.concrete_fields if field.name in frame]
    bulk.overwrite(model, unique, _columns(model, frame, names), **constants)


def update_rows(model: type[Scoped], frame: pd.DataFrame, key: str, columns: list[str]) -> None:
    bulk.update(model, key, _columns(model, frame, [key, *columns]))


def _columns(model: type[Scoped], frame: pd.DataFrame, names: list[str]) -> dict[str, bulk.Column]:
    return {name: _column(model._meta.get_field(name), frame[name]) for name in names}


def _column(field: Any, values: pd.Series) -> bulk.Column:
    """Times and dates come as hours; what is not finite is stored as unknown."""
    if isinstance(field, models.FloatField):
        numbers = values.to_numpy(float)
        return np.where(np.isfinite(numbers), numbers, np.nan)
    if isinstance(field, models.DateField):
        distinct, which = np.unique(values.to_numpy(float), return_inverse=True)
        times: list[Any] = to_times(distinct)
        if not isinstance(field, models.DateTimeField):
            zone = timezone.get_current_timezone()
            times = [time and time.astimezone(zone).date() for time in times]
        return np.array(times, dtype=object)[which]
    if isinstance(field, models.IntegerField) and field.null:
        return [None if np.isnan(value) else int(value) for value in values.to_numpy(float).tolist()]
    if isinstance(field, models.CharField):
        return [str(value) for value in values.tolist()]
    return values.to_numpy()
