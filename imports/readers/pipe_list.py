"""SAP's unconverted list: rows framed in pipes between dashed rules, with the title and headings on every page."""

import re
from collections.abc import Iterator
from itertools import chain, islice, pairwise
from typing import IO

from django.utils.translation import gettext as _

from imports.readers import encoding
from imports.readers.delimited import Line, numbered_lines
from imports.readers.header import ROWS_SEARCHED, known_headings
from imports.readers.layouts import Layout, ascii_of, register
from imports.readers.table import Grid, ReadOptions, Rejection, Row

_START = re.compile(rb"(^|[\r\n]) *-{10,} *[\r\n]+ *\|")
_RULE = re.compile(r"[-|+ ]*")


def read(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    with encoding.as_text(file, options.encoding) as (text, notes):
        lines = ((number, line.rstrip("\n")) for number, line in numbered_lines(text, options.limits.line_length))
        top = list(islice(lines, 3 * ROWS_SEARCHED))
        if framed := [line for line in top if line[1].lstrip().startswith("|") and not _RULE.fullmatch(line[1])]:
            header = _header(framed, options)
            rejected: list[Rejection] = []
            above = {_outline(line) for _number, line in top[: header[0] - 1]}
            yield Grid(_rows(header, chain(top[header[0] :], lines), above, rejected), rejected=rejected, notes=notes)


def _header(framed: list[Line], options: ReadOptions) -> Line:
    """A box with the selection or the number of records may come first."""
    best = max(framed, key=lambda line: known_headings(line[1].split("|"), options))
    if known_headings(best[1].split("|"), options) > 1:
        return best
    widths = [line.count("|") for _number, line in framed]
    return framed[widths.index(max(widths, key=widths.count))]


def _outline(line: str) -> str:
    return re.sub(r"[\d\s]+", "", line)


def _rows(header: Line, lines: Iterator[Line], above: set[str], rejected: list[Rejection]) -> Iterator[Row]:
    heading = header[1].rstrip()
    cuts = [at for at, sign in enumerate(heading) if sign == "|"]
    if not heading.endswith("|"):
        cuts.append(len(heading))
    yield header[0], [heading[left + 1 : right] for left, right in pairwise(cuts)]
    for number, line in _whole_lines(lines, cuts):
        if line == heading:
            continue
        if cells := _cut(line, cuts):
            yield number, cells
        elif line.lstrip("| ").startswith("*") or _outline(line) in above:
            continue
        else:
            cause = _("The row does not line up with the headings.")
            rejected.append(Rejection(number, "", cause, tuple(cell.strip() for cell in line.split("|")[1:])))


def _whole_lines(lines: Iterator[Line], cuts: list[int]) -> Iterator[Line]:
    """The framed lines, each joined with the rest of a text that holds a line break."""
    number, held = 0, ""
    for following, line in lines:
        if held and len(held) + len(line.rstrip()) <= cuts[-1] and not line.startswith("-" * 10):
            held += " " + line
        else:
            if held:
                yield number, held.rstrip()
            is_framed = line.lstrip().startswith("|") and not _RULE.fullmatch(line)
            number, held = following, line if is_framed else ""
        if held and _cut(held.rstrip(), cuts):
            yield number, held.rstrip()
            held = ""
    if held:
        yield number, held.rstrip()


def _cut(line: str, cuts: list[int]) -> list[str]:
    """At the headings' pipes, as texts hold pipes too. Wide letters and line breaks move them, and then they count."""
    if len(line) == cuts[-1] + 1 and all(line[at] == "|" for at in cuts):
        return [line[left + 1 : right] for left, right in pairwise(cuts)]
    cells = line.split("|")[1:]
    if len(cells) == len(cuts) and not cells[-1]:
        return cells[:-1]
    return []


register(Layout(lambda head: bool(_START.search(ascii_of(head))), read, is_loose=True))
