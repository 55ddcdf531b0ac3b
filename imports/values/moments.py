"""A column of dates, perhaps with a column of times beside it, to moments in UTC."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _

from imports.errors import Undecided
from imports.readers import Cell, Column
from imports.values.base import BadValue, Parsed, is_blank, parse_each, quoted
from imports.values.conventions import Conventions
from imports.values.dates import DAY, NO_DATE, ORDERS, SECOND, not_a_date, split_moment, time_of_day
from imports.wording import listed

_UNSTATED = NO_DATE
_PARTS = np.dtype([("day", np.int64), ("time", np.int64), ("offset", np.int64)])
_EMPTY = np.array((NO_DATE, _UNSTATED, _UNSTATED), _PARTS)
_FRACTION = re.compile(r"(\d\d?)(?:[.,](\d+(?:e-\d+)?))?", re.ASCII | re.IGNORECASE)
# Up to this share of a column's telling dates may contradict the rest: those rows are typing errors, and rejected.
_TYPING_ERRORS = 0.1


def parse_moments(column: Column, conventions: Conventions, times: Column | None = None) -> Parsed:
    """datetime64[us] in UTC. A date with no time is the start of that day in the conventions' zone."""
    parsed = _parse_dates(column, conventions)
    day, time, offset = (parsed.values[part] for part in ("day", "time", "offset"))
    if times is not None:
        clocks = _parse_times(times)
        stated = clocks.values["time"] != _UNSTATED
        time = np.where(stated, clocks.values["time"], time)
        offset = np.where(stated, clocks.values["offset"], offset)
        parsed.problems = clocks.problems | parsed.problems
    known = day != NO_DATE
    known[list(parsed.problems)] = False
    timed = time != _UNSTATED
    wall = np.where(known, day + np.where(timed, time, 0), NO_DATE)
    result = Parsed(np.where(known & (offset != _UNSTATED), wall - offset, NO_DATE), parsed.problems)
    local = np.flatnonzero(known & (offset == _UNSTATED))
    # Midnight stands for the start of a day even where the clocks skip it.
    _localise(result, local, wall[local], wall[local] % DAY != 0, column, conventions)
    result.values = result.values.view("datetime64[us]")
    return result


def _localise(
    result: Parsed, rows: np.ndarray, wall: np.ndarray, timed: np.ndarray, column: Column, conventions: Conventions
) -> None:
    moments = pd.DatetimeIndex(wall.view("datetime64[us]"))
    clear = moments.tz_localize(conventions.zone, ambiguous="NaT", nonexistent="NaT")
    result.values[rows] = clear.as_unit("us").asi8
    twice = []
    for at in np.flatnonzero(clear.isna()).tolist():
        moment = moments[at].to_pydatetime().replace(tzinfo=conventions.zone)
        # With fold=0, a repeated time is its first occurrence, and a skipped midnight is the moment of the change.
        skipped = moment.utcoffset() < moment.replace(fold=1).utcoffset()
        if skipped and timed[at]:
            result.problems[int(rows[at])] = _(
                "%(time)s does not exist in %(zone)s: the clocks went forward. Correct it, or add its offset from UTC."
            ) % {"time": f"{moment:%Y-%m-%d %H:%M}", "zone": conventions.zone}
            continue
        result.values[rows[at]] = round(moment.timestamp() * SECOND)
        if timed[at]:
            twice.append(str(conventions.table.row_numbers[rows[at]]))
    if twice:
        result.notes.append(
            _(
                "Column “%(column)s”: the clocks went back, so the time occurred twice. "
                "The first was taken in rows %(rows)s."
            )
            % {"column": column.label, "rows": listed(twice)}
        )


def _orders_shown(cells: Iterable[Cell]) -> set[str]:
    """The orders that fit the cells which rule some order out. Empty if those contradict each other."""
    fits: Counter[str] = Counter()
    telling = 0
    for cell in cells:
        days = split_moment(cell)[0]
        if 0 < len(days) < len(ORDERS):
            fits.update(days.keys())
            telling += len(days) == 1
    if not fits:
        return set(ORDERS)
    best = max(fits.values())
    leaders = {order for order, count in fits.items() if count == best}
    against = sum(1 for cell in cells if (days := split_moment(cell)[0]) and not leaders & days.keys())
    if against > _TYPING_ERRORS * telling or (len(leaders) > 1 and telling):
        return set()
    return leaders


def _parse_dates(column: Column, conventions: Conventions) -> Parsed:
    @cache
    def orders() -> set[str]:
        shown = _orders_shown(column.distinct)
        if len(shown) != 1 and conventions.date_order:
            return {conventions.date_order}
        if len(shown) > 1:
            dated = [other for other in conventions.others(column) if holds_dates(other)]
            return shown & _orders_shown([cell for other in dated for cell in other.distinct]) or shown
        return shown

    def read(cell: Cell) -> tuple[int, int, int]:
        days, clock = split_moment(cell, conventions.table.dates_from_1904)
        if not days:
            raise not_a_date(cell)
        meanings = set(days.values())
        if len(days) < len(ORDERS) or len(meanings) > 1:
            if orders():
                meanings = {days[order] for order in orders() if order in days}
            if not meanings:
                raise BadValue(
                    _("“%(value)s” does not have day and month in the order of the other dates.") % quoted(cell)
                )
            if len(meanings) > 1:
                raise Undecided(
                    _(
                        "Row %(row)s, column “%(column)s”: the file does not show which is the day and which the month "
                        "in “%(value)s”. State the order (--date-order dmy or --date-order mdy)."
                    )
                    % conventions.place(column, cell),
                    "date_order",
                )
        time, offset = clock or (_UNSTATED, None)
        return meanings.pop(), time, _UNSTATED if offset is None else offset

    return parse_each(column, read, _EMPTY, _PARTS)


def holds_times_of_day(column: Column) -> bool:
    """Whether the cells are times with no date. A heading such as `Time` or `Malfunction end` can stand over either."""
    cells = [cell for cell in column.distinct[:50] if not is_blank(cell)]
    times = [cell for cell in cells if time_of_day(cell) or _FRACTION.fullmatch(str(cell))]
    return 2 * sum(not set(split_moment(cell)[0].values()) - {NO_DATE} for cell in times) > len(cells)


def holds_dates(column: Column) -> bool:
    cells = [cell for cell in column.distinct[:50] if not is_blank(cell)]
    return sum(bool(split_moment(cell)[0]) for cell in cells) >= 0.8 * len(cells)


def _parse_times(column: Column) -> Parsed:
    figures = {cell: match for cell in column.distinct if (match := _FRACTION.fullmatch(str(cell)))}
    # 0.75 is 18:00 to a spreadsheet, but not in a column that also has 17.30 or 17.
    day_fractions = all(float(str(cell).replace(",", ".")) <= 1 for cell in figures)

    def read(cell: Cell) -> tuple[int, int, int]:
        figure = figures.get(cell)
        if figure and day_fractions:
            return 0, round(float(str(cell).replace(",", ".")) * 86_400) * SECOND, _UNSTATED
        clock = time_of_day(f"{figure[1]}:{figure[2] or '00'}" if figure and isinstance(cell, str) else cell)
        if clock is None:
            raise BadValue(_("“%(value)s” is not a time of day, such as 14:30.") % quoted(cell))
        return 0, clock[0], _UNSTATED if clock[1] is None else clock[1]

    return parse_each(column, read, _EMPTY, _PARTS)
