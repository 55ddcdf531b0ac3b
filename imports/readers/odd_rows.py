"""Rows that are not records, and records whose cells have slipped into the wrong columns.

The columns given here still hold every row, and code 0 is the empty cell.
"""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from imports.headings import squash
from imports.readers.table import Cell, Column

Mask = NDArray[np.bool_]

_TOTAL = re.compile(
    r"\*{1,4}|(grand |sub-?|zwischen|gesamt)?(total|totals|totais|sum|soma|summe|gesamt|ergebnis)( geral)?:?",
    re.IGNORECASE,
)
_RULE = re.compile(r":?[-=_+]{3,}:?|```\w*")
_FOOTER = re.compile(
    r"(page|página|seite) \d+.{0,12}|\(?\d+ (rows?|records?|linhas|regist[r]?os|zeilen)\b.{0,20}|total\b.{0,30}",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"[-+]?\d[\d.,: ]*-?")
_RARE = 0.1


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(_FIGURE.fullmatch(cell))


def _outline(cells: Sequence[Cell]) -> str:
    """A title comes back on each page with another page number."""
    return re.sub(r"[\d\s]+", " ", " ".join(map(str, cells))).strip()


def find_furniture(
    columns: list[Column], filled: NDArray[np.int32], titles: list[Sequence[Cell]]
) -> tuple[Mask, list[int]]:
    """Marks repeated headings and titles, rules, footers and totals. Also gives the totals' indices."""
    title_outlines = {outline for cells in titles if any(map(str.isalpha, outline := _outline(cells)))}
    headings = [squash(column.heading) for column in columns]
    suspect = filled == 1
    for column in columns:
        heading = column.heading.casefold()
        suspect |= column.where(
            lambda cell, heading=heading: (  # type: ignore[misc]
                isinstance(cell, str)
                and cell
                and not cell[0].isdigit()
                and (cell.casefold() == heading or _TOTAL.fullmatch(cell) or _RULE.fullmatch(cell))
            )
        )
    if title_outlines:
        suspect |= filled <= max(sum(cell != "" for cell in cells) for cells in titles)

    furniture = np.zeros(len(filled), bool)
    totals = []
    for index in np.flatnonzero(suspect & (filled > 0)).tolist():
        row = [column[index] for column in columns]
        cells = [str(cell) for cell in row if cell != ""]
        words = [cell for cell in cells if not _is_figure(cell)]
        # SAP stars a subtotal, and keeps beside it the currency and whatever the rows were sorted by.
        is_starred = not str(row[0] or cells[0]).strip("*") and len(cells) <= len(row) / 2
        if is_starred or (len(words) == 1 and _TOTAL.fullmatch(words[0]) and not _has_date(cells)):
            totals.append(index)
        else:
            furniture[index] = (
                all(map(_RULE.fullmatch, cells))
                or (len(cells) == 1 and bool(_FOOTER.fullmatch(cells[0])))
                or _outline(cells) in title_outlines
                or [squash(str(cell)) for cell in row] == headings
            )
    furniture[totals] = True
    rest = np.flatnonzero((filled > 0) & ~furniture)
    if len(rest) > 2 and _is_sum_of(columns, int(rest[-1]), rest[:-1]):
        totals.append(int(rest[-1]))
        furniture[rest[-1]] = True
    return furniture, totals


def _has_date(cells: list[str]) -> bool:
    return any(re.match(r"\d\d?\.\d\d?\.\d\d", cell) for cell in cells)


def _is_sum_of(columns: list[Column], last: int, above: NDArray[np.intp]) -> bool:
    """A sum with no label: figures only, each the total of its column, and a gap where every other row has a value."""
    summed = [column for column in columns if column.codes[last]]
    if not all(_is_figure(column[last]) for column in summed):
        return False
    if not any(column.codes[above].all() for column in columns if not column.codes[last]):
        return False
    for column in summed:
        try:
            figures = np.array([float(str(cell or 0).replace(",", ".")) for cell in column.distinct])
        except ValueError:
            return False
        if not math.isclose(figures[column.codes[above]].sum(), figures[column.codes[last]], rel_tol=1e-4):
            return False
    return True


def find_shifted(columns: list[Column], widths: NDArray[np.int32], expected: int, records: Mask) -> dict[int, str]:
    """The cause for each row in which a delimiter too many or too few has moved the cells."""
    if not records.any():
        return {}
    usual = int(np.bincount(widths[records]).argmax())
    shifted = np.zeros(len(widths), bool)
    for column in columns[expected:]:
        shifted |= column.codes > 0
    last = columns[expected - 1]
    if not last.heading:
        shifted |= (widths > expected) & (last.codes > 0)
    # Where rows differ in length all the time, their writer leaves out empty cells at the end, and length says nothing.
    if (widths[records] != usual).mean() <= _RARE:
        shifted |= widths < min(usual, expected)
        if not last.codes[records].all():
            shifted |= (widths > max(usual, expected)) & (last.codes > 0)

    too_many = _(
        "The row has %(found)s cells under %(expected)s headings. Put quotes around text that holds the delimiter."
    )
    too_few = _("The row has only %(found)s cells under %(expected)s headings.")
    causes = {
        index: (too_many if widths[index] > expected else too_few) % {"found": widths[index], "expected": expected}
        for index in np.flatnonzero(shifted & records).tolist()
    }
    for left, right in pairwise(columns[:expected]):
        for index in _slipped_right(left, right, records & ~shifted):
            causes[index] = _(
                "The row's cells are shifted: “%(value)s” belongs under “%(left)s” but stands under “%(right)s”."
            ) % {"value": right[index], "left": left.label, "right": right.label}
    return causes


def _slipped_right(left: Column, right: Column, records: Mask) -> list[int]:
    """Rows of the right length in which a column of figures holds a word that is common in the column before it."""
    left_counts = left.counts()
    common = {left.distinct[code] for code in np.flatnonzero(left_counts >= 10).tolist() if code}
    words = {cell for cell in common if not _is_figure(cell)}
    if not words:
        return []
    strays = right.where(words.__contains__) & (left_counts[left.codes] == 1) & records
    if not strays.any() or right.where(_is_figure)[records].mean() < 1 - _RARE:
        return []
    return np.flatnonzero(strays).tolist()
