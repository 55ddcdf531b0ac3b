import csv
import json
from decimal import Decimal
from importlib.resources import files
from pathlib import Path

import pytest
from django.db import transaction

from assets.models.meters import Reading
from assets.models.tree import Asset
from assets.services.tree import save_asset
from imports.services.importing import import_files
from reliability.models.results import AssetResult
from reliability.services.recompute import recompute
from tests import factories
from tests.imports.helpers import causes, counts
from workorders.models.failures import COUNTED, Failure
from workorders.models.orders import WorkOrder
from workorders.services.failures import save_failure, void_failure

DATA = Path(__file__).parents[1] / "data"
EXCAVATORS = Path(__file__).parents[3] / "shared/data/public/excavator-orders.csv"
TYPES = json.dumps({"kind": "orders", "values": {"type": {"PM01": "corrective", "PM02": "preventive"}}})
HEAD = "Notification;Typ;Equipment;Description;Malfunct. start;Start Malfn (T);System status;Order\n"
LEAK = "100;M2;A;leak;31.01.2024;10:00:00;NOCO ORAS;\n"
ORDERS = "Order;Order Type;Equipment;Description;Bsc start;System status;Total act.costs;Notification\n"


@pytest.fixture
def unit(org):
    return factories.asset("A")


def failures(*fields):
    return sorted(Failure.objects.filter(COUNTED).values_list(*fields or ["reference"], flat=len(fields) < 2))


def test_every_layout_gives_the_railcars_their_published_counts_and_z(org, saved):
    fleet, units = files("cmms") / "demo/data/rail-fleet", tuple(f"{code}," for code in range(2301, 2307))
    for name in ("components", "assets", "readings"):
        head, *lines = (fleet / f"{name}.csv").read_text().splitlines(keepends=True)
        import_files([saved(head + "".join(line for line in lines if line.startswith((*units, "S2300", "UQE"))))])
    histories = []
    for path in sorted((DATA / "sap").glob("notifications-*")):
        with transaction.atomic():
            (run,) = import_files([path])
            assert (run.kind, counts(run), run.skipped) == ("notifications", (193, 0, 0, 0), 40)
            fields = ("reference", "asset__code", "time", "failure_code", "downtime_hours", "is_open", "description")
            histories.append(list(Failure.objects.values_list(*fields)))
            transaction.set_rollback(len(histories) < 5)
    assert histories == [histories[0]] * 5
    assert Failure.objects.get(is_open=True).reference == "10000233"
    recompute(full=True)
    for unit in list(csv.DictReader((DATA / "published/rail-laplace.csv").read_text().splitlines()))[:6]:
        result = AssetResult.objects.get(asset__code=unit["unit"])
        assert (result.failures, result.laplace_z) == (
            int(unit["failures"]),
            pytest.approx(float(unit["z"]), abs=0.006),
        )


def test_only_malfunctions_and_breakdowns_count_and_unknown_words_are_reported(load, unit):
    rows = [
        "M2;;NOCO",
        "M1;X;OSNO",
        "M1;;OSNO",
        "M3;X;NOCO",
        "M2;;LÖVM MAUF MMAB",
        "Z1;;NOCO",
        "M2;;WHAT",
        "M2;;NOCO ZZZZ*",
    ]
    content = "QMNUM;QMART;MSAUS;STTXT;EQUNR;AUSVN\n" + "".join(
        f"{n:012};{row};A;20240131\n" for n, row in enumerate(rows, 1)
    )
    run = load(content + "9;M2;;DLFL;unknown;soon\n")
    assert (failures(), run.skipped) == (["1", "2", "8"], 4)
    assert [cause[:14] for cause in causes(run).values()] == ["QMART: “Z1” ha", "STTXT: “WHAT” "]
    assert sorted(run.unmapped) == ["WHAT", "Z1", "ZZZZ"]
    load(
        content,
        mapping='{"kind": "notifications", "values": {"type": {"z1": "failure"}, "status": {"ZZZZ": "deleted"}}}',
    )
    assert failures() == ["1", "2", "6"]


