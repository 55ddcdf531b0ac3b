import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from imports.readers import Cell, Column

_NO_VALUE = frozenset(["", "-", "--", "–", "—", "n/a", "n.a.", "n/d", "k.a.", "null", "nan", "nat", "<na>", "\\n"])


class BadValue(ValueError):
    """The cause for which a cell's row is rejected."""


@dataclass
class Parsed:
    # One value for each row. Empty and unreadable cells hold NaN, NaT, None or "".
    values: NDArray[Any]
    # The cause for each unreadable cell, by row index.
    problems: dict[int, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _NO_VALUE


def plain(text: str) -> str:
    """Full-width digits and typographic minus signs as their ASCII forms."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def quoted(cell: Cell) -> dict[str, str]:
    text = str(cell)
    return {"value": text if len(text) <= 60 else text[:59] + "…"}


def parse_each(column: Column, parse: Callable[[Any], object], empty: object, dtype: DTypeLike) -> Parsed:
    values = np.full(len(column.distinct), empty, dtype)
    causes = {}
    for code, cell in enumerate(column.distinct):
        if not is_blank(cell):
            try:
                values[code] = parse(cell)
            except BadValue as error:
                causes[code] = str(error)
    rows = np.flatnonzero(np.isin(column.codes, list(causes)))
    problems = {row: causes[code] for row, code in zip(rows.tolist(), column.codes[rows].tolist(), strict=True)}
    return Parsed(values[column.codes], problems)
