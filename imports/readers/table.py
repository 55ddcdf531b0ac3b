from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from common.formatting import figure
from imports.errors import UnusableFile

# A float is a fraction that a spreadsheet holds as a number: it has no decimal mark to decide.
Cell = str | float
Row = tuple[int, Sequence[Cell]]

MEGABYTE = 1024 * 1024


def number_cell(number: float) -> Cell:
    return str(int(number)) if number.is_integer() and abs(number) < 1e15 else number


@dataclass(frozen=True)
class Limits:
    bytes: int = 256 * MEGABYTE
    unpacked_bytes: int = 1024 * MEGABYTE
    rows: int = 2_000_000
    columns: int = 500
    cells: int = 25_000_000
    line_length: int = MEGABYTE

    def check_length(self, length: int) -> None:
        if length > self.line_length:
            raise UnusableFile(_("A cell is longer than %(limit)s characters.") % {"limit": figure(self.line_length)})

    def check_shape(self, rows: int, columns: int) -> None:
        if rows > self.rows:
            raise UnusableFile(_("The file has more than %(limit)s rows. Split it.") % {"limit": figure(self.rows)})
        if columns > self.columns:
            raise UnusableFile(
                _("The file has more than %(limit)s columns. Remove those not needed.") % {"limit": self.columns}
            )
        if rows * columns > self.cells:
            raise UnusableFile(
                _("The file has more than %(limit)s cells. Split it, or remove the columns not needed.")
                % {"limit": figure(self.cells)}
            )


@dataclass(frozen=True)
class ReadOptions:
    # Tells the row of headings from titles, and the right delimiter from a wrong one.
    is_heading: Callable[[str], bool] = lambda text: False
    encoding: str = ""
    limits: Limits = Limits()
    # Stop after this many rows of each sheet, to see what a file holds.
    first_rows: int | None = None


@dataclass
class Grid:
    """What a layout finds in a file: numbered rows of cells, titles and totals still among them."""

    rows: Iterable[Row]
    sheet: str = ""
    # Set where a stray delimiter can shift a row's cells.
    delimiter: str = ""
    dates_from_1904: bool = False
    # Set where the format itself fixes the decimal mark.
    decimal: str = ""
    # Rows that the layout could not cut into cells. It may add to them while `rows` is read.
    rejected: list["Rejection"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(eq=False)
class Column:
    """Each distinct cell is held once, so that a million rows fit in memory and each value is parsed once."""

    position: int
    heading: str
    distinct: list[Cell]
    codes: NDArray[np.int32]
    unit: str = ""

    @classmethod
    def of(cls, heading: str, cells: Iterable[Cell], position: int = 0) -> "Column":
        index: dict[Cell, int] = {}
        codes = np.fromiter((index.setdefault(cell, len(index)) for cell in cells), np.int32)
        return cls(position, heading, list(index), codes)

    @property
    def label(self) -> str:
        return self.heading or _("column %(number)s") % {"number": self.position + 1}

    def __getitem__(self, index: int) -> Cell:
        return self.distinct[self.codes[index]]

    def cells(self) -> list[Cell]:
        return [self.distinct[code] for code in self.codes.tolist()]

    def counts(self) -> NDArray[np.intp]:
        return np.bincount(self.codes, minlength=len(self.distinct))

    def where(self, test: Callable[[Any], object]) -> NDArray[np.bool_]:
        return np.fromiter(map(test, self.distinct), bool, len(self.distinct))[self.codes]

    def take(self, keep: NDArray[np.bool_]) -> "Column":
        used, codes = np.unique(self.codes[keep], return_inverse=True)
        distinct = [self.distinct[code] for code in used.tolist()]
        return Column(self.position, self.heading, distinct, codes.astype(np.int32), self.unit)


@dataclass(frozen=True, slots=True)
class Rejection:
    row: int
    column: str
    cause: str
    cells: tuple[Cell, ...] = ()


@dataclass
class Table:
    columns: list[Column]
    # The line of a text file, or the row of a sheet, on which each row starts.
    row_numbers: NDArray[np.int32]
    heading_row: int = 1
    sheet: str = ""
    delimiter: str = ""
    dates_from_1904: bool = False
    rejected: list[Rejection] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    decimal: str = ""
    file_name: str = ""

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def headings(self) -> list[str]:
        return [column.heading for column in self.columns]

    def row(self, index: int) -> tuple[Cell, ...]:
        return tuple(column[index] for column in self.columns)
