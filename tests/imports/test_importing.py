import json
from importlib.resources import files
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.models import Avg
from django.test.utils import CaptureQueriesContext

from assets.models.meters import Reading
from assets.models.tree import Asset, Stamp
from imports.kinds import failures
from imports.mapping import detect, is_heading
from imports.models.runs import ImportRun
from imports.services.importing import import_files
from tenants.scoping import scope
from tests import factories
from tests.imports.helpers import causes, counts, read, workbook
from workorders.models.failures import COUNTED, Failure

ASSETS = "code,name,meter_unit\nA,Press,h\n"
FAILURES = "asset,time\nA,2024-01-31 10:00\n"


def demo(name):
    return sorted((files("cmms") / "demo/data" / name).glob("*.csv"), reverse=True)


def test_the_press_shop_log_gives_the_published_counts_and_means(org):
    assert [(run.kind, run.rows, run.rejected) for run in import_files(demo("press-shop"))] == [
        ("failures", 234, 0),
        ("assets", 3, 0),
    ]
    folder = Failure.objects.filter(asset__code="13006")
    means = folder.aggregate(mttr=Avg("downtime_hours"), mwt=Avg("waiting_hours"))
    assert (folder.count(), means) == (192, pytest.approx({"mttr": 0.8657, "mwt": 0.4425}, abs=5e-5))
    assert [counts(run) for run in import_files(demo("press-shop"))] == [(0, 0, 234, 0), (0, 0, 3, 0)]


def test_the_rail_fleet_imports_in_any_order(org):
    assert [run.rejected for run in import_files(demo("rail-fleet"))] == [0, 0, 0, 0]
    assert Failure.objects.filter(COUNTED, Asset.objects.get(code="2301").subtree("asset")).count() == 34
    assert Failure.objects.get(reference="N10001").asset.code == "2317/CTR0502/5"
    assert Reading.objects.count() == 1080


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("code,name,model\nA,Press,M", "assets"),
        ("model,code,name\nM,P,Pump", "components"),
        ("quantity,name,code,model\n1,Pump,P,M", "components"),
        ("Equipamento;Designação\nA;Prensa", "assets"),
        ("asset,time,value,comment\nA,2024-01-31,5,x", "readings"),
        ("Fahrzeug;Datum;Kilometerstand\nA;31.01.2024;5", "readings"),
        ("asset,date,km,component,mode\nA,2024-01-31,5,P,leak", "failures"),
        ("Equipment,Description,Status\nA,Press,Active", "assets"),
        ("Nota;Equipamento;Data;Descrição\n1;A;31.01.2024;x", "failures"),
        ("Nota;Tp.;Equipamento;Data;Componente\n1;M3;A;31.01.2024;P", "notifications"),
        ("Nota;Ordem;Tp.;Equipam.;Criado em\n1;4;M2;A;31.01.2024", "notifications"),
        ("Ordem;Nota;Tp.;Equipam.;Criado em\n4;1;PM01;A;31.01.2024", "orders"),
        ("AUFNR;AUART;EQUNR;GSTRP\n4;PM01;A;20240131", "orders"),
        ("EQUNR;EQKTX\n1;Press", "equipment"),
        ("TPLNR;PLTXT\nW1;Works", "locations"),
        ("MDOCM;POINT;EQUNR;IDATE;READG\n1;7;A;20240131;5", "measurements"),
        ("no,asset,time\n1,A,2024-01-30\n2,A,2024-01-31", "failures"),
    ],
)
def test_the_kind_is_seen_from_the_headings(content, kind):
    assert detect(read(content, is_heading=is_heading)).kind.name == kind


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("colour,size\nred,5", "not those of any kind"),
        ("asset,when,description,mode\nA,2024-01-31,leak,oil", "needs a column for: time"),
        ("Equipment,When,Description\nA,1,leak\nA,2,leak\nA,3,leak", "repeat as in a log"),
        ("asset,time,dial\nA,2024-01-30,100\nA,2024-01-31,250", "“dial” looks like meter readings"),
        ("asset,date,km,description\nA,2024-01-31,5,x", "several kinds"),
        ("Equipment,Date,System status\nA,2024-01-31,DLFL", "not every row is a failure"),
        ("asset,time\n" + "".join(f"{code},2024-0{n}-05\n" for code in "ABC" for n in "1234"), "no column “value”"),
        ("asset,time\nA,01/02/2024", "--date-order"),
        ("", "empty"),
    ],
)
def test_a_file_that_could_be_misread_is_not_imported(load, content, cause):
    run = load(content, create_assets=True)
    assert cause in run.error
    assert not Asset.objects.exists()


