import json
import threading
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection

from assets.models.tree import Asset
from tenants.models.attachments import Attachment
from tenants.models.jobs import Job
from tenants.models.members import Member, Token
from tenants.models.organisations import Organisation, User
from tenants.models.webhooks import Webhook
from tenants.scoping import everywhere, scope
from tenants.services.attachments import attach
from tenants.services.members import add_member, create_user
from tenants.services.tokens import find_token
from tenants.transfer.exporting import export_organisation
from tenants.transfer.rules import tables
from tests import factories
from workorders.models.failures import Failure


def run(*arguments):
    call_command(*arguments, stdout=(output := StringIO()))
    return output.getvalue()


@pytest.fixture
def exported(org, tmp_path):
    planner = factories.member("planner", "planner")
    Authenticator.objects.create(user=planner.user, type="totp", data={"secret": "second-factor"})
    token = factories.token(planner)
    attach(factories.failure(factories.asset("P1"), "2024-01-05 10:00"), [ContentFile(b"manual", "manual.txt")])
    Job.objects.create(kind="recompute", arguments={"full": True})
    run("export_org", "acme", tmp_path / "acme.zip")
    return tmp_path / "acme.zip", token


def rewritten(path, name, change):
    with ZipFile(path) as archive, ZipFile(target := path.with_name("changed.zip"), "w") as output:
        for each in archive.namelist():
            data = archive.read(each)
            if each != name:
                output.writestr(each, data)
            elif (changed := change(json.loads(data))) is not None:
                output.writestr(each, json.dumps(changed) if changed else "")
    return target


def test_logins_tokens_and_files_work_after_a_move(exported, django_capture_on_commit_callbacks):
    path, token = exported
    with django_capture_on_commit_callbacks(execute=True):
        run("delete_org", "acme", "--yes")
    assert not User.objects.exists()
    run("import_org", path)
    user = User.objects.get(username="planner")
    assert user.check_password(factories.PASSWORD)
    assert Authenticator.objects.get(user=user).data == {"secret": "second-factor"}
    with scope(find_token(token).organisation):
        attachment = Attachment.objects.get()
        assert (attachment.file.read(), attachment.record_id) == (b"manual", Failure.objects.get().pk)
        assert attachment.file.name.startswith(f"{attachment.organisation_id}/")
        assert Job.objects.get().state == "failed"


def test_a_name_that_is_somebody_elses_here_is_never_joined_unasked(exported):
    path, _token = exported
    run("delete_org", "acme", "--yes")
    stranger = create_user("Planner", "another-password", "planner@example.org")
    with pytest.raises(CommandError, match=r"other accounts here: planner\. .*--same-user"):
        run("import_org", path)
    assert not Organisation.objects.exists()

    assert "planner-2 has no e-mail address" in run("import_org", path, "--rename-user", "planner=planner-2")
    run("import_org", path, "--slug", "joined", "--same-user", "planner")
    with everywhere():
        members = set(Member.objects.values_list("organisation__slug", "user__username"))
    assert members == {("acme", "planner-2"), ("joined", "Planner")}
    stranger.refresh_from_db()
    assert stranger.check_password("another-password")
    assert not Authenticator.objects.filter(user=stranger).exists()


DAMAGE = {
    "format 2": ("manifest.json", lambda manifest: manifest | {"format": 2}),
    "column assets.asset.colour": ("tables/assets.asset.jsonl", lambda row: row | {"colour": "red"}),
    "has 0 rows of 1": ("tables/workorders.failure.jsonl", lambda row: {}),
    "not a whole export": ("tables/workorders.failure.jsonl", lambda row: None),
    "has none such": ("tables/workorders.failure.jsonl", lambda row: row | {"asset": row["asset"] + 1}),
    "not the name of a stored file": ("tables/tenants.attachment.jsonl", lambda row: row | {"file": "1/../key"}),
}


