"""Tells a file's layout from its content, never from its name."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

from django.utils.translation import gettext as _

from imports.errors import UnusableFile
from imports.readers import delimited, encoding
from imports.readers.header import known_headings
from imports.readers.table import MEGABYTE, Grid, ReadOptions, Table
from imports.readers.tidy import build_table

HEAD_BYTES = 8192

_OTHER_FORMATS = {
    "PDF": rb"%PDF-",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "gzip": rb"\x1f\x8b",
    "XML": rb"<\?xml",
    "JSON": rb"\[\s*\[",
    "RTF": rb"\{\\rtf",
}


@dataclass(frozen=True)
class Layout:
    recognises: Callable[[bytes], bool]
    read: Callable[[IO[bytes], ReadOptions], Iterator[Grid]]
    # Its sign can stand anywhere, also inside a file of another layout.
    is_loose: bool = False


_layouts: list[Layout] = []


def register(layout: Layout) -> None:
    _layouts.append(layout)


def ascii_of(head: bytes) -> bytes:
    """A text's first bytes, such that ASCII patterns match them in UTF-16 too."""
    return head.replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")


def read_tables(file: IO[bytes], options: ReadOptions | None = None) -> list[Table]:
    """The file's tables: one for a text file, and one for each visible sheet of a workbook that has any cells."""
    options = options or ReadOptions()
    check_size(file.seek(0, io.SEEK_END), options.limits.bytes)
    file.seek(0)
    head = file.read(HEAD_BYTES)
    file.seek(0)
    read = next(
        (layout.read for layout in sorted(_layouts, key=lambda each: each.is_loose) if layout.recognises(head)), None
    )
    if read is None:
        _refuse_other_formats(head)
        read = delimited.read
    try:
        tables = [table for grid in read(file, options) if (table := build_table(grid, options)) is not None]
    except UnicodeError as error:
        raise encoding.undecodable(error) from None
    if not tables:
        raise UnusableFile(_("The file is empty."))
    return sorted(tables, key=lambda table: known_headings(table.headings, options) < 2)


def check_size(size: int, limit: int) -> None:
    if size > limit:
        raise UnusableFile(_("The file is larger than %(limit)g MB. Split it.") % {"limit": limit / MEGABYTE})


def _refuse_other_formats(head: bytes) -> None:
    start = head.removeprefix(b"\xef\xbb\xbf").lstrip()
    for name, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise UnusableFile(
                _("The file is %(format)s, which cannot be imported. Save the table as CSV or XLSX.") % {"format": name}
            )
