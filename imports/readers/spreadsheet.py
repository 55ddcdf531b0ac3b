"""XLSX, XLSB, XLS and ODS workbooks."""

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from imports.errors import UnusableFile
from imports.readers.extents import check_ods, check_xlsb
from imports.readers.layouts import Layout, register
from imports.readers.table import MEGABYTE, Cell, Grid, Limits, ReadOptions, Row, number_cell

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,3})(\d{1,9})"[^<>/]*>')


def read(file: IO[bytes], options: ReadOptions) -> Iterator[Grid]:
    try:
        from_1904 = file.read(4) == _ZIP and _inspect_archive(file, options.limits)
        file.seek(0)
        with CalamineWorkbook.from_filelike(file) as workbook:
            for index, about in enumerate(workbook.sheets_metadata):
                if about.visible == SheetVisibleEnum.Visible:
                    sheet = workbook.get_sheet_by_index(index)
                    options.limits.check_shape(sheet.height, sheet.width)
                    yield Grid(_rows(sheet), sheet=about.name, dates_from_1904=from_1904)
    except PasswordError:
        raise UnusableFile(_("The workbook is protected by a password. Save it without one.")) from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise UnusableFile(_("The file is damaged, or is not a workbook. Save it again as XLSX or CSV.")) from None


def _inspect_archive(file: IO[bytes], limits: Limits) -> bool:
    """Applies the limits before calamine, which allocates a sheet's whole rectangle. True if dates count from 1904."""
    from_1904 = False
    with zipfile.ZipFile(file) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.unpacked_bytes:
            raise UnusableFile(
                _("The workbook unpacks to more than %(limit)g MB. Split it, or save it as CSV.")
                % {"limit": limits.unpacked_bytes / MEGABYTE}
            )
        for member in archive.infolist():
            rows = columns = 0
            tail = b""
            # Reading to the end also proves the stated size, through the checksum.
            with archive.open(member) as content:
                if member.filename == "content.xml":
                    check_ods(content, limits)
                elif re.search(r"worksheets/[^/]*sheet\d+\.bin$", member.filename):
                    check_xlsb(content, limits)
                while block := content.read(MEGABYTE):
                    if member.filename.endswith("workbook.xml"):
                        from_1904 |= bool(re.search(rb'date1904="(1|true)"', block))
                    elif "worksheets/" in member.filename and (cells := _FILLED_CELL.findall(tail + block)):
                        rows = max(rows, *(int(row) for _letters, row in cells))
                        columns = max(columns, *map(_column_number, {letters for letters, _row in cells}))
                        limits.check_shape(rows, columns)
                    tail = block[-256:]
    return from_1904


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    if sheet.start is None:
        return
    # calamine yields the empty rows above the first cell, but not the empty columns to its left.
    margin: list[Cell] = [""] * sheet.start[1]
    for number, row in enumerate(sheet.iter_rows(), 1):
        yield number, margin + [value if type(value) is str else _cell(value) for value in row]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return number_cell(value)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min  # noqa: DTZ901
    if isinstance(value, dt.timedelta):
        seconds = round(abs(value.total_seconds()))
        sign = "-" if value < dt.timedelta() else ""
        return f"{sign}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, dt.datetime) and value.year < dt.MAXYEAR:
        # A serial number is a binary fraction of a day: 11:05:36 can come back as 11:05:35.999.
        return str((value + dt.timedelta(milliseconds=500)).replace(microsecond=0))
    return str(value)


register(Layout(lambda head: head.startswith((_ZIP, _COMPOUND_FILE)), read))
