import json
from datetime import UTC, datetime
from pathlib import Path

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models.periods import Renewal
from assets.models.rotables import Movement
from assets.models.tree import Asset
from assets.services.periods import save_renewal, void_renewal
from imports.services.importing import import_files
from imports.services.undoing import undo_import
from tests.imports.helpers import causes, counts
from workorders.models.failures import Failure

ASSETS = "code,name,model\nU1,One,M\nU2,Two,M\n"
PARTS = "model,code,name,quantity\nM,BELT,Belt,1\nM,PAD,Pad,2\n"
HEAD = "asset,replaced_at,component,position,reason,reference\n"


@pytest.fixture
def fleet(load):
    load(PARTS, ASSETS)


def changes():
    standing = Renewal.objects.filter(voided_at=None).order_by("time", "asset__code")
    return [(each.asset.code, f"{each.time:%Y-%m-%d %H:%M}") for each in standing]


@pytest.mark.parametrize(
    "content",
    [
        "asset,replaced_at,component\nU1,2024-03-15,BELT\n",
        "Equipment,Replacement date,Part,Failure mode,Downtime\nU1,2024-03-15,belt,,\n",
        "Equipamento;Data da substituição;Componente;Motivo\nU1;15/03/2024;BELT;Plano\n",
        "Anlage;Getauscht am;Bauteil\nU1;15.03.2024;BELT\n",
        "asset,replaced_at\nU1/BELT,2024-03-15\n",
    ],
)
def test_the_headings_tell_the_kind(fleet, load, content):
    run = load(content)
    assert (run.kind, counts(run), changes()) == ("replacements", (1, 0, 0, 0), [("U1/BELT", "2024-03-15 00:00")])
    assert not Failure.objects.exists()


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("asset,date,component,replacement date,reason\nU1,2024-03-15,BELT,2024-03-16,Torn\n", "failures"),
        ("Asset code,Description,Renewal date\nU3,Three,2030-01-01\n", "assets"),
    ],
)
def test_other_files_with_a_date_of_replacement_keep_their_kind(fleet, load, content, kind):
    assert (load(content).kind, changes()) == (kind, [])


def test_a_file_named_for_replacements_is_not_taken_for_failures(fleet, tmp_path):
    (path := tmp_path / "replacements.csv").write_text("asset,date,component\nU1,2024-03-15,BELT\n")
    assert "replaced_at" in import_files([path])[0].error
    assert counts(import_files([path], kind="replacements")[0]) == (1, 0, 0, 0)


def test_a_mapping_for_replacements_tells_the_kind_but_takes_no_failure_log(fleet, load):
    mapping = json.dumps({"kind": "replacements", "columns": {"comp": "component"}})
    files = ("datetime,machine,comp\n2024-03-15,U1,BELT\n", "datetime,machine,comp,downtime\n2024-04-15,U1,BELT,2\n")
    assert [run.kind for run in load(*files, mapping=mapping)] == ["replacements", "failures"]


def test_a_component_with_several_positions_needs_one_or_all(fleet, load):
    run = load(
        HEAD + "U1,2024-01-01,PAD,,,\nU1,2024-02-01,PAD,02,,\nU2,2024-03-01,PAD,All,,\nU2,2024-04-01,,,,\n"
        "U2,2024-05-01,SEAL,,,\nU2,2062-05-01,BELT,,,\nU2,2024-03-01,PAD,1,,\n"
    )
    assert changes() == [
        ("U1/PAD/2", "2024-02-01 00:00"),
        ("U2/PAD/1", "2024-03-01 00:00"),
        ("U2/PAD/2", "2024-03-01 00:00"),
        ("U2/SEAL", "2024-05-01 00:00"),
    ]
    refused = causes(run)
    assert (sorted(refused), run.skipped) == ([2, 5, 7], 1)
    assert "U1 has 2 positions of PAD" in refused[2]
    assert "name the component" in refused[5]
    assert "future" in refused[7]


def test_importing_again_adds_nothing_and_keeps_edits(fleet, load):
    content = HEAD + "U1,2024-01-01,BELT,,Due,\nU1,2024-06-01,BELT,,,\nU2,2024-01-01 10:00,BELT,,,W7\n"
    load(content)
    first, second = Renewal.objects.filter(asset__code="U1/BELT").order_by("time")
    first.time = datetime(2024, 1, 20, tzinfo=UTC)
    save_renewal(first)
    void_renewal(second, "Not done")
    assert counts(load(content)) == (0, 0, 3, 0)
    assert counts(load(HEAD + "U2,2024-01-03 09:00,BELT,,,W7\n")) == (0, 1, 0, 0)
    assert changes() == [("U2/BELT", "2024-01-03 09:00"), ("U1/BELT", "2024-01-20 00:00")]


def test_a_standing_orders_number_does_not_merge_its_changes(fleet, load):
    load(HEAD + "U1,2024-01-01,BELT,,,S1\nU1,2024-01-03,BELT,,,S1\n")
    assert counts(load(HEAD + "U1,2024-01-05,BELT,,,S1\n")) == (1, 0, 0, 0)


def test_a_change_entered_here_is_not_added_again(fleet, load):
    save_renewal(Renewal(asset=Asset.objects.get(code="U1/BELT"), time=datetime(2024, 1, 1, 14, tzinfo=UTC)))
    assert counts(load(HEAD + "U1,2024-01-01,BELT,,,\n")) == (0, 0, 1, 0)
    assert changes() == [("U1/BELT", "2024-01-01 14:00")]


def test_preview_and_undo_leave_nothing(fleet, load):
    content = HEAD + "U1,2024-01-01,SEAL,,,\nU2,2024-01-01,BELT,,,\n"
    preview = load(content, dry_run=True)
    assert (counts(preview), changes()) == ((2, 0, 0, 0), [])
    assert ("Planned replacements", 2) in [(each["records"], each["count"]) for each in preview.effects]
    undo_import(load(content))
    assert not Renewal.objects.exists()
    assert not Asset.objects.filter(code="U1/SEAL").exists()


def test_a_serialised_part_is_removed_by_its_first_change(fleet, load):
    load("serial,time,action,asset,component\nS1,2023-01-01,install,U1,BELT\n")
    load(HEAD + "U1,2024-06-01,BELT,,,\nU1,2024-01-01,BELT,,,\n")
    removal = Movement.objects.get(action="remove")
    assert (removal.time, removal.planned) == (datetime(2024, 1, 1, tzinfo=UTC), True)


def test_the_queries_do_not_grow_with_the_rows(fleet, load):
    def queries(year, days):
        content = HEAD + "".join(f"U1,{year}-{1 + day // 28:02}-{1 + day % 28:02},BELT,,,\n" for day in range(days))
        with CaptureQueriesContext(connection) as made:
            assert counts(load(content)) == (days, 0, 0, 0)
            assert counts(load(content)) == (0, 0, days, 0)
        return len(made)

    assert queries(2023, 5) >= queries(2024, 300)


PUBLIC = Path(__file__).parents[3] / "shared" / "data" / "public"


@pytest.mark.skipif(not PUBLIC.exists(), reason="Microsoft's maintenance sample is not part of the project.")
def test_microsofts_part_changes_add_no_failures(org):
    for name, kind, column in (("PdM_maint.csv", "replacements", "comp"), ("PdM_failures.csv", "failures", "failure")):
        mapping = json.dumps({"kind": kind, "columns": {column: "component"}})
        import_files([PUBLIC / name], mapping=mapping, create_assets=True)
    assert (Failure.objects.count(), Renewal.objects.count()) == (761, 3286)
