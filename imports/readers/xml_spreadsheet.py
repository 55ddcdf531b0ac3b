"""SpreadsheetML 2003."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from typing import IO

from imports.readers.layouts import Layout, ascii_of, register
from imports.readers.table import Cell, Grid, Limits, ReadOptions, Row, number_cell
from imports.readers.xml_events import events

_WORKBOOK = re.compile(rb"<(\w+:)?Workbook\b")
# Times of day and durations are moments on the last day of 1899 and the days after it.
_TIME = re.compile(r"(?:1899-12-3[01]|1900-01-(\d\d))T(\d\d)(:\d\d:\d\d).*")


def read(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    for sheet, rows in groupby(_rows(file, options.limits), key=lambda found: found[0]):
        yield Grid((row for _sheet, row in rows), sheet=sheet[:100])


def _rows(file: IO[bytes], limits: Limits) -> Iterator[tuple[str, Row]]:
    sheet, number, column, merged, kind, text, in_comment = "", 0, 0, 0, "", "", False
    cells: list[Cell] = []
    for event, name, attributes in events(file, limits):
        match event, name:
            case "text", _ if kind:
                limits.check_length(len(text := text + name))
            case "start", "Worksheet":
                sheet, number = attributes.get("Name", ""), 0
            case "start", "Row":
                number, column, cells = _count(attributes, "Index") or number + 1, 0, []
                limits.check_shape(number, 0)
            case "start", "Cell":
                column, merged = _count(attributes, "Index") or column + 1, _count(attributes, "MergeAcross")
            case _, "Comment":
                in_comment = event == "start"
            case "start", "Data" if not in_comment:
                kind, text = attributes.get("Type", "String"), ""
            case "end", "Data" if kind:
                if text:
                    limits.check_shape(1, max(column, len(cells)))
                    cells += [*[""] * (column - 1 - len(cells)), _cell(kind, text)]
                kind = ""
            case "end", "Cell":
                column += merged
            case "end", "Row":
                yield sheet, (number, cells)


def _count(attributes: dict[str, str], name: str) -> int:
    text = attributes.get(name, "")
    return int(text[:12]) if text.isdecimal() else 0


def _cell(kind: str, text: str) -> Cell:
    if kind == "Number":
        with suppress(ValueError):
            return number_cell(float(text))
    if kind == "DateTime" and (time := _TIME.fullmatch(text)):
        return f"{24 * int(time[1] or 0) + int(time[2]):02}{time[3]}"
    if kind == "DateTime":
        return text.removesuffix(".000").removesuffix("T00:00:00")
    return "" if kind == "Error" else text


register(Layout(lambda head: ascii_of(head).startswith(b"<") and bool(_WORKBOOK.search(ascii_of(head))), read))
