from zoneinfo import ZoneInfo

import numpy as np
import pytest

from imports import values
from imports.errors import Undecided
from imports.headings import split_unit, squash
from imports.readers import Column, Table
from tests.imports.helpers import read, workbook


def parse(parser, cells, beside=(), delimiter=";", **conventions):
    columns = [Column.of("it", cells), Column.of("other", beside or [""] * len(cells))]
    table = Table(columns, np.arange(2, len(cells) + 2), delimiter=delimiter)
    return parser(columns[0], values.Conventions(table, **conventions))


def moments(cells, times=None, **options):
    clock = Column.of("time", times) if times else None
    parsed = parse(lambda column, conventions: values.parse_moments(column, conventions, clock), cells, **options)
    return [str(moment.item() or "NaT") for moment in parsed.values.astype("M8[s]")], parsed


def test_headings_fold():
    assert squash(" Tempo de Reparação ") == squash("TEMPO_DE_REPARACAO") == "tempodereparacao"
    assert squash("Abschlußdatum") == "abschlussdatum"
    assert split_unit("Downtime（min）") == ("Downtime", "min")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "1.234", "1.000,00-"], [1.5, 1234, -1000]),
        (["17,819.00", "1,234", "100.00-"], [17819, 1234, -100]),
        (["1.559.536", "249.750"], [1559536, 249750]),
        (["0,125", "1,125"], [0.125, 1.125]),
        (["1 234,5", "1'234.5", "１２", "−3", "(4)", "€ 5", ".5"], [1234.5, 1234.5, 12, -3, -4, 5, 0.5]),
        (["2.002E+03", "1,728e5", "1e3", 1.234], [2002, 172800, 1000, 1.234]),
        (["", "n/a", "-"], [np.nan] * 3),
    ],
)
def test_numbers(cells, expected):
    parsed = parse(values.parse_numbers, cells)
    assert (parsed.values.tolist(), parsed.problems) == (pytest.approx(expected, nan_ok=True), {})


@pytest.mark.parametrize("cell", ["abc", "inf", "1e999", "1.2.3", "12,34,5", "#DIV/0!", "about 5", "1_000", "--5", "."])
def test_what_is_not_a_number_is_a_problem(cell):
    assert parse(values.parse_numbers, ["1", cell]).problems == {1: f"“{cell}” is not a number."}


def test_the_decimal_mark_comes_from_the_column_then_the_user_then_the_file():
    assert parse(values.parse_numbers, ["1.234", "2.5"], decimal=",").values[0] == 1.234
    assert parse(values.parse_numbers, ["1.234"], ["2.5"], decimal=",").values[0] == 1234
    assert parse(values.parse_numbers, ["1.234"], ["2,5"]).values[0] == 1234
    assert parse(values.parse_numbers, ["1.234"], ["2024-01-31"], delimiter=",").values[0] == 1.234


@pytest.mark.parametrize(
    ("cells", "options"),
    [
        (["5", "1.234"], {}),
        (["5", "1,234"], {"delimiter": ","}),
        (["5", "1.234"], {"delimiter": ",", "beside": ["31/01/2024"] * 2}),
        (["1,5", "1.234", "2.5"], {}),
    ],
)
def test_an_unsettled_decimal_mark_is_asked_for(cells, options):
    with pytest.raises(Undecided, match=r"Row 3, column “it”.*1.234.*--decimal"):
        parse(values.parse_numbers, cells, **options)


@pytest.mark.parametrize(
    "cell",
    [
        *["2024-03-31", "2024/3/31", "31/03/2024", "3/31/2024", "31.03.24", "20240331", "45382", "31-Mar-2024"],
        *["31 de março de 2024", "31. März 2024", "31-MRZ-24", "Sunday, March 31st, 2024", "30.03.2024 24:00:00"],
        *["2024-03-31T01:00:00+01:00", "2024-03-30 21:00 -0300", "2024-03-31T00:00:00.000Z", "3/31/2024 12:00 AM"],
        *["/Date(1711843200000)/", "20240331000000", "２０２４-03-31"],
    ],
)
def test_spellings_of_one_moment(cell):
    assert moments([cell])[0] == ["2024-03-31 00:00:00"]


def test_serial_numbers_carry_the_time_and_follow_the_workbook_s_date_system():
    assert moments([45382.75, "45382,5"])[0] == ["2024-03-31 18:00:00", "2024-03-31 12:00:00"]
    table = read(workbook({"Data": [["asset", "time"], ["A", 45382 - 1462]]}, date_1904=True))
    assert values.parse_moments(table.columns[1], values.Conventions(table)).values[0] == np.datetime64("2024-03-31")


@pytest.mark.parametrize("cell", ["", "00.00.0000", "00000000", "31.12.9999", "0000-00-00 00:00:00"])
def test_no_date(cell):
    found, parsed = moments([cell], ["00:00:00"])
    assert (found, parsed.problems) == (["NaT"], {})