@pytest.mark.parametrize("step", [1, -1])
def test_items_are_one_failure_with_the_codes_of_the_first(load, unit, step):
    items = (
        "Notification;Item;Code group;ObjectPartCode;Code group;Damage Code;Code group;Cause code\n"
        "100;2;MOT;0020;EL;01;OP;7\n100;1;PUMP;0010;ME;02;OP;8\n"
    )
    for content in [HEAD + LEAK, items][::step]:
        assert load(content).rejected == 0
    assert failures("asset__code", "mode", "cause") == [("A/PUMP-0010", "ME-02", "OP-8")]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(("its_order", "its_notification"), [("400", ""), ("", "000000000100"), ("400", "100")])
def test_a_notification_and_its_order_are_one_failure(load, unit, step, its_order, its_notification):
    orders = ORDERS + f"400;PM01;A;mend;13.02.2024;TECO;1.234,50;{its_notification}\n401;PM02;A;oil;14.02.2024;REL;;\n"
    contents = [HEAD + LEAK.replace(";\n", f";{its_order}\n"), orders][::step]
    for content in contents:
        load(content, mapping=TYPES)
    assert [counts(load(content, mapping=TYPES))[:2] for content in contents] == [(0, 0), (0, 0)]
    assert failures("reference", "time", "description") == [("100", factories.at("2024-01-31 10:00"), "leak")]
    assert sorted(WorkOrder.objects.values_list("reference", "state", "total_cost", "failure__reference")) == [
        ("400", "done", Decimal("1234.50"), "100"),
        ("401", "open", None, None),
    ]


def test_a_link_that_comes_last_merges_two_failures(load, unit):
    load(HEAD + LEAK, ORDERS + "400;PM01;A;mend;13.02.2024;TECO;;\n", mapping=TYPES)
    assert failures() == ["100", "order 400"]
    load(HEAD + LEAK.replace(";\n", ";400\n"))
    assert (failures(), WorkOrder.objects.get().failure.reference) == (["100"], "100")


def test_orders_wait_for_their_types_and_those_not_done_do_not_count(load, unit):
    content = (
        ORDERS + "1;PM01;A;a;13.02.2024;CLSD NCMP;;\n2;PM01;A;b;14.02.2024;CLSD;5,00-;\n3;PM09;A;c;15.02.2024;REL;;\n"
    )
    assert "PM01, PM09" in load(content).error
    run = load(content, mapping=TYPES)
    assert (failures(), list(causes(run)), WorkOrder.objects.get().total_cost) == (["order 2"], [4], None)
    load(content.replace("CLSD;", "DLFL;"), mapping=TYPES)
    assert (failures(), WorkOrder.objects.get().state) == ([], "cancelled")


def test_a_binary_xls_workbook(unit):
    import_files([DATA / "sap/orders.xls"], mapping=TYPES)
    assert failures("time", "description")[0] == (factories.at("2024-02-01 14:30"), "Fuga de óleo")
    assert WorkOrder.objects.get(reference="4000001").total_cost == Decimal("1234.57")


def test_a_later_export_updates_voids_and_restores(load, unit):
    load(HEAD + LEAK)
    assert counts(load(HEAD + LEAK.replace("10:00", "11:00"))) == (0, 1, 0, 0)
    assert failures("time") == [factories.at("2024-01-31 11:00")]
    assert (counts(load(HEAD + LEAK.replace("NOCO", "DLFL"))), failures()) == ((0, 1, 0, 0), [])
    load(HEAD + LEAK)
    assert (failures(), Failure.objects.count()) == (["100"], 1)


def test_edits_made_here_are_kept_and_reported(load, unit):
    load(HEAD + LEAK, "code,name\nB,Press\n")
    failure, press = Failure.objects.get(), Asset.objects.get(code="B")
    failure.description, press.name = "oil leak", "Old press"
    save_failure(failure)
    save_asset(press)
    later = HEAD + LEAK.replace("10:00", "11:00"), "code,name,parent\nB,Press,A\n"
    assert [(run.updated, len(run.conflicts)) for run in load(*later)] == [(1, 1), (1, 1)]
    assert failures("time", "description") == [(factories.at("2024-01-31 11:00"), "oil leak")]
    assert Asset.objects.get(parent=unit).name == "Old press"
    load(*later, overwrite=True)
    assert (failures("description"), Asset.objects.get(code="B").name) == (["leak"], "Press")
    void_failure(Failure.objects.get(), "Test run")
    assert ("stays void" in load(HEAD + LEAK).conflicts[0][1], failures()) == (True, [])


