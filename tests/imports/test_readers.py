import csv
import datetime as dt
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imports.errors import Undecided, UnusableFile
from imports.readers import Limits, read_tables
from tests.imports.helpers import read, rows, workbook

CLEAN = "asset,time,text\nA1,2024-01-31,Protecção\nB2,2024-02-01,Peça partida\n"
ROWS = [("A1", "2024-01-31", "Protecção"), ("B2", "2024-02-01", "Peça partida")]
HEAD, FIRST, SECOND = CLEAN.splitlines(keepends=True)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *(CLEAN.encode(name) for name in ("cp1252", "cp850", "mac_roman")),
        (HEAD + FIRST).encode() + SECOND.encode("cp1252"),
        *(CLEAN.replace(",", delimiter) for delimiter in (";", "\t", "|", "~", ", ", " ; ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",\n", "\n,,\n", "\n  \n")),
        "sep=!\n" + CLEAN.replace(",", "!"),
        "Failures, all of them\nExported:,2024-03-01\n\n" + CLEAN,
        "Where,When,\n" + CLEAN,
        "```csv\n" + CLEAN + "```\n",
        HEAD + "-,[UTC],\n" + FIRST + SECOND,
        "List, page 1\n" + HEAD + FIRST + "List, page 2\n" + HEAD.upper() + SECOND + "2 rows selected\n",
        CLEAN + "Total,,2\n",
        CLEAN + "**,,2\n",
        CLEAN.replace("ç", "c\u0327").replace(" ", "\xa0").replace("A1", '="A1"').replace("B2", "B2\0"),
        "".join(f",{line.replace(',', ',,', 1)}" for line in (HEAD, FIRST, SECOND)),
        workbook({"Notes": [["Read me"]], "Data": [["Failures"], [], HEAD.strip().split(","), *ROWS]}, at=(2, 1)),
    ],
    ids=lambda content: ascii(content[:24]),
)
def test_a_messy_file_reads_as_the_clean_one(content):
    table = read(content)
    assert (table.headings, rows(table), table.rejected) == (["asset", "time", "text"], ROWS, [])


def test_rows_keep_the_number_of_their_line():
    table = read('Title\n\nasset,text\nA,"two\nlines"\n\nB,x\n')
    assert (table.heading_row, table.row_numbers.tolist()) == (3, [4, 7])
    assert rows(table) == [("A", "two\nlines"), ("B", "x")]


def test_sheet_rows_keep_their_number_and_cells_their_type():
    cells = [2002, dt.datetime(2010, 1, 2, 11, 5, 36), 1.234, True]
    table = read(workbook({"Data": [["asset", "time", "value", "text"], [], cells]}, at=(3, 2)))
    assert table.row_numbers.tolist() == [6]
    assert rows(table) == [("2002", "2010-01-02 11:05:36", 1.234, "TRUE")]


def test_unknown_headings_are_found_below_a_title():
    table = read("Report of May\nMaschine;Wann;Wert\nA;1.5.2024;1,5\nB;2.5.2024;2,5\n")
    assert table.headings == ["Maschine", "Wann", "Wert"]


def test_repeated_headings_stay_separate_columns():
    assert rows(read("asset,text,text\nA,x,y\n")) == [("A", "x", "y")]


def test_a_unit_comes_from_the_heading_or_the_row_below():
    assert [column.unit for column in read("asset,time,value (km),text\n,,,min\nA,1,2,3\n").columns] == [
        "",
        "",
        "km",
        "min",
    ]


def test_an_unlabelled_sum_is_left_out_and_said_so():
    table = read("asset,value\nA,1\nB,2.5\nC,3\n,6.5\n")
    assert (len(table), table.notes) == (3, ["Totals were left out, in rows 5."])
    assert len(read("asset,value\nA,1\nB,2.5\nC,3\n,7\n")) == 4


