"""A technician's phone in Chromium. Playwright's offline switch spares service workers, so the server hangs up too."""

import io
import socket
import threading
from datetime import timedelta

import pytest
import zxingcpp
from django.contrib.sessions.models import Session
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from assets.models.meters import Reading
from assets.services.tree import save_asset
from common.links import link
from tenants.models.attachments import Attachment
from tests import factories
from tests.assets.depot import asset, make_depot
from tests.browser import PHONE, log_in
from tests.workorders.plan_helpers import order
from tests.workorders.test_checklists import PAD, checklist
from workorders.models.failures import Failure
from workorders.services.checklists import add_checklist

pytestmark = pytest.mark.browser
PHOTO = {"name": "motor.jpg", "mimeType": "image/jpeg", "buffer": b"\xff\xd8\xff" + bytes(range(256))}
KEPT = "async () => [(await Outbox.all()).length, await caches.keys()]"


class Wire:
    """`state` is "up", "down" (nothing reaches the server) or "lossy" (an entry is recorded, but not answered)."""

    def __init__(self, server, monkeypatch):
        self.state, self.local = "up", threading.local()
        self.app, finish = server.get_app(), server.finish_request

        def remember(connection, address):
            self.local.connection = connection
            finish(connection, address)

        monkeypatch.setattr(server, "finish_request", remember)
        monkeypatch.setattr(server, "application", self)

    def __call__(self, environ, start_response):
        if self.state == "lossy" and environ["REQUEST_METHOD"] == "POST" and "/outbox/" in environ["PATH_INFO"]:
            self.app(environ, lambda *args: None).close()
        elif self.state != "down":
            return self.app(environ, start_response)
        self.local.connection.shutdown(socket.SHUT_RDWR)
        raise ConnectionAbortedError

    def set(self, page, state):
        self.state = state
        page.context.set_offline(state == "down")


@pytest.fixture
def wire(live_server, monkeypatch):
    expect.set_options(timeout=30_000)
    yield Wire(live_server.thread.httpd, monkeypatch)
    expect.set_options(timeout=5_000)


@pytest.fixture
def page(wire, browse):
    make_depot()
    factories.failure(asset("T2/MOTOR/1"), "2024-01-01", mode="Burnt")
    return browse("technician", PHONE, has_touch=True)


def get_ready(page):
    page.goto(link("phone"))
    expect(page.locator("#readiness")).to_contain_text("Ready for no signal")


def save(page):
    page.get_by_role("button", name="Save").tap()
    expect(page.locator("#actions")).to_be_visible()


def enter_reading(page, value):
    page.get_by_role("link", name="Enter reading").tap()
    page.fill("#value", value)
    save(page)


def test_from_a_printed_label_to_a_failure_in_five_taps_and_what_is_refused(page, wire, live_server, settings):
    settings.BASE_URL = live_server.url
    tram = asset("T1")
    page.goto(link("asset-labels", code="T1"))
    [label] = zxingcpp.read_barcodes(Image.open(io.BytesIO(page.locator(".qr-label").screenshot())))
    tram.code = "T1-NEW"
    save_asset(tram)
    page.goto(label.text)
    expect(page.locator("h1")).to_contain_text("T1-NEW")
    page.evaluate("() => { window.taps = 0; addEventListener('pointerdown', () => taps++) }")

    def log_failure():
        page.get_by_role("link", name="Log failure").tap()
        for target in ("#components .choice", "#positions .choice:has([value='3'])", "#modes-offered .choice"):
            assert page.locator(target).first.bounding_box()["height"] >= 48
            page.locator(target).first.tap()
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        save(page)

    page.evaluate("() => { const now = Date.now; Date.now = () => now() - 3 * 3600e3 }")
    log_failure()
    expect(page.locator(".entry")).to_contain_text("Failure logged.")
    assert page.evaluate("taps") == 5
    failure = Failure.objects.get(reported_by=page.member.user)
    assert (failure.asset.position, failure.component.code, failure.mode) == ("3", "MOTOR", "Burnt")
    assert timezone.now() - failure.time < timedelta(minutes=1), "the phone's slow clock is allowed for"

    log_failure()
    expect(page.locator(".entry").first).to_contain_text("may be on record already")
    page.get_by_role("button", name="It is another failure").tap()
    expect(page.locator(".entry").first).to_contain_text("Failure logged.")
    assert Failure.objects.filter(asset=failure.asset).count() == 2

    for _attempt in range(2):
        enter_reading(page, "1e20")
        expect(page.locator(".entry").first).to_contain_text("A meter cannot show")
    page.reload()
    expect(page.locator("#phone")).to_contain_text("Refused, to mend or discard: 2")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Discard").first.tap()
    expect(page.locator("#phone")).to_contain_text("Refused, to mend or discard: 1")
    page.fill(".entry [name=value]", "1500")
    page.get_by_role("button", name="Send again").tap()
    expect(page.locator(".entry").first).to_contain_text("Reading saved.")
    assert Reading.objects.get().value == 1500

    get_ready(page)
    page.goto(link("reading-add", asset="T2"))
    wire.set(page, "down")
    page.fill("[name=value]", "70")
    page.get_by_role("button", name="Save").tap()
    expect(page.locator("#phone")).to_contain_text("No signal")
    expect(page.locator("#phone")).to_contain_text("Waiting to be sent: 1")
    page.get_by_role("button", name="Menu").tap()
    page.get_by_role("button", name=page.member.user.username).tap()
    page.once("dialog", lambda dialog: dialog.dismiss())
    with page.expect_event("dialog") as asked:
        page.get_by_role("button", name="Log out").tap()
    assert "have not been sent: 1" in asked.value.message
    assert page.evaluate(KEPT)[0] == 4
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name=page.member.user.username).tap()
    page.get_by_role("button", name="Log out").tap()
    expect(page.get_by_text("This phone has been cleared")).to_be_visible()
    assert page.evaluate(KEPT) == [0, ["rocof-files"]]
    wire.set(page, "up")
    page.wait_for_url("**/accounts/login/")
    assert (Session.objects.count(), Reading.objects.count()) == (0, 1)


