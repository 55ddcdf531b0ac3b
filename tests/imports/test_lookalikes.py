import json

import pytest

from imports.services.undoing import undo_import
from tests import factories
from tests.imports.helpers import counts
from workorders.models.failures import COUNTED, Failure
from workorders.services.failures import void_failure

SAP = "Notification;Typ;Equipment;Description;Malfunct. start;Start Malfn (T);System status\n"
LEAK = SAP + "100;M2;A;leak;31.01.2024;10:00:00;NOCO\n"
LOG = "reference,asset,time,component,description,downtime_hours\n"


@pytest.fixture(autouse=True)
def units(org):
    return factories.asset("A"), factories.asset("B")


def note(run, start="Rows that look like"):
    return "".join(each for each in run.notes if each.startswith(start))


@pytest.mark.parametrize("sap_first", [True, False])
def test_the_same_place_and_exact_time_are_one_failure_in_either_order(load, sap_first):
    files = [LEAK, LOG + "L1,A,2024-01-31 10:00,PUMP,oil on floor,2\nL2,A,2024-01-31 10:00,FAN,noise,\n"]
    _first, second = map(load, files if sap_first else files[::-1])
    assert "1, in rows 2." in note(second, "Rows taken for")
    assert not note(second)
    assert [counts(load(each))[:2] for each in files] == [(0, 0), (0, 0)]
    stored = Failure.objects.values_list("asset__code", "description", "downtime_hours")
    assert sorted(stored) == [("A/FAN", "noise", None), ("A/PUMP", "leak", 2)]


def test_a_merged_row_can_be_undone_and_does_not_come_back_once_voided(load):
    load(LEAK)
    log = LOG + "L1,A,2024-01-31 10:00,,oil on floor,2\n"
    undo_import(load(log))
    assert Failure.objects.values_list("reference", "downtime_hours", "key").get() == ("100", None, "")
    load(log)
    void_failure(Failure.objects.get(), "no failure")
    assert counts(load(log)) == (0, 0, 1, 0)


@pytest.mark.parametrize("sap_first", [True, False])
@pytest.mark.parametrize(
    ("row", "is_alike"),
    [
        ("A,2024-01-31 11:00,", True),
        ("A,2024-01-31,", True),
        ("A,2024-01-31 09:40,PUMP", True),
        ("A,2024-01-31 11:01,", False),
        ("A,2024-02-01,", False),
        ("B,2024-01-31 10:00,", False),
    ],
)
def test_a_failure_close_to_one_from_another_source_is_kept_with_a_warning(load, sap_first, row, is_alike):
    first, second = [LEAK, f"{LOG}L1,{row},,\n"][:: 1 if sap_first else -1]
    load(first)
    preview, result = load(second, dry_run=True), load(second)
    assert note(preview) == note(result)
    assert ("1, in rows 2." in note(result)) is is_alike
    assert Failure.objects.filter(COUNTED).count() == 2


def test_the_warning_names_the_rows_and_each_failure_answers_for_one(load):
    load(LOG + "".join(f"X{day},A,2024-01-0{day} 08:00,FAN,,\n" for day in range(1, 6)))
    times = ["01 08:00,FAN", "02 08:00,FAN", "02 08:30,FAN", "03 08:00,BLOWER", "04 08:30,DOOR", "05,"]
    warning = note(load(LOG + "".join(f"Y{at},A,2024-01-{time},,\n" for at, time in enumerate(times))))
    assert "4, in rows 2–3, 5, 7." in warning
    assert "row 2 and A/FAN" in warning
    assert "(X1)" in warning


def test_a_source_s_own_failures_are_not_taken_for_each_other(load):
    load(LEAK)
    assert not note(load(SAP + "101;M2;A;noise;31.01.2024;10:10:00;NOCO\n"))
    first = LOG + "L1,B,2024-01-31 10:00,,,\n"
    load(first)
    assert not note(load(first + "L2,B,2024-01-31 10:10,,,\n"))


def test_an_order_that_does_not_name_its_notification_is_warned_of(load):
    load(LEAK)
    mapping = json.dumps({"kind": "orders", "values": {"type": {"PM01": "corrective"}}})
    assert "(100)" in note(load("Order;Order Type;Equipment;Bsc start\n4001;PM01;A;31.01.2024\n", mapping=mapping))


@pytest.mark.parametrize("spelt", ["1042", '"1,042"', "1.042"])
def test_a_reference_that_a_spreadsheet_took_for_a_number_is_the_same_failure(load, spelt):
    load(LOG + "001042,A,2024-01-31,,,\n")
    assert counts(load(f"{LOG}{spelt},A,2024-01-31,,,\n")) == (0, 0, 1, 0)