def test_the_user_settles_what_the_file_leaves_open(load):
    load(
        "asset;date;km;description\nA;01/02/2024;1.234;x",
        create_assets=True,
        kind="readings",
        date_order="mdy",
        decimal="comma",
    )
    assert Reading.objects.values_list("time", "value").get() == (factories.at("2024-01-02"), 1234)


def test_times_are_read_in_the_organisation_s_zone(load):
    with scope(factories.organisation(timezone="Europe/Berlin")):
        load(ASSETS, FAILURES)
        assert Failure.objects.get().time == factories.at("2024-01-31 09:00")


def test_another_organisation_s_records_are_neither_found_nor_in_the_way(load):
    content = "reference,asset,time\nN1,A,2024-01-31\n"
    load(ASSETS, content)
    with scope(factories.organisation()):
        assert "No asset has the code “A”" in causes(load(content))[2]
        assert counts(load(ASSETS, content)[1]) == (1, 0, 0, 0)


def test_a_dry_run_counts_as_the_import_would_and_changes_nothing(load):
    runs = load(FAILURES + "B,2024-01-31\n", ASSETS, dry_run=True)
    assert [counts(run) for run in runs] == [(1, 0, 0, 1), (1, 0, 0, 0)]
    assert list(causes(runs[0])) == [3]
    assert [model.objects.count() for model in (Asset, Failure, Stamp)] == [0, 0, 0]


def test_a_fault_halfway_leaves_nothing_of_that_file(load, monkeypatch):
    def add_and_fail(*args):
        add_failures(*args)
        raise MemoryError

    add_failures = failures.add_failures
    monkeypatch.setattr(failures, "add_failures", add_and_fail)
    with pytest.raises(MemoryError):
        load(ASSETS, FAILURES)
    assert (Failure.objects.count(), [run.kind for run in ImportRun.objects.all()]) == (0, ["assets"])


def test_each_sheet_of_a_workbook_is_imported(load):
    sheets = {
        "Log": [["asset", "time"], ["A", 45322.5]],
        "Read me": [["Hello"]],
        "Tree": [["code", "name"], ["A", "P"]],
    }
    log, tree = load(workbook(sheets))
    assert [(run.sheet, counts(run)) for run in (log, tree)] == [("Log", (1, 0, 0, 0)), ("Tree", (1, 0, 0, 0))]
    assert "“Read me”" in log.notes[0]


def test_a_run_keeps_its_file_and_the_ids_of_its_records(load):
    run = load(ASSETS, FAILURES + "A,2024-02-01\n")[1]
    first, last = sorted(Failure.objects.values_list("pk", flat=True))
    assert run.records == {"created": {"workorders.failure": [[first, last]]}}
    with run.file.open() as file:
        assert file.read().startswith(FAILURES.encode())


def test_queries_do_not_grow_with_rows(load):
    def reads(rows):
        assets = "code,name,meter_unit\n" + "".join(f"U{rows}-{n},Unit,km\n" for n in range(rows))
        log = "asset,time,component\n" + "".join(f"U{rows}-{n},2024-01-31,PUMP\n" for n in range(rows))
        with CaptureQueriesContext(connection) as queries:
            load(assets, log, log.replace("component", "value").replace("PUMP", "5"))
        return len(queries)

    reads(1)
    assert reads(30) == reads(3)


def command(*arguments):
    out, err, status = StringIO(), StringIO(), 0
    try:
        call_command("import_files", "--org", "acme", *map(str, arguments), stdout=out, stderr=err)
    except SystemExit as exit:
        status = exit.code
    return status, out.getvalue(), err.getvalue()


def test_the_command_s_status_and_messages(org, saved):
    assert command(saved(ASSETS)) == (
        0,
        "file1.csv: assets, 1 rows: 1 added, 0 changed, 0 already there, 0 rejected\n",
        "",
    )
    status, out, err = command(saved("asset,time,shift\nA,2024-01-31,late\nA,soon,late\n"), "--json")
    (imported,) = json.loads(out)["imported"]
    assert (status, [imported[name] for name in ("file", "kind", "rows", "rejected")]) == (
        1,
        ["file2.csv", "failures", 2, 1],
    )
    assert "file2.csv: row 3, column “time”: “soon” is not a date" in err
    assert "not imported: “shift”" in err
    status, _out, err = command("absent.csv", saved(FAILURES))
    assert (status, Failure.objects.count()) == (2, 2)
    assert err.startswith("absent.csv: The file cannot be read")