def test_a_damaged_or_newer_export_is_refused_and_leaves_nothing(exported):
    path, _token = exported
    for cause, change in DAMAGE.items():
        with pytest.raises(CommandError, match=cause):
            run("import_org", rewritten(path, *change), "--slug", "copy")
    with pytest.raises(CommandError, match="“acme” already"):
        run("import_org", path)
    path.write_bytes(path.read_bytes()[:-100])
    with pytest.raises(CommandError, match="not a whole export"):
        run("import_org", path, "--slug", "copy")
    assert Organisation.objects.get().slug == "acme"


def test_an_older_export_gets_defaults_and_text_that_postgresql_can_hold(exported):
    def older(row):
        return {name: value for name, value in row.items() if name != "custom"} | {"description": "a\0b \\u0000"}

    run("import_org", rewritten(exported[0], "tables/workorders.failure.jsonl", older), "--slug", "copy")
    with scope(Organisation.objects.get(slug="copy")):
        assert Failure.objects.values_list("custom", "description").get() == ({}, "a\ufffdb \\u0000")


def test_an_admin_downloads_an_export_with_no_secret_in_it(exported, login, run_jobs, tmp_path):
    admin = login("admin")
    Webhook.objects.create(name="ERP", url="https://erp.example.org/", secret="signing-secret")
    with run_jobs():
        admin.post("/o/acme/settings/export/")
    assert "Download" in admin.get("/o/acme/settings/export/").text
    data = b"".join(admin.get("/o/acme/settings/export/download/").streaming_content)
    with ZipFile(BytesIO(data)) as archive:
        content = b"".join(map(archive.read, archive.namelist())).decode()
    assert "signing-secret" not in content
    for secret in (User.objects.get(username="planner").password, "second-factor", Token.objects.get().digest):
        assert secret not in content
    (tmp_path / "download.zip").write_bytes(data)
    run("delete_org", "acme", "--yes")
    assert "planner has no password" in run("import_org", tmp_path / "download.zip")
    with everywhere():
        assert [(each.is_active, each.secret[:6]) for each in Webhook.objects.all()] == [(False, "whsec_")]


def test_deleting_needs_the_name_and_takes_only_what_is_the_organisations(org, exported, login, run_jobs, monkeypatch):
    admin = login("admin")
    with scope(other := factories.organisation("other")):
        add_member(User.objects.get(username="planner"), "viewer")
        (kept,) = attach(factories.asset("P1"), [ContentFile(b"theirs", "theirs.txt")])
    monkeypatch.setattr("builtins.input", lambda question: "other")
    with pytest.raises(CommandError, match="Nothing was deleted"):
        run("delete_org", "acme")
    assert "Nothing was deleted" in admin.post("/o/acme/settings/delete/", {"slug": "other"}).text
    assert (settings.MEDIA_ROOT / str(org.pk)).exists()

    with run_jobs():
        response = admin.post("/o/acme/settings/delete/", {"slug": "acme"}, follow=True)
    assert "has been deleted" in response.text
    assert [label for label, table in tables().items() if table.rows().exists()] == []
    assert not (settings.MEDIA_ROOT / str(org.pk)).exists()
    assert [user.username for user in User.objects.all()] == ["planner"]
    with scope(other):
        assert (Asset.objects.count(), kept.file.read()) == (1, b"theirs")


@pytest.mark.django_db(transaction=True)
def test_an_export_is_one_snapshot_and_holds_up_no_writer(tmp_path):
    organisation = factories.organisation("busy")

    def write():
        with scope(organisation):
            factories.failure(factories.asset(), "2024-01-05 10:00")
        connection.close()

    def meanwhile(done):
        if done == 0:
            writer = threading.Thread(target=write)
            writer.start()
            writer.join()

    with scope(organisation):
        rows = export_organisation(tmp_path / "busy.zip", with_secrets=False, progress=meanwhile)["rows"]
        assert (rows["workorders.failure"], rows["assets.asset"], Failure.objects.count()) == (0, 0, 1)
