"""Finds the row of headings below whatever titles a file starts with."""

import re
from collections.abc import Sequence

from imports.readers.table import Cell, ReadOptions, Row

ROWS_SEARCHED = 100

_UNIT = re.compile(
    r"[-–—]|[(\[].{0,20}[)\]]|%|€|\$|#|°?[cf]|h|hrs?|hours?|horas?|std\.?|stunden|min\.?|minut[eo][sn]?|s|sec|seconds"
    r"|d|days?|dias?|tage|km|mi|m|mm|l|kg|t|[km]wh?|cycles|pcs|units?|eur|usd|text|date"
    r"|[dmyahjts]{2,4}([-/.: ][dmyahjts]+)+",
    re.IGNORECASE,
)


def known_headings(cells: Sequence[Cell], options: ReadOptions) -> int:
    texts = {cell.strip() for cell in cells[: options.limits.columns] if isinstance(cell, str) and 0 < len(cell) < 100}
    return sum(map(options.is_heading, texts))


def find_header(rows: Sequence[Row], options: ReadOptions) -> int:
    """The first row with the most known headings; failing that, the first full row of words."""
    known = [known_headings(cells, options) for _number, cells in rows]
    filled = [sum(cell != "" for cell in cells) for _number, cells in rows]
    words = [sum(isinstance(cell, str) and cell[:1].isalpha() for cell in cells) for _number, cells in rows]
    # A data row can hold words that are also headings ("unit", "Motor"), but it holds numbers or dates beside them.
    scores = [count if words[index] >= 0.7 * filled[index] else count / 2 for index, count in enumerate(known)]
    if max(scores) >= 2:
        return scores.index(max(scores))
    usual = sorted(filled)[len(filled) // 2]
    return next((index for index, count in enumerate(words) if count >= max(0.8 * usual, 2)), 0)


def is_units_row(cells: Sequence[Cell]) -> bool:
    # A lone letter in the first column is a code: asset M, not metres.
    if str(cells[0]).isalpha() and len(str(cells[0])) == 1:
        return False
    return all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in cells if cell != "")
