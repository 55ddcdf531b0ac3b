import io
import re
import zipfile
from datetime import date

import django_tables2 as tables
from python_calamine import CalamineWorkbook

from common.export import download, table_rows
from tests import factories

ROWS = [["text", "number", "day"], ["=SUM(A1)", -1.5, date(2024, 2, 29)], ["-2+3", float("nan"), None]]


def content(file_format):
    return b"".join(download(ROWS, "rows", file_format).streaming_content)


def test_csv_disarms_formulas_but_not_negative_numbers():
    assert content("csv").decode("utf-8-sig").splitlines()[1:] == ["'=SUM(A1),-1.5,2024-02-29", "'-2+3,,"]


def test_xlsx_keeps_text_as_text():
    file = io.BytesIO(content("xlsx"))
    assert b"<f>" not in zipfile.ZipFile(file).read("xl/worksheets/sheet1.xml")
    file.seek(0)
    rows = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
    assert rows[1:] == [["=SUM(A1)", -1.5, date(2024, 2, 29)], ["-2+3", "", ""]]


def test_no_date_is_an_empty_cell():
    class Dates(tables.Table):
        day = tables.DateColumn()
        time = tables.DateTimeColumn()

    assert list(table_rows(Dates([{"day": None, "time": None}])))[1] == [None, None]


def test_a_panel_with_no_list_of_its_own_can_be_downloaded(login):
    unit = factories.asset("T1", meter="km")
    client = login("viewer")
    page = client.get(unit.get_absolute_url()).text
    query = re.search(r'Meters</h2>.*?href="(\?table=\d+)&amp;export=csv"', page, re.DOTALL)[1]
    rows = client.get(f"{unit.get_absolute_url()}{query}&export=csv").getvalue().decode().splitlines()
    assert len(rows) == 2
    assert "km" in rows[1]
    assert client.get(f"{unit.get_absolute_url()}?table=999&export=csv").status_code == 404
