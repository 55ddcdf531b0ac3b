"""A field's column to its values, with the cause for each row that cannot be read."""

from dataclasses import replace
from datetime import UTC
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from imports import values
from imports.mapping import ColumnMap, duration_unit
from imports.meanings import Vocabulary
from imports.readers import Column
from imports.schema import Type
from imports.values.base import BadValue, parse_each


def parse_field(found: ColumnMap, vocabulary: Vocabulary, conventions: values.Conventions) -> values.Parsed:
    wanted = vocabulary.field
    column = found.columns[wanted.name]
    if wanted.type.is_words and not wanted.meanings:
        column = vocabulary.replace_in(column)
    if wanted.zone_in in found.columns:
        conventions = replace(conventions, zone=UTC)
    parsed = _parse(column, found.times.get(wanted.name), vocabulary, conventions)
    if wanted.required and not wanted.may_be_empty:
        _refuse(parsed, _is_empty(parsed.values), _("The row needs a value here."))
    if limit := wanted.max_length:
        too_long = column.where(lambda cell: len(str(cell)) > limit)
        _refuse(parsed, too_long, _("The text is longer than %(limit)s characters.") % {"limit": limit})
    return parsed


def _refuse(parsed: values.Parsed, rows: NDArray[np.bool_], cause: str) -> None:
    parsed.problems = dict.fromkeys(np.flatnonzero(rows).tolist(), cause) | parsed.problems


def _parse(
    column: Column, times: Column | None, vocabulary: Vocabulary, conventions: values.Conventions
) -> values.Parsed:
    wanted = vocabulary.field
    match wanted.type:
        case Type.KEY:
            return values.parse_keys(column, conventions)
        case Type.TEXT:
            return values.parse_texts(column)
        case Type.CHOICE if wanted.meanings:
            return _parse_meanings(column, vocabulary)
        case Type.CHOICE:
            return values.parse_choices(column, {**{each: each for each in wanted.allowed}, **(wanted.choices or {})})
        case Type.BOOLEAN:
            return values.parse_booleans(column)
        case Type.NUMBER:
            return values.parse_numbers(column, conventions)
        case Type.MOMENT:
            return values.parse_moments(column, conventions, times)
    own = 1.0 if wanted.type is Type.HOURS else 1 / 60
    parsed = values.parse_durations(column, conventions, values.unit_in_hours(duration_unit(column)) or own)
    parsed.values = np.round(parsed.values / own, 9)
    return parsed


def _parse_meanings(column: Column, vocabulary: Vocabulary) -> values.Parsed:
    def read(cell: object) -> Any:
        if (meaning := vocabulary.meaning(str(cell))) is None:
            raise BadValue(vocabulary.unknown(str(cell)))
        return meaning

    return parse_each(column, read, None, object)


def _is_empty(cells: NDArray[Any]) -> NDArray[np.bool_]:
    return np.array([cell in ("", None) for cell in cells], bool) if cells.dtype == object else np.isnan(cells)
