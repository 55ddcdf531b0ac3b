import io

import xlsxwriter

from imports.headings import squash
from imports.readers import ReadOptions, read_tables

HEADINGS = {"asset", "time", "value", "text"}


def read(content, is_heading=lambda text: squash(text) in HEADINGS, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_tables(io.BytesIO(content), ReadOptions(is_heading, **options))[0]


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


def counts(run):
    assert not run.error
    return run.created, run.updated, run.unchanged, run.rejected


def causes(run):
    return {each.row: f"{each.column}: {each.cause}" for each in run.rejections.all()}
