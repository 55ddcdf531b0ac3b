import re
from uuid import uuid4

import pytest
from django.contrib.staticfiles import finders
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from assets.models.meters import Reading
from assets.services.readings import void_reading
from common.links import link
from tenants.scoping import scope
from tests import factories
from tests.assets.depot import asset, make_depot
from tests.workorders.plan_helpers import order
from workorders.models.failures import Failure
from workorders.services import cards


@pytest.fixture
def client(login):
    make_depot()
    return login("technician")


@pytest.fixture
def send(client, org):
    envelope = {
        "entry_key": uuid4().hex,
        "entry_user": client.member.user_id,
        "entry_organisation": org.pk,
        "entry_time": "2024-10-27T01:30:15Z",
        "entry_asset": asset("T1").pk,
    }
    return lambda kind, **fields: client.post(link(f"outbox-{kind}"), envelope | fields)


def test_a_repeat_does_not_bring_back_a_reading_that_was_voided_meanwhile(send):
    first = send("reading", value=1500).json()
    assert Reading.objects.get().time == factories.at("2024-10-27 01:30:15")
    void_reading(Reading.objects.get(), "Wrong tram")
    assert send("reading", value=1500).json() == first
    assert Reading.objects.count() == 1


def test_an_entry_is_not_taken_from_another_user_or_for_another_organisation(send):
    with scope(factories.organisation("other")) as other:
        theirs = factories.asset("T1")
    assert send("failure", entry_user=factories.member("technician").user_id).status_code == 409
    assert send("failure", entry_organisation=other.pk).status_code == 409
    assert send("failure", entry_asset=theirs.pk).json()["cause"].startswith("Asset:")
    assert not Failure.objects.exists()


def test_a_refused_photo_saves_nothing_and_the_mended_entry_keeps_its_key(send):
    refusal = send("failure", mode="<i>Burnt", photos=SimpleUploadedFile("a.jpg", b"")).json()
    assert (refusal["cause"], Failure.objects.count()) == ("“a.jpg” is empty.", 0)
    assert 'value="&lt;i&gt;Burnt"' in refusal["form"]
    assert send("failure", mode="Burnt").json()["url"] == Failure.objects.get().get_absolute_url()


def test_a_card_puts_the_models_frequent_components_and_their_modes_first(client):
    for code, mode in [("T2/MOTOR/1", "Burnt"), ("T2/MOTOR/2", "Noisy"), ("T2/MOTOR/3", "Noisy"), ("T2/COMP", "Leak")]:
        factories.failure(asset(code), "2024-01-01", mode=mode)
    press = factories.asset("PRESS")
    for _repeat in range(4):
        factories.failure(press, "2024-01-01", component=asset("T2/COMP").component, mode="Seized")
    factories.reading(asset("T1"), "2024-01-01", 1200)
    order(asset("T1/COMP"), title="Below")
    order(asset("T2"), title="Elsewhere")
    pack = cards.pack_of_one(asset("T1"))
    [card], [motor, compressor, *_rest] = pack["cards"], pack["kits"][0]["components"]
    assert (motor["code"], motor["modes"]) == ("MOTOR", ["Noisy", "Burnt", "Leak"])
    assert [number for number, _where in motor["positions"]] == ["1", "2", "3", "4"]
    assert (compressor["positions"], compressor["modes"][:2]) == ([], ["Leak", "Seized"])
    assert ([each["title"] for each in card["work"]], card["meters"][0]["last"]) == (["#1 · Below"], 1200)


def test_the_pack_is_bounded_and_keeps_own_work_then_units(client, monkeypatch):
    order(asset("T2/COMP")).assignees.add(client.member)

    def kept():
        return [card["code"] for card in client.get(link("phone-pack")).json()["cards"]]

    monkeypatch.setattr(cards, "MOST_CARDS", 12)
    assert (kept()[:3], len(kept())) == (["T2", "T2/COMP", "T1"], 12)
    monkeypatch.setattr(cards, "MOST_BYTES", 1500)
    assert 0 < len(kept()) < 12
    assert len(client.get(link("phone-pack")).content) < 1600


def test_labels_follow_the_filters_and_warn_of_an_address_that_no_phone_reaches(client, settings):
    page = client.get(link("asset-labels", within="T1", component="MOTOR")).text
    assert (page.count("qr-label"), "cannot reach" in page) == (4, True)
    # As a word, because the CSRF token is random letters and digits.
    assert not re.search(r"\bT2\b", page)
    settings.BASE_URL = "https://cmms.example.org"
    assert "cannot reach" not in client.get(link("asset-labels", code="T1")).text


def test_the_manifests_icons_have_their_stated_sizes_and_the_offline_page_names_nobody(client):
    icons = client.get("/manifest.webmanifest").json()["icons"]
    sizes = [Image.open(finders.find(icon["src"].removeprefix("/static/"))).size for icon in icons]
    assert [f"{width}x{height}" for width, height in sizes] == [icon["sizes"] for icon in icons]
    assert {(192, 192), (512, 512)} <= set(sizes)
    assert client.member.user.username not in client.get("/no-signal/").text
