import base64
import html
import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from imports.errors import UnusableFile
from imports.readers import Limits
from tests.imports.helpers import read, rows

HEADINGS = ("asset", "text", "value")
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def pipe_list(table):
    lines = ["|" + "|".join(cell.ljust(14) for cell in row) + "|" for row in table]
    rule = "-" * len(lines[0])
    box = [rule, "|Records passed|   2|", rule]
    pages = [
        [f"01.02.2024  Dynamic List Display  {n}", *box, lines[0], rule, line, rule] for n, line in enumerate(lines[1:])
    ]
    return "\r\n".join(line for page in pages for line in page).encode("cp1252")


def web_page(table):
    cells = ["".join(f"<td>{html.escape(cell)}&nbsp;" for cell in row) for row in table]
    return (
        "<html><style>td{}</style>" + "".join(f"<table><tr>{cells[0]}<tr>{row}</table>" for row in cells[1:])
    ).encode()


def web_archive(table):
    head = b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="B"\n\n--B\nContent-Type: text/html\n'
    return head + b"Content-Transfer-Encoding: base64\n\n" + base64.encodebytes(web_page(table)) + b"--B--\n"


def xml_sheet(table):
    cells = (
        "".join(f'<Cell><Data ss:Type="String">{html.escape(cell)}</Data></Cell>' for cell in row) for row in table
    )
    body = "".join(f"<Row>{row}</Row>" for row in cells)
    return (
        f'<?xml version="1.0"?><Workbook xmlns:ss="s"><Worksheet><Table>{body}</Table></Worksheet></Workbook>'.encode()
    )


def odata(table):
    return json.dumps({"d": {"results": [dict(zip(table[0], row, strict=True)) for row in table[1:]]}}).encode()


def ods(table, repeated=1):
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="{repeated}">{{}}</table:table-row>'
    body = "".join(row.format("".join(cell.format(html.escape(each)) for each in cells)) for cells in table)
    sheet = f'<office:spreadsheet><table:table table:name="S">{body}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body>{sheet}</office:body></office:document-content>",
        )
    return file.getvalue()


WRITERS = [pipe_list, web_page, web_archive, xml_sheet, odata, ods]
TABLE = [HEADINGS, ("A1", "leak", "1"), ("A2", "noise", "2"), ("A3", "smoke", "3")]


@seeded
@given(st.lists(st.text('ab|"<&,;é-', max_size=12), min_size=1, max_size=4))
def test_every_layout_gives_the_table_that_was_written(texts):
    expected = [(f"A{number}", text, str(number)) for number, text in enumerate(texts)]
    for writer in WRITERS:
        assert rows(read(writer([HEADINGS, *expected]))) == expected, writer.__name__


@seeded
@given(st.integers(0, 700), st.integers(0, 60), st.binary(max_size=3))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(at, lost, added):
    for writer in WRITERS:
        content = writer(TABLE)
        try:
            assert len(read(content[:at] + added + content[at + lost :])) <= 25
        except UnusableFile as error:
            assert str(error).endswith(".")  # noqa: PT017


@pytest.mark.parametrize("writer", WRITERS)
def test_the_limits_hold_in_every_layout(writer):
    for limits, cause in ((Limits(rows=2), "more than 2 rows"), (Limits(columns=2), "more than 2 columns")):
        with pytest.raises(UnusableFile, match=cause):
            read(writer(TABLE), limits=limits)


def test_a_small_ods_that_repeats_its_rows_past_the_limit_is_refused_unloaded(monkeypatch):
    monkeypatch.delattr("imports.readers.spreadsheet.CalamineWorkbook")
    with pytest.raises(UnusableFile, match="rows"):
        read(ods(TABLE, repeated=10**9))


def test_a_list_s_text_may_hold_a_line_break_and_a_crooked_row_is_rejected():
    table = read(pipe_list(TABLE).replace(b"leak     ", b"oil\r\nleak").replace(b"|noise ", b"|no|"))
    assert (rows(table), [each.row for each in table.rejected]) == ([("A1", "oil leak", "1"), TABLE[3]], [16])


def test_a_list_may_have_old_line_ends():
    assert rows(read(pipe_list(TABLE).replace(b"\r\n", b"\r"))) == TABLE[1:]


def test_the_values_behind_excel_s_web_page_are_read():
    page = web_page(TABLE[:2]).replace(b"<td>1&", b'<td x:num="1234.5">1.235&').replace(b"<td>A1", b'<td x:str="007">7')
    assert rows(read(page)) == [("007", "leak", 1234.5)]


@pytest.mark.parametrize("writer", [xml_sheet, odata, web_page])
def test_a_file_cut_short_is_refused(writer):
    with pytest.raises(UnusableFile, match=r"damaged|cut short"):
        read(writer(TABLE).partition(b"oke")[0])
