import math
import re
from collections.abc import Callable, Iterable
from functools import cache

from django.utils.translation import gettext as _

from imports.errors import Undecided
from imports.readers import Cell, Column
from imports.values.base import BadValue, Parsed, is_blank, parse_each, plain, quoted
from imports.values.conventions import Conventions

_CURRENCY = re.compile(r"^(R\$|[$€£]) ?| ?(R\$|[$€£])$")
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other} '’])(\d{{3}}\2|\d\d\2(?<=,))*\d{{3}})"
        rf"([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
_GROUPING = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_YEAR_LAST = re.compile(r"\d\d?[./-]\w{1,9}[./-]\d\d(\d\d)?\b")


def readings(text: str) -> dict[str, float]:
    """The number that the text means under each decimal mark that fits it."""
    if text.isascii() and text.isdigit():
        return dict.fromkeys(".,", float(text))
    text = _CURRENCY.sub("", plain(text))
    if text.endswith("-"):
        text = "-" + text[:-1].rstrip()
    elif text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    # 2.002E+03: nobody groups thousands before an exponent.
    marks = [mark for mark in ".," if mark in text] or ".," if "e" in text.lower() else ".,"
    return {mark: float(text.translate(_GROUPING[mark])) for mark in marks if _FORMS[mark].fullmatch(text)}


def _marks_shown(cells: Iterable[Cell]) -> set[str]:
    found = (readings(cell) for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return {mark for reading in found if len(reading) == 1 for mark in reading}


def _holds_numbers(column: Column) -> bool:
    cells = [cell for cell in column.distinct[:200] if isinstance(cell, str) and not is_blank(cell)]
    return sum(bool(readings(cell)) for cell in cells) >= 0.9 * len(cells)


def number_reader(column: Column, conventions: Conventions, texts: Iterable[Cell]) -> Callable[[Cell], float]:
    """Reads the numbers of a column, `texts` being those that may show its decimal mark."""

    @cache
    def mark() -> str:
        shown = _marks_shown(texts)
        if len(shown) != 1 and conventions.decimal:
            return conventions.decimal
        if not shown:
            others = filter(_holds_numbers, conventions.others(column))
            shown = _marks_shown(cell for other in others for cell in other.distinct)
        if not shown and _is_plain_csv(column, conventions):
            return "."
        return shown.pop() if len(shown) == 1 else ""

    def read(cell: Cell) -> float:
        found = {".": cell} if isinstance(cell, float) else readings(cell)
        meanings = set(found.values())
        if not meanings or not all(map(math.isfinite, meanings)):
            raise BadValue(_("“%(value)s” is not a number.") % quoted(cell))
        if len(meanings) == 1:
            return meanings.pop()
        if not mark():
            raise Undecided(
                _(
                    "Row %(row)s, column “%(column)s”: the file does not show whether “%(value)s” has decimals or "
                    "thousands. State the decimal mark (--decimal point or --decimal comma)."
                )
                % conventions.place(column, cell if cell in column.distinct else _holder(column, str(cell))),
                "decimal",
            )
        return found[mark()]

    return read


def _holder(column: Column, part: str) -> Cell:
    return next(cell for cell in column.distinct if part in plain(str(cell)))


def _is_plain_csv(column: Column, conventions: Conventions) -> bool:
    """Commas between cells, none in the numbers, and no dates in a regional form: a program's file, with points."""
    table = conventions.table
    return (
        table.delimiter == ","
        and not any("," in str(cell) for cell in column.distinct)
        and not any(_YEAR_LAST.match(str(cell)) for other in table.columns for cell in other.distinct[:20])
    )


def parse_numbers(column: Column, conventions: Conventions) -> Parsed:
    return parse_each(column, number_reader(column, conventions, column.distinct), math.nan, float)