@pytest.mark.parametrize(
    "cell", ["2023-02-29", "2024", "soon", "2024-01-01 24:01", "2024-01-01 10:61", "0024-01-01", "12:30"]
)
def test_what_is_not_a_date_is_a_problem(cell):
    found, parsed = moments([cell])
    assert found == ["NaT"]
    assert "is not a date" in parsed.problems[0]


def test_the_date_order_comes_from_the_column_then_the_user_then_the_file():
    assert moments(["01/02/2024", "01/13/2024"], date_order="dmy")[0][0] == "2024-01-02 00:00:00"
    assert moments(["01/02/2024"], beside=["01/13/2024"], date_order="dmy")[0] == ["2024-02-01 00:00:00"]
    assert moments(["01/02/2024"], beside=["01/13/2024"])[0] == ["2024-01-02 00:00:00"]
    assert moments(["02/02/2024"])[0] == ["2024-02-02 00:00:00"]


@pytest.mark.parametrize(
    "cells", [["01/02/2024"], ["01.02.2024"], ["24-01-15"], ["01/02/2024", "13/01/2024", "01/13/2024"]]
)
def test_an_unsettled_date_order_is_asked_for(cells):
    with pytest.raises(Undecided, match=r"Row 2, column “it”.*--date-order"):
        moments(cells)


def test_a_lone_date_in_the_other_order_is_a_problem():
    _found, parsed = moments(["01/13/2024", *(f"{day}/01/2024" for day in range(1, 32))])
    assert list(parsed.problems) == [0]


@pytest.mark.parametrize(
    ("time", "expected"),
    [
        *(
            (time, "2024-01-31 18:00:00")
            for time in ["18:00", "6:00 pm", "18h00", "180000", 0.75, "18.00", "PT18H00M00S"]
        ),
        ("1899-12-30 18:00:00", "2024-01-31 18:00:00"),
        ("24:00:00", "2024-02-01 00:00:00"),
        ("", "2024-01-31 00:00:00"),
        ("25:00", "NaT"),
    ],
)
def test_a_time_in_its_own_column(time, expected):
    assert moments(["31.01.2024"], [time])[0] == [expected]


def test_local_times_around_clock_changes():
    cells = ["2024-07-01 12:00", "2024-07-01 12:00Z", "2024-03-31 01:30", "2024-10-27 01:30"]
    found, parsed = moments(cells, zone=ZoneInfo("Europe/Lisbon"))
    assert found == ["2024-07-01 11:00:00", "2024-07-01 12:00:00", "NaT", "2024-10-27 00:30:00"]
    assert "does not exist in Europe/Lisbon" in parsed.problems[2]
    assert "rows 5" in parsed.notes[0]


def test_a_day_whose_midnight_was_skipped_starts_at_one():
    assert moments(["2017-10-15"], zone=ZoneInfo("America/Sao_Paulo"))[0] == ["2017-10-15 03:00:00"]


def test_durations():
    expected = {"0:01:00": 1 / 60, "0:00": 0, "36:30": 36.5, "2,25": 2.25, "90 min": 1.5, "1h30": 1.5, "1,5 h": 1.5}
    expected |= {"1 day, 2:00:00": 26, "0 days 00:20:00.000000000": 1 / 3, "PT1H30M": 1.5, "1900-01-01 02:00:00": 26}
    parsed = parse(values.parse_durations, [*expected, "1:75", "3 weeks or so"])
    assert parsed.values[:-2].tolist() == pytest.approx(list(expected.values()))
    assert list(parsed.problems) == [11, 12]


def test_a_bare_duration_is_in_the_heading_s_unit():
    table = read("asset,value (min),time\nA,90,1\nB,1:00,1\n")
    assert values.parse_durations(table.columns[1], values.Conventions(table)).values.tolist() == [1.5, 1]


def test_keys():
    cells = ["000000000210100094", "007", "12.0", "2.002E+03", "1E5", "n/a", "2.1E+11", "#N/A"]
    parsed = values.parse_keys(Column.of("it", cells))
    assert parsed.values.tolist() == ["210100094", "007", "12", "2002", "1E5", "", "", ""]
    assert list(parsed.problems) == [6, 7]
    assert values.parse_keys(Column.of("it", ["1.0", "1.10"])).values.tolist() == ["1.0", "1.10"]
    assert {values.loose_key(key) for key in ("02002", "2.002", "2 002")} == {"2002"}


def test_booleans():
    parsed = values.parse_booleans(Column.of("it", ["X", "Sim", "NÃO", "0", "1.0", "", "perhaps"]))
    assert parsed.values.tolist() == [True, True, False, False, True, None, None]
    assert list(parsed.problems) == [6]
