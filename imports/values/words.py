"""Text, keys, yes and no, and keywords."""

import re
from collections.abc import Mapping
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext as _

from imports.headings import squash
from imports.readers import Cell, Column
from imports.values.base import BadValue, Parsed, parse_each, plain, quoted
from imports.values.conventions import Conventions

YES = "1, x, y, yes, true, t, s, sim, v, verdadeiro, j, ja, wahr"
NO = "0, n, no, false, f, não, falso, nein, falsch"
_BOOLEANS = dict.fromkeys(YES.split(", "), True) | dict.fromkeys(NO.split(", "), False)

_SPREADSHEET_ERROR = re.compile(r"#(N/[AD]|NV|[A-ZÚ/0]+[!?]|#+)")
_DECIMAL = re.compile(r"(\d+)[.,](\d+)", re.ASCII)
_EXPONENT = re.compile(r"\d(?:[.,](\d+))?[eE]\+(\d\d?)", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}([., '’])\d{3}(?:\1\d{3})*", re.ASCII)
_POINTS_AND_COMMA = re.compile(r"\d{1,3}(\.\d{3})+,\d+-?", re.ASCII)
_SEPARATED = re.compile(r"\d+([., '’])\d+(?:\1\d+)*", re.ASCII)
# SAP pads notification and order numbers to 12 digits, and equipment numbers to 18.
_PADDED_LENGTHS = (12, 18)


def meanings_of(**words: str) -> dict[str, str]:
    """Each meaning is given its words, with commas between them. The result has each word's meaning."""
    return {squash(word): meaning for meaning, listed in words.items() for word in listed.split(",")}


def parse_texts(column: Column) -> Parsed:
    return Parsed(np.array([str(cell) for cell in column.distinct], object)[column.codes])


def parse_keys(column: Column, conventions: Conventions | None = None, keep_zeros: bool = False) -> Parsed:
    """Codes, with what spreadsheets and SAP do to all-digit ones undone. Serial numbers need `keep_zeros`."""
    separated = [match for cell in column.distinct if (match := _SEPARATED.fullmatch(str(cell)))]
    # 2,304 and 2 304 are 2304 in a spreadsheet's number format, unless the column also has such codes as 2 30.
    own_marks = {match[1] for match in separated if not _GROUPED.fullmatch(match[0])}
    # People number the levels of a tree with points, so 2.304 is 2304 only where quantities are written so too.
    if not (separated and conventions and _groups_with_points(conventions.others(column))):
        own_marks.add(".")
    grouped = {match[0]: match[0].replace(match[1], "") for match in separated if match[1] not in own_marks}
    decimals = [match for each in separated if (match := _DECIMAL.fullmatch(each[0]))]
    # 12.0 is 12 written by a program, unless the column numbers things 1.0, 1.1, 1.2.
    whole = all(match[2] in ("0", "00") for match in decimals)

    def read(cell: Cell) -> str:
        text = str(cell)
        if text[0] == "#" and _SPREADSHEET_ERROR.fullmatch(text):
            raise BadValue(_("“%(value)s” is a spreadsheet's error, not a code.") % quoted(cell))
        if not text[0].isdigit():
            return text
        if text in grouped:
            return grouped[text]
        if plain(text).isdigit():
            text = plain(text)
            return text.lstrip("0") or "0" if len(text) in _PADDED_LENGTHS and not keep_zeros else text
        if whole and (match := _DECIMAL.fullmatch(text)):
            return match[1]
        if match := _EXPONENT.fullmatch(text):
            number = Decimal(text.replace(",", "."))
            if int(match[2]) > max(len(match[1] or ""), 10):
                raise BadValue(
                    _("“%(value)s” has lost digits in a spreadsheet. Format the column as text and export it again.")
                    % quoted(cell)
                )
            return str(int(number)) if number == int(number) else text
        return text

    return parse_each(column, read, "", object)


def _groups_with_points(columns: list[Column]) -> bool:
    return any(_POINTS_AND_COMMA.fullmatch(str(cell)) for column in columns for cell in column.distinct[:1000])


def loose_key(key: str) -> str:
    """What two spellings of one code have in common: `0042` and `42`, `2.002` and `2002`, `belt.` and `BELT`."""
    key = " ".join(plain(key).split()).removesuffix(".")
    if _GROUPED.fullmatch(key):
        key = re.sub(r"\D", "", key)
    return key.lstrip("0") or "0" if key.isdigit() else key.casefold()


def usual_spellings(column: Column) -> dict[str, str]:
    """The commonest spelling of each loose key, for a record that is to be named after it."""
    ranked = sorted(
        zip(column.counts().tolist(), parse_keys(Column.of("", column.distinct)).values, strict=True),
        key=_commonest_last,
    )
    return {loose_key(key): key for _count, key in ranked}


def _commonest_last(counted: tuple[int, str]) -> tuple[int, bool, int, str]:
    count, key = counted
    return count, key.isascii(), -len(key), key.swapcase()


def parse_choices(column: Column, choices: Mapping[str, object], expected: str = "") -> Parsed:
    """The value for each keyword, in any case and spelling of accents. An unknown word is a problem, not a default."""
    folded = {squash(word): value for word, value in choices.items()}
    expected = expected or ", ".join(dict.fromkeys(map(str, choices.values())))

    def read(cell: Cell) -> object:
        word = squash(re.sub(r"^(\d+)[.,]0+$", r"\1", str(cell)))
        if word not in folded:
            raise BadValue(_("“%(value)s” is not one of: %(choices)s.") % {**quoted(cell), "choices": expected})
        return folded[word]

    return parse_each(column, read, None, object)


def parse_booleans(column: Column) -> Parsed:
    """True, False, or None for an empty cell."""
    return parse_choices(column, _BOOLEANS, _("yes, no"))