def test_entries_made_with_no_signal_arrive_exactly_once_and_as_their_author(page, wire):
    work = add_checklist(order(asset("T1")), checklist("C", {"text": "Earth", "is_safety": True}, PAD))
    work.assignees.add(page.member)
    get_ready(page)
    wire.set(page, "down")
    began = timezone.now()

    page.goto(link("scan", asset("T1").pk))
    expect(page.locator("#phone")).to_contain_text("No signal")
    page.get_by_role("link", name="Log failure").tap()
    page.locator("#components .choice").first.tap()
    page.fill("[name=description]", "<b>Smoke</b>")
    page.set_input_files("#photos", PHOTO)
    save(page)
    enter_reading(page, "1500")
    page.reload()
    expect(page.locator(".entry").last).to_contain_text("<b>Smoke</b>")
    page.get_by_role("link", name="Fix it").tap()
    page.fill(".step [name=value]", "6.5")
    page.get_by_role("button", name="Record").tap()
    expect(page.locator(".step").last).to_contain_text("Safety comes first")
    page.get_by_role("button", name="Pass").tap()
    expect(page.locator(".step").first).to_contain_text("Waiting")
    page.get_by_role("button", name="Record").tap()
    expect(page.locator(".step").last).to_contain_text("Waiting 6.5 mm")
    page.goto(link("scan", factories.asset("UNSEEN", meter="h").pk))
    expect(page.locator("#stranger")).to_be_visible()
    enter_reading(page, "12")
    expect(page.locator("#phone")).to_contain_text("Waiting to be sent: 5")
    ended = timezone.now()

    Session.objects.all().delete()
    wire.set(page, "up")
    expect(page.locator("#phone")).to_contain_text("Log in again to send what is waiting: 5")
    log_in(page, factories.member("technician").user.username)
    assert page.evaluate("Phone.flush()")
    expect(page.locator("#phone")).to_have_text(f"Waiting for {page.member.user} to log in: 5")
    assert f"rocof-shelf-{page.member.user_id}" not in page.evaluate(KEPT)[1]
    assert (Failure.objects.count(), Reading.objects.count()) == (1, 0)

    Session.objects.all().delete()
    wire.state = "lossy"
    log_in(page, page.member.user.username)
    assert not page.evaluate("Phone.flush()")
    assert Failure.objects.count() == 2
    expect(page.locator("#phone")).to_contain_text(": 5")

    second = page.context.new_page()
    second.goto(work.get_absolute_url())
    wire.state = "up"
    for tab in (page, second):
        tab.evaluate("() => { Phone.flush() }")
    expect(second.locator("#step-progress")).to_have_text("2 of 2 recorded")
    assert page.evaluate("Phone.flush()")
    expect(page.locator("#phone")).to_have_text("Sent, with a warning: 1")
    failure = Failure.objects.get(asset__code="T1")
    readings, steps = Reading.objects.order_by("time"), work.steps.all()
    assert [(each.meter.asset.code, each.value) for each in readings] == [("T1", 1500), ("UNSEEN", 12)]
    assert [(each.result, each.recorded_by) for each in steps] == [(r, page.member.user) for r in ("pass", "fail")]
    assert (failure.reported_by, Attachment.objects.get().file.read()) == (page.member.user, PHOTO["buffer"])
    times = [failure.time, *(each.time for each in readings), *(each.recorded_at for each in steps)]
    assert all(began <= time <= ended for time in times)
