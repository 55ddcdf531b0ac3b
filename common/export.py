"""Rows as a CSV or XLSX download, in which users' text stays text."""

import csv
import io
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import IO, Any

import django_tables2 as tables
import xlsxwriter
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils import timezone
from django_tables2.rows import BoundRow

from common.formatting import is_known

FORMATS = ("csv", "xlsx")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
SHEET_ROWS = 1_048_576
Rows = Iterable[Sequence[Any]]


def download(rows: Rows, name: str, file_format: str) -> FileResponse:
    """The first row holds the headings. The file is written out first, while the request's scope still holds."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    (_write_xlsx if file_format == "xlsx" else _write_csv)(([_plain(cell) for cell in row] for row in rows), file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.{file_format}")


def table_rows(table: tables.Table) -> Iterator[list[Any]]:
    columns = [column for column in table.columns.iterall() if not column.column.exclude_from_export]
    yield [str(column.header) for column in columns]
    data = table.data.data
    for record in data.iterator(chunk_size=2000) if isinstance(data, QuerySet) else data:
        row = BoundRow(record, table)
        yield [_cell(row, column) for column in columns]


def _cell(row: BoundRow, column: Any) -> Any:
    value = column.accessor.resolve(row.record, quiet=True)
    # A date column renders a template, which is slow and writes a dash for no date.
    is_no_date = value is None and isinstance(column.column, tables.DateColumn | tables.DateTimeColumn)
    return value if is_no_date or isinstance(value, date | bool) else row.get_cell_value(column.name)


def _plain(value: Any) -> Any:
    if isinstance(value, datetime):
        return (timezone.make_naive(value) if timezone.is_aware(value) else value).replace(microsecond=0)
    if isinstance(value, int | float | Decimal):
        return value if is_known(value) else None
    return value if value is None or isinstance(value, date) else str(value)


def _write_csv(rows: Rows, file: IO[bytes]) -> None:
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    for row in rows:
        writer.writerow(f"'{c}" if isinstance(c, str) and c.lstrip(" ").startswith(FORMULA_STARTS) else c for c in row)
    text.detach()


def _write_xlsx(rows: Rows, file: IO[bytes]) -> None:
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        day, moment = (book.add_format({"num_format": shape}) for shape in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm:ss"))
        for number, row in enumerate(rows):
            line = number % SHEET_ROWS
            if line == 0:
                sheet = book.add_worksheet()
                sheet.set_column(0, len(row), 18)
            for index, cell in enumerate(row):
                if isinstance(cell, str):
                    sheet.write_string(line, index, cell)
                elif isinstance(cell, date):
                    sheet.write_datetime(line, index, cell, moment if isinstance(cell, datetime) else day)
                else:
                    sheet.write(line, index, cell)