def test_an_asset_called_total_is_kept():
    assert len(read("asset,time,value\nTOTAL,2024-01-01,5\nTotal,02.01.2024,5\n")) == 2


@pytest.mark.parametrize("text", ['"5 inch', '"Big" pump', '5" pipe'])
def test_a_stray_quote_swallows_no_rows(text):
    table = read(f'asset,time,text\nA,2024-01-01,{text}\nB,2024-01-02,6 inch"\nC,2024-01-03,x\n')
    assert [row[2] for row in rows(table)] == [text, '6 inch"', "x"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("B,won,t swing,PM01,5", "5 cells under 4 headings"),
        ("B,PM01,5", "only 3 cells"),
        ("B,won,t swing,PM01", "“PM01” belongs under “type”"),
    ],
)
def test_a_shifted_row_is_rejected_by_its_line(line, cause):
    table = read("asset,text,type,value\n" + "A,leak,PM01,1.5\n" * 20 + line + "\n")
    (rejection,) = table.rejected
    assert (len(table), rejection.row, rejection.cells) == (20, 22, tuple(line.split(",")))
    assert cause in rejection.cause


def test_rows_typed_without_their_empty_last_cells_are_read():
    assert rows(read("asset,time,text\nA,1\nB,2,x\n")) == [("A", "1", ""), ("B", "2", "x")]


def test_a_code_page_that_cannot_be_told_is_asked_for():
    content = "asset,text\nA,Насос течёт\n".encode("cp1251")
    with pytest.raises(Undecided, match="--encoding"):
        read(content)
    assert rows(read(content, encoding="cp1251")) == [("A", "Насос течёт")]


@pytest.mark.parametrize(
    ("content", "limits", "cause"),
    [
        (b"", {}, "empty"),
        (b"%PDF-1.7", {}, "PDF"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (bytes(range(256)), {}, "neither text"),
        (CLEAN, {"bytes": 10}, "larger than"),
        (CLEAN, {"rows": 2}, "more than 2 rows"),
        (CLEAN, {"columns": 2}, "more than 2 columns"),
        (CLEAN, {"cells": 8}, "more than 8 cells"),
        (CLEAN, {"line_length": 20}, "Line 2 is longer"),
        (workbook({"Data": ROWS}), {"unpacked_bytes": 1000}, "unpacks to more"),
        (workbook({"Data": [["far"]]}, at=(1_000_000, 400)), {}, "cells"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_an_unusable_file_is_refused_with_its_cause(content, limits, cause):
    with pytest.raises(UnusableFile, match=cause):
        read(content, limits=Limits(**limits))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.lists(st.text('ab,;|"\n é', max_size=12).map(str.strip), min_size=1, max_size=5), st.sampled_from(",;\t|"))
def test_whatever_the_csv_module_writes_is_read_back(texts, delimiter):
    expected = [(f"A{number}", text, str(number)) for number, text in enumerate(texts)]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter).writerows([("asset", "text", "value"), *expected])
    assert rows(read(file.getvalue())) == expected


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"a,b\n"]), st.binary(max_size=60))
def test_any_bytes_give_a_table_or_a_refusal(start, rest):
    try:
        tables = read_tables(io.BytesIO(start + rest))
    except UnusableFile:
        return
    assert all(len(column.codes) == len(table) for table in tables for column in table.columns)


def test_a_first_row_of_single_letters_is_not_taken_for_units():
    assert rows(read("asset,text\nM,L\n")) == [("M", "L")]


def test_an_opendocument_sheet():
    def row(*cells):
        return "<table:table-row>" + "".join(cells) + "</table:table-row>"

    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'.format
    date = '<table:table-cell office:value-type="date" office:date-value="2024-01-31T10:30:00"/>'
    sheet = f'<table:table table:name="Log">{row(text("asset"), text("time"))}{row(text("A"), date)}</table:table>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    assert rows(read(file.getvalue())) == [("A", "2024-01-31 10:30:00")]
