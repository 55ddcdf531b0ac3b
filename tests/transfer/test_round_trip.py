import json
import re
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection
from rest_framework.test import APIClient

from common.discovery import collect
from imports.models.runs import ImportRun
from imports.services.importing import import_files
from imports.services.undoing import undo_import
from reliability.services.recompute import recompute
from tenants.models.members import Member
from tenants.models.organisations import Organisation
from tenants.portable import notice_subjects
from tenants.scoping import scope
from tenants.transfer.numbering import Blocks
from tenants.transfer.rules import Table, tables
from tests import factories
from tests.populated import populated_demo
from workorders.models.failures import Failure
from workorders.services.failures import save_failure

# The original's ids are 7, the table's number in three digits, and five more: they can be told wherever they hide.
MARKED = re.compile(r"(?<![\da-f])(?<!\d\.)7\d{8}(?![\da-f])|(?<=\d{9}\.)7\d{8}(?=\.)")
# What an import changes or leaves behind on purpose.
NOT_COMPARED = {"jobs", "tokens", "invitations", "webhooks", "deliveries"}


def test_every_column_that_may_hide_an_id_or_a_secret_is_declared():
    """Declare it in its app's `portable.py`."""
    assert {label: names for label, table in tables().items() if (names := table.undeclared())} == {}
    assert {kind.name for kind in collect("notices", "kinds")} == notice_subjects().keys()


def test_an_undeclared_column_is_found():
    assert Table(Failure).undeclared() == ["key", "custom"]
    assert Table(tables()["tenants.change"].model).undeclared() == ["record_id", "values"]


def test_ids_stay_where_they_are_free_and_otherwise_never_become_each_other_s(org):
    last = factories.asset().pk
    free = Blocks({"assets.asset": [last + 5, last + 200]})
    assert free.keep_ids
    assert factories.asset("NEXT").pk == last + 201
    taken = Blocks({"assets.asset": [last + 100, last + 900]})
    assert not taken.keep_ids
    assert [span.start + step for span, step in taken.moves.values()] == [last + 901]


def ids_by_table():
    return {label: list(table.rows().order_by("pk").values_list("pk", flat=True)) for label, table in tables().items()}


def api_lists(organisation):
    client = APIClient()
    with scope(organisation):
        client.force_login(Member.objects.get(user__username="admin").user)
    found = {}
    for prefix, _viewset, _name in collect("api", "routes"):
        response = client.get(f"/api/v1/orgs/{organisation.slug}/{prefix}/?page_size=1000")
        if response.status_code == 200 and not NOT_COMPARED & set(re.split("[/-]", prefix)):
            found[prefix] = response.text
    return found


def without_ids(page):
    """Results are made anew, and paged by their new ids."""
    return sorted((row | {"id": 0} for row in page["results"]), key=lambda row: (row["code"], row.get("mode") or ""))


def differences(before, after, place):
    if isinstance(before, dict) and isinstance(after, dict) and before.keys() == after.keys():
        return [each for name in before for each in differences(before[name], after[name], f"{place}.{name}")]
    if isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        return [each for pair in zip(before, after, strict=True) for each in differences(*pair, place)]
    same = after == (pytest.approx(before, rel=1e-9) if isinstance(before, float) else before)
    return [] if same else [f"{place}: {str(before)[:200]} became {str(after)[:200]}"]


def test_a_demo_organisation_arrives_whole_where_its_ids_are_taken(db, tmp_path, monkeypatch):
    for number, label in enumerate(tables()):
        Blocks({label: [700_000_000 + 100_000 * number] * 2})
    original = populated_demo()
    with scope(original):
        # Results are recomputed on arrival, so both sides are taken at one time.
        now = recompute(full=True).started_at
        monkeypatch.setattr("django.utils.timezone.now", lambda: now)
        recompute(full=True)
        old_ids = ids_by_table()
    assert [label for label, ids in old_ids.items() if tables()[label].is_carried and not ids] == []
    call_command("export_org", "press-parts", tmp_path / "export.zip", stdout=StringIO())
    for label in tables():
        Blocks({label: [800_000_000] * 2})
    call_command("import_org", tmp_path / "export.zip", "--slug", "copy", stdout=StringIO())

    copy, new_id = Organisation.objects.get(slug="copy"), {}
    with scope(copy):
        for label, ids in ids_by_table().items():
            table = tables()[label]
            if not table.is_credential and (table.is_carried or label.endswith("result")):
                assert len(ids) == len(old_ids[label]), label
                new_id |= dict(zip(map(str, old_ids[label]), map(str, ids), strict=True))
            # The trail's words are history, and stay as they were written.
            names = [each.name for each in table.fields if (label, each.name) != ("tenants.change", "values")]
            for row in table.rows().values(*names):
                left = {
                    name for name, value in row.items() if MARKED.search(str(value)) or "/press-parts/" in str(value)
                }
                assert not left, f"{label} still names the original in {left}: {row}"
    before, after = api_lists(original), api_lists(copy)
    assert {"assets", "failures", "suggestions", "imports", "reliability/components"} <= before.keys() == after.keys()
    found = []
    for prefix, text in before.items():
        text = text.replace("/press-parts/", "/copy/")
        text = text if prefix == "changes" else MARKED.sub(lambda match: new_id.get(match[0], match[0]), text)
        old, new = (
            re.sub(r"\b[78]\d{8}\b", "0", each) if prefix == "changes" else each for each in (text, after[prefix])
        )
        old, new = (json.loads(each) for each in (old, new))
        if prefix in ("reliability/assets", "reliability/components"):
            old, new = map(without_ids, (old, new))
        found += differences(old, new, prefix)
    assert not found, "\n".join(sorted(found))
    connection.check_constraints()


def test_a_file_imported_before_the_move_is_known_after_it_and_can_be_undone(org, tmp_path):
    factories.position(factories.asset("P1"))
    factories.asset("P2")
    log, later = tmp_path / "log.csv", tmp_path / "later.csv"
    log.write_text("asset,time,component,mode\nP1,2024-01-05 10:00,PUMP,leak\nP1,2024-02-05 10:00,,noise\n")
    later.write_text("code,name,parent\nP2,Renamed,P1\n")
    import_files([log])
    edited = Failure.objects.get(mode="noise")
    edited.time = factories.at("2024-02-06 10:00")
    save_failure(edited)
    assert import_files([later], overwrite=True)[0].updated == 1
    call_command("export_org", "acme", tmp_path / "export.zip", stdout=StringIO())
    call_command("import_org", tmp_path / "export.zip", "--slug", "copy", stdout=StringIO())

    with scope(Organisation.objects.get(slug="copy")):
        (again,) = import_files([log])
        assert (again.created, again.unchanged, Failure.objects.count()) == (0, 2, 2)
        moved = tables()["assets.asset"].rows().filter(code="P2")
        assert moved.get().ancestor_ids == [moved.get().parent_id]
        undo_import(ImportRun.objects.get(file_name="later.csv"))
        assert list(moved.values_list("name", "parent", "path")) == [("P2", None, "/")]
