import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from common.links import link
from tenants.models.attachments import Attachment, Comment
from tenants.scoping import scope
from tenants.services import attachments
from tests import factories

API = "/api/v1/orgs/acme"


@pytest.mark.parametrize(
    ("name", "content", "served", "disposition"),
    [
        ("IMG_1.JPG", b"\xff\xd8\xff\xe1", "image/jpeg", "inline"),
        ("photo.png", b"<html><script></script>", "application/octet-stream", "attachment"),
        ("válvula.svg", b"<svg/>", "application/octet-stream", "attachment"),
    ],
)
def test_only_a_real_photo_is_shown(api, name, content, served, disposition):
    client, file = api("technician"), SimpleUploadedFile(name, content, "image/png")
    fields = {"record_type": "asset", "record_id": factories.asset().pk, "file": file}
    made = client.post(f"{API}/attachments/", fields, format="multipart").json()
    got = client.get(f"{API}/attachments/{made['id']}/file/")
    assert (made["name"], got.getvalue(), got["Content-Type"]) == (name, content, served)
    assert got["Content-Disposition"].startswith(disposition)
    assert "sandbox" in got["Content-Security-Policy"]


def test_a_refused_file_saves_nothing_and_keeps_the_comment(login, monkeypatch):
    monkeypatch.setattr(attachments, "MOST_MEGABYTES", 1)
    client, url = login("technician"), link("comment-add", "asset", factories.asset().pk)
    files = [SimpleUploadedFile("a.txt", b"a"), SimpleUploadedFile("film.mp4", b"0" * (2**20 + 1))]
    page = client.post(url, {"text": "See <b>this", "attachments": files}).text
    assert "“film.mp4” is larger than 1 MB" in page
    assert "See &lt;b&gt;this" in page
    assert (Attachment.objects.count(), Comment.objects.count()) == (0, 0)
    assert "See &lt;b&gt;this" in client.post(url, {"text": "See <b>this"}, follow=True).text


def test_who_may_add_and_remove(api, login, run_jobs):
    with scope(factories.organisation()):
        theirs = factories.asset()
    client = api("technician")
    comment = {"record_type": "asset", "record_id": theirs.pk, "text": "Hello"}
    assert list(client.post(f"{API}/comments/", comment).json()) == ["record_id"]
    assert login("admin").get(link("comment-add", "asset", theirs.pk)).status_code == 404
    [file] = attachments.attach(factories.asset(), [SimpleUploadedFile("a.txt", b"a")])
    assert client.delete(f"{API}/attachments/{file.pk}/").status_code == 400
    with run_jobs():
        assert api("planner").delete(f"{API}/attachments/{file.pk}/").status_code == 204
    assert not file.file.storage.exists(file.file.name)
