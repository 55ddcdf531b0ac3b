import io

import xlsxwriter

from imports.headings import fold
from imports.readers import ReadOptions, read_tables

HEADINGS = {"asset", "time", "value", "text"}


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_tables(io.BytesIO(content), ReadOptions(lambda text: fold(text) in HEADINGS, **options))[0]


def rows(table):
    return [table.row(index) for index in range(len(table))]


def workbook(sheets, at=(0, 0), **options):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "dd/mm/yy hh:mm", **options}) as book:
        for name, content in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(content):
                sheet.write_row(at[0] + number, at[1], row)
    return file.getvalue()
