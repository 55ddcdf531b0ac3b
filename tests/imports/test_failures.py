import pytest

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from tests import factories
from tests.imports.helpers import causes, counts
from workorders.models.failures import Failure
from workorders.services.failures import save_failure, void_failure

LOG = "asset,time,description\nA,2024-01-31 10:00,leak\nA,2024-01-31 10:00,noise\n"
REFERENCED = "reference,asset,time,downtime_hours\nN1,A,2024-01-31 10:00,2\n"


@pytest.fixture(autouse=True)
def unit(org):
    return factories.asset("A")


def test_two_failures_in_one_minute_both_stay_and_neither_comes_twice(load):
    assert counts(load(LOG)) == (2, 0, 0, 0)
    assert counts(load("Machine;Date;Time;Fault\nA;31.01.2024;10:00;smoke\nA;31.01.2024;10:00;Noise\n")) == (1, 0, 1, 0)
    assert sorted(Failure.objects.values_list("description", flat=True)) == ["leak", "noise", "smoke"]


def test_identical_rows_are_kept_and_reported(load):
    content = "asset,time\nA,2024-01-31\nA,2024-01-31\n"
    run = load(content)
    assert counts(run) == (2, 0, 0, 0)
    assert "1, in rows 3" in run.notes[0]
    assert counts(load(content + "A,2024-01-31\n")) == (1, 0, 2, 0)


def test_an_edited_or_voided_failure_is_not_imported_again(load):
    load(LOG)
    leak, noise = Failure.objects.order_by("description")
    leak.time = factories.at("2024-01-30")
    save_failure(leak)
    void_failure(noise, "duplicate")
    assert counts(load(LOG)) == (0, 0, 2, 0)


def test_an_export_with_more_columns_fills_in_the_same_failures(load, unit):
    factories.failure(unit, "2024-01-31 10:00", description="leak")
    assert counts(load(LOG)) == (1, 0, 1, 0)
    wider = "asset,time,description,downtime (min),component\nA,2024-01-31 10:00,noise,90,FAN\n"
    assert (counts(load(wider)), counts(load(wider)), counts(load(LOG))) == ((0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 2, 0))
    assert Failure.objects.values_list("asset__code", "downtime_hours").get(description="noise") == ("A/FAN", 1.5)


def test_a_reference_updates_its_failure_unless_that_was_edited_here(load):
    load(REFERENCED)
    assert counts(load(REFERENCED.replace(",2\n", ",3\n"))) == (0, 1, 0, 0)
    failure = Failure.objects.get()
    assert failure.downtime_hours == 3
    failure.downtime_hours = 4
    save_failure(failure)
    assert "edited here" in causes(load(REFERENCED.replace(",2\n", ",5\n")))[2]
    assert Failure.objects.get().downtime_hours == 4


def test_a_file_of_many_batches_finds_its_failures_by_key_reference_and_time(load, unit, monkeypatch):
    for module in ("rows", "failure_matching"):
        monkeypatch.setattr(f"imports.{module}.BATCH", 1)
    load(REFERENCED + ",A,2024-02-01 10:00,1\n")
    factories.failure(unit, "2024-02-02 10:00")
    later = REFERENCED.replace("10:00", "12:00") + "".join(f",A,2024-02-0{day} 10:00,1\n" for day in (1, 2, 3))
    assert counts(load(later)) == (1, 2, 1, 0)


def test_a_reference_used_twice_overwrites_nothing(load):
    run = load(REFERENCED + "N1,A,2024-01-31 10:00,2\nN1,A,2024-02-01 10:00,2\n")
    assert (counts(run), list(causes(run))) == ((1, 0, 1, 1), [4])
    assert "Another failure has the reference" in causes(load(REFERENCED.replace("2024", "2023")))[2]


def test_a_failure_that_names_no_position_of_several_stays_on_the_unit(load):
    load("asset,time,component,position\nA,2024-01-01,GU,\nA,2024-01-02,GU,02\nA,2024-01-03,GU,1\nA,2024-01-04,FAN,\n")
    placed = Failure.objects.order_by("time").values_list("asset__code", "component__code")
    assert list(placed) == [("A", "GU"), ("A/GU/2", "GU"), ("A/GU/1", "GU"), ("A/FAN", "FAN")]


def test_spellings_of_a_component_or_mode_make_one_population(load):
    lines = ["belt.,torn.", "BELT,Torn", "BELT,Torn", "ＢＥＬＴ,TORN"]
    load("asset,time,component,mode\n" + "".join(f"a,2024-01-0{day},{line}\n" for day, line in enumerate(lines, 1)))
    assert ComponentType.objects.get().code == "BELT"
    assert set(Failure.objects.values_list("asset__code", "mode")) == {("A/BELT", "Torn")}


def test_downtime_comes_from_the_end_where_it_is_not_stated(load):
    load(
        "asset,start date,start time,end date,end time\nA,31.01.2024,22:30,31.01.2024,24:00\nA,01.02.2024,8:00,,00:00\n"
    )
    assert list(Failure.objects.order_by("time").values_list("downtime_hours", flat=True)) == [1.5, None]


@pytest.mark.parametrize(
    ("heading", "cells", "cause"),
    [
        ("failure_code", "2024-01-31,Q99", "failure_code: “Q99” is not one of the failure codes"),
        ("mode", "2190-01-31,leak", "in the future"),
        ("mode", ",leak", "time: The row needs a value"),
        ("mode", f"2024-01-31,{'x' * 101}", "mode: The text is longer"),
        ("Downtime", "2024-01-31,-1", "Downtime: A duration cannot be negative"),
        ("Downtime", "2024-01-31,1e6", "restored in the future"),
        ("Delay", "2024-01-31,1e300", "is not a duration"),
        ("End", "2024-01-31,2024-01-30", "End: The end"),
    ],
)
def test_a_rejected_row_names_its_column_and_creates_nothing(load, heading, cells, cause):
    run = load(f"asset,time,{heading},component\nNEW,{cells},PUMP\n", create_assets=True)
    assert cause in causes(run)[2]
    assert (Asset.objects.count(), ComponentType.objects.count(), Failure.objects.count()) == (1, 0, 0)