def test_a_failure_from_a_plain_log_is_not_added_again(load, unit):
    load("reference,asset,time\nN1,A,2024-01-31 10:00\n", HEAD + LEAK)
    assert failures("reference", "description") == [("N1", "leak")]


def test_odata_times_are_in_the_notification_s_zone_and_durations_in_seconds(load, unit):
    entity = {
        "MaintenanceNotification": "100",
        "NotificationType": "M2",
        "TechnicalObject": "A",
        "NotificationTimeZone": "CET",
        "MalfunctionStartDate": "/Date(1719792000000)/",
        "MalfunctionStartTime": "PT11H43M53S",
        "MaintObjectDowntimeDuration": "1.728E5",
        "MaintObjDowntimeDurationUnit": "H",
    }
    run = load(json.dumps({"d": {"results": [entity], "__next": "?$skiptoken=1"}}))
    assert failures("time", "downtime_hours") == [(factories.at("2024-07-01 09:43:53"), 48)]
    assert "more records" in run.notes[0]


def test_locations_and_equipment_make_one_tree(load):
    equipment = (
        "Equipment;Bezeichnung;Techn. Platz;Übergeord. Equipment;Systemstatus\n"
        "000000000000000012;Motor;W1-L1;11;EGEB\n11;Presse;W1-L1;;EGEB\n13;Alt;W1-L1;;LÖVM INAK\n"
    )
    runs = load(equipment, "Functional Loc.;Description;SupFunctLoc.\nW1-L1;Line;W1\nW1;Works;\nW1-K;Crane;W1\n")
    assert [(run.kind, run.created) for run in runs] == [("equipment", 2), ("locations", 3)]
    assert list(Asset.objects.values_list("code", "parent__code", "level")) == [
        ("11", "W1-L1", "unit"),
        ("12", "11", "system"),
        ("W1", None, "site"),
        ("W1-K", "W1", "unit"),
        ("W1-L1", "W1", "fleet"),
    ]


def test_measurement_documents_of_counters_are_readings_until_reversed(load):
    factories.asset("A", meter="km")
    listed = (
        "MeasDocument;Measuring point;Equipment;Date;MeasurementTime;Meas/TotCtrRdg;CharactUnit;Reversal ind.\n"
        "1;7;A;13.01.2024;08:00:00;100,5;KM;\n2;7;A;14.01.2024;08:00:00;200;KM;\n3;8;A;14.01.2024;08:00:00;71;°C;\n"
    )
    assert (counts(load(listed)), counts(load(listed.replace("200;KM;", "200;KM;X")))) == ((2, 0, 0, 0), (0, 1, 1, 0))
    entity = {
        "MeasurementDocument": "4",
        "MeasuringPoint": "7",
        "MsmtRdngDate": "2024-02-02",
        "MsmtRdngTime": "16:04:23",
    }
    entity |= {"MeasurementReading": 600000, "MeasurementReadingInEntryUoM": 600, "MeasurementReadingEntryUoM": "KM"}
    mapping = '{"kind": "measurements", "values": {"point": {"7": "A"}}}'
    load(json.dumps({"@odata.context": "$metadata", "value": [entity]}), mapping=mapping)
    assert sorted(Reading.objects.filter(voided_at=None).values_list("value", flat=True)) == [100.5, 600]


def test_the_planner_decides_on_repeated_orders_before_or_after(load, unit):
    content = "BscStartDate,Asset,OriginalShorttext,PMType,Cost\n" + "2004-07-01,A,leak,PM01,5\n" * 2
    assert (load(content, mapping=TYPES).repeats, len(failures())) == ([3], 2)
    for repeats, expected in (("skip", 1), (None, 1), ("keep", 2)):
        load(content, mapping=TYPES, repeats=repeats)
        assert len(failures()) == WorkOrder.objects.filter(state="done").count() == expected


@pytest.mark.skipif(not EXCAVATORS.exists(), reason="The excavator orders are not part of the project.")
def test_the_excavator_orders(org):
    mapping = '{"kind": "orders", "values": {"type": {"PM01": "corrective", "*": "preventive"}}}'
    (run,) = import_files([EXCAVATORS], mapping=mapping, create_assets=True)
    assert (run.rows, list(causes(run)), len(run.repeats)) == (5485, [3454], 358)
    assert [Failure.objects.filter(asset__code=code).count() for code in "ABCDE"] == [149, 975, 896, 2304, 892]
