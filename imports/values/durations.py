import math
import re

from django.utils.translation import gettext as _

from imports.headings import squash
from imports.readers import Cell, Column
from imports.values.base import BadValue, Parsed, parse_each, plain, quoted
from imports.values.conventions import Conventions
from imports.values.numbers import number_reader, readings

_LONGEST_HOURS = 1e7
_UNITS = {
    word: hours
    for hours, words in {
        24.0: "d day days dia dias tag tage",
        1.0: "h hr hrs hour hours hora horas std stunde stunden",
        1 / 60: "m min mins minute minutes minuto minutos minuten",
        1 / 3600: "s sec secs second seconds seg segundo segundos sek sekunde sekunden",
    }.items()
    for word in words.split()
}
_CLOCK = re.compile(
    r"(-?)(?:(\d{1,5}) ?(?:days?|dias?|tage?|d),? ?)?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?"
)
# A spreadsheet holds 26 hours in a cell formatted as a time of day as 02:00 on 1 January 1900.
_FIRST_DAYS = re.compile(r"(?:1899-12-3[01]|1900-01-(\d\d))(?: (.+))?")
_ISO = re.compile(r"p(?:([\d.]+)d)?t?(?:([\d.]+)h)?(?:(?<=[th])([\d.]+)m)?(?:([\d.]+)s)?")
_HOURS_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]\d)")
_PART = re.compile(r"(\d[\d.,]*+) ?([a-z]++)\.?,? ?")


def unit_in_hours(unit: str) -> float | None:
    return _UNITS.get(squash(unit))


def clock_hours(text: str) -> float | None:
    """Hours in 26:30:00, 1 day 2:30, 26h30 or PT26H30M; None for any other form."""
    if early := _FIRST_DAYS.fullmatch(text):
        text = f"{early[1] or 0} d {early[2] or '0:00'}"
    if match := _CLOCK.fullmatch(text):
        sign, parts = -1 if match[1] else 1, match.groups()[1:]
    elif match := _HOURS_MINUTES.fullmatch(text):
        sign, parts = 1, ("", *match.groups(), "")
    elif (match := _ISO.fullmatch(text)) and any(match.groups()):
        sign, parts = 1, match.groups()
    else:
        return None
    try:
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    except ValueError:
        return None
    return sign * (24 * days + hours + minutes / 60 + seconds / 3600)


def parse_durations(column: Column, conventions: Conventions, unit_hours: float = 1.0) -> Parsed:
    """Hours. A bare number is in the unit that the heading states, or else in `unit_hours`."""
    unit = unit_in_hours(column.unit) or unit_hours
    figures = (
        figure
        for cell in column.distinct
        if isinstance(cell, str)
        for figure in re.findall(r"[\d.,]+", cell)
        if ":" not in cell
    )
    number = number_reader(column, conventions, figures)

    def hours_in(cell: Cell) -> float:
        if isinstance(cell, float) or readings(cell):
            return number(cell) * unit
        text = plain(cell).lower()
        if (hours := clock_hours(text)) is not None:
            return hours
        parts = _PART.findall(text) if len(text) < 60 else []
        if parts and not _PART.sub("", text) and all(word in _UNITS for _figure, word in parts):
            return sum(number(figure) * _UNITS[word] for figure, word in parts)
        return math.nan

    def read(cell: Cell) -> float:
        if not abs(hours := hours_in(cell)) < _LONGEST_HOURS:
            raise BadValue(_("“%(value)s” is not a duration, such as 1.5 or 1:30.") % quoted(cell))
        return hours

    return parse_each(column, read, math.nan, float)
