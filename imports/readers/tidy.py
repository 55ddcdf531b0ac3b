"""Grid to table: the same for every layout."""

import re
import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from itertools import chain, islice, repeat, zip_longest

import numpy as np
from django.utils.translation import gettext as _

from imports.headings import split_unit
from imports.readers.header import ROWS_SEARCHED, find_header, is_units_row
from imports.readers.odd_rows import find_furniture, find_shifted
from imports.readers.table import Cell, Column, Grid, Limits, ReadOptions, Rejection, Row, Table
from imports.wording import listed

_BATCH = 2000
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|_x000D_|[\x00-\x08\x0b-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u2060\ufeff]")
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")


def clean(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not (cell.isascii() and cell.isprintable()) or "_x000D_" in cell:
        cell = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", cell)))
    cell = cell.strip()
    # The two ways in which exports keep a spreadsheet from taking text for a number or a formula.
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1].strip()
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


class _Distinct(dict[Cell, int]):
    """Numbers a column's cells, giving one number to those that are the same once cleaned."""

    def __init__(self) -> None:
        super().__init__({"": 0})
        self.cells: list[Cell] = [""]

    def __missing__(self, raw: Cell) -> int:
        cell = clean(raw)
        code = self[raw] = self.setdefault(cell, len(self.cells))
        if code == len(self.cells):
            self.cells.append(cell)
        return code


def build_table(grid: Grid, options: ReadOptions) -> Table | None:
    rows = islice(_within_limits(grid, options.limits), options.first_rows)
    cleaned = ((number, [clean(cell) for cell in cells]) for number, cells in rows)
    top: list[Row] = list(islice((row for row in cleaned if any(row[1])), ROWS_SEARCHED))
    if not top:
        return None
    at = find_header(top, options)
    (heading_row, headings), titles, body = top[at], top[:at], top[at + 1 :]
    units = body.pop(0)[1] if body and is_units_row(body[0][1]) else []

    columns, numbers, widths = _encode(chain(body, rows), len(headings))
    for column, heading, unit in zip(columns, chain(headings, repeat("")), chain(units, repeat("")), strict=False):
        column.heading = " ".join(str(heading).split())
        column.unit = split_unit(column.heading)[1] or str(unit).strip("()[]-–— ")

    filled = np.array([column.codes > 0 for column in columns]).sum(axis=0, dtype=np.int32)
    furniture, totals = find_furniture(columns, filled, [cells for _number, cells in titles])
    keep = (filled > 0) & ~furniture
    shifted = find_shifted(columns, widths, len(headings), keep) if grid.delimiter else {}
    keep[list(shifted)] = False

    kept = [column.take(keep) for column in columns if column.heading or column.codes[keep].any()]
    positions = {column.position for column in kept}
    shown = [column for column in columns if column.position in positions or column.position >= len(headings)]
    rejected = [
        Rejection(
            int(numbers[index]), "", cause, tuple(column[index] for column in shown if column.position < widths[index])
        )
        for index, cause in sorted(shifted.items())
    ]
    notes = list(grid.notes)
    if totals:
        notes.append(_("Totals were left out, in rows %(rows)s.") % {"rows": listed(numbers[totals])})
    rejected += grid.rejected
    return Table(
        kept,
        numbers[keep],
        heading_row,
        grid.sheet,
        grid.delimiter,
        grid.dates_from_1904,
        rejected,
        notes,
        grid.decimal,
    )


def _within_limits(grid: Grid, limits: Limits) -> Iterator[Row]:
    widest = 1
    for count, row in enumerate(grid.rows, 1):
        if len(row[1]) > widest:
            # Spreadsheets pad rows with delimiters as far as any cell was ever formatted.
            if len(row[1]) > limits.columns and not any(row[1][limits.columns :]):
                row = row[0], row[1][: max((at + 1 for at, cell in enumerate(row[1]) if cell), default=0)]
            widest = max(widest, len(row[1]))
        if count > limits.rows or widest > limits.columns or count * widest > limits.cells:
            limits.check_shape(count, widest)
        yield row


def _encode(rows: Iterator[Row], width: int) -> tuple[list[Column], np.ndarray, np.ndarray]:
    distinct = [_Distinct() for _position in range(width)]
    codes = [array("i") for _position in range(width)]
    numbers, widths = array("i"), array("i")
    while batch := list(islice(rows, _BATCH)):
        cells: list[Sequence[Cell]] = list(zip_longest(*(row[1] for row in batch), fillvalue=""))
        while len(distinct) < len(cells):
            distinct.append(_Distinct())
            codes.append(array("i", [0]) * len(numbers))
        for position, index in enumerate(distinct):
            codes[position].extend(
                map(index.__getitem__, cells[position]) if position < len(cells) else [0] * len(batch)
            )
        numbers.extend(row[0] for row in batch)
        widths.extend(len(row[1]) for row in batch)
    columns = [Column(at, "", index.cells, np.asarray(codes[at], np.int32)) for at, index in enumerate(distinct)]
    return columns, np.asarray(numbers, np.int32), np.asarray(widths, np.int32)
