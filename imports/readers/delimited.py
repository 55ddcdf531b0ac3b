"""Text with a delimiter between its cells: the layout of any file that no other layout claims."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import IO

from django.utils.translation import gettext as _

from common.formatting import figure
from imports.errors import UnusableFile
from imports.readers import encoding
from imports.readers.header import ROWS_SEARCHED, known_headings
from imports.readers.table import Grid, ReadOptions

_USUAL_DELIMITERS = "\t;,|"
_LINES_IN_A_CELL = 500

Line = tuple[int, str]


def read(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    with encoding.as_text(file, options.encoding) as (text, notes):
        lines = numbered_lines(text, options.limits.line_length)
        sample = list(islice(lines, ROWS_SEARCHED))
        if sample and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*\n?', sample[0][1], re.IGNORECASE)):
            delimiter, sample = declared[1], sample[1:]
        else:
            delimiter = _find_delimiter(sample, options)
        yield Grid(split_records(chain(sample, lines), delimiter), delimiter=delimiter, notes=notes)


def numbered_lines(text: IO[str], longest: int) -> Iterator[Line]:
    number = 0
    while line := text.readline(longest + 1):
        number += 1
        if len(line) > longest:
            raise UnusableFile(
                _("Line %(line)s is longer than %(limit)s characters.") % {"line": number, "limit": figure(longest)}
            )
        yield number, line


def _find_delimiter(sample: list[Line], options: ReadOptions) -> str:
    signs = Counter(re.findall(r"""[^\w\s"'.()\[\]/+-]|\x1f""", "".join(line[:2000] for _number, line in sample)))
    unusual = [sign for sign, _count in signs.most_common(6) if sign not in _USUAL_DELIMITERS]

    def merit(delimiter: str) -> tuple[int, bool, int, int, int]:
        rows = [cells for _number, cells in split_records(sample, delimiter) if any(cells)]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        width, agreeing = widths.most_common(1)[0] if widths else (0, 0)
        known = max((known_headings(cells, options) for cells in rows), default=0)
        regular = 2 * agreeing > len(rows)
        # Commas that line up beside another delimiter are decimal commas.
        rank = 0 if delimiter not in _USUAL_DELIMITERS else 2 if regular and delimiter != "," else 1
        return known if known > 1 else 0, regular, rank, agreeing, width

    return max([*_USUAL_DELIMITERS, *unusual], key=merit)


def split_records(lines: Iterable[Line], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Like csv.reader, except that a stray quote stays a character instead of swallowing the rows below it."""
    source = iter(lines)
    ahead: deque[Line] = deque()

    def following(first: str) -> Iterator[str]:
        yield first
        for index in range(_LINES_IN_A_CELL):
            if index == len(ahead):
                if (line := next(source, None)) is None:
                    return
                ahead.append(line)
            yield ahead[index][1]

    while current := ahead.popleft() if ahead else next(source, None):
        number, line = current
        if '"' not in line:
            yield number, line.rstrip("\n").split(delimiter)
            continue
        reader = csv.reader(following(line), delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            cells = next(reader)
        except csv.Error:
            yield number, _split_line(line, delimiter)
            continue
        if reader.line_num > 1 and _same_shape(line, ahead[0][1], delimiter):
            yield number, _split_line(line, delimiter)
            continue
        for _line in range(reader.line_num - 1):
            ahead.popleft()
        yield number, cells


def _split_line(line: str, delimiter: str) -> list[str]:
    mark = re.escape(delimiter)
    cell = rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}'
    return [plain or quoted.replace('""', '"') for quoted, plain in re.findall(cell, line.rstrip("\n") + delimiter)]


def _same_shape(line: str, below: str, delimiter: str) -> bool:
    """Whether the line below is a row of its own rather than the rest of a quoted text."""
    upper, lower = _split_line(line, delimiter), _split_line(below, delimiter)
    numeric = [index for index, cell in enumerate(upper) if cell[:1].isdigit()]
    return len(upper) == len(lower) and bool(numeric) and all(lower[index][:1].isdigit() for index in numeric)
