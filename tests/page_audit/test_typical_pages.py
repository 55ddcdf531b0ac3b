from decimal import Decimal

import pytest
from django.test import Client

from common.formatting import exact_money, money
from common.links import link
from tests import factories
from tests.browser import log_in
from tests.page_audit.checks import Inspector
from tests.page_audit.refusals import refuse
from tests.page_audit.server import serving
from tests.reliability import stored

BROKEN = """() => {
  document.querySelector("main").insertAdjacentHTML("beforeend", '<input><p style="width:500px;color:#aaa">Wide');
  document.querySelector("main").insertAdjacentHTML("beforeend",
    '<div><button data-bs-toggle="dropdown">More</button><p class="dropdown-menu" style="width:500px">Wide');
  document.body.append(Object.assign(document.createElement("script"), { textContent: "1" }));
}"""


@pytest.fixture
def inspector(transactional_db, org, chromium):
    with serving() as origin, chromium.new_context(base_url=origin, service_workers="block") as context:
        page = context.new_page()
        log_in(page, factories.member("planner").user.username)
        yield Inspector(page, origin)


@pytest.mark.browser
def test_typical_pages_pass_the_audit_and_work_by_keyboard(inspector):
    asset, page = factories.asset("PRESS-1"), inspector.page
    for url in (link("asset-list"), asset.get_absolute_url(), "/accounts/email/", link("workorder-add")):
        assert inspector.open(url).ok
        assert not (faults := inspector.faults()), f"{url}: {faults}"

    page.locator("#id_asset").press_sequentially("pre")
    page.wait_for_selector("[role=option]")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    assert page.input_value("#id_asset") == "PRESS-1"
    page.get_by_role("button", name="Assets").press("ArrowDown")
    assert page.evaluate("document.activeElement.matches('.dropdown-menu.show a')")
    page.keyboard.press("Escape")
    assert page.evaluate("document.activeElement.textContent") == "Assets"

    assert refuse(page) == []
    page.route("**/*", lambda route: route.fulfill(body="<main></main>", content_type="text/html"), times=1)
    assert refuse(page) == ["no error is shown beside the form", "what was typed in description is lost"]

    assert inspector.open(link("org-home") + "nothing/").status == 404
    page.evaluate(BROKEN)
    faults = " ".join(inspector.faults())
    for fault in ("scrolls sideways", "phone: axe color-contrast", "desktop: axe label", "Content Security Policy"):
        assert fault in faults
    assert "phone: menu More: reaches off the screen" in faults


def test_a_refused_request_says_what_to_do(db):
    client = Client(enforce_csrf_checks=True)
    expired, unknown_host = client.post("/accounts/login/"), client.get("/accounts/login/", HTTP_HOST="not a host")
    assert (expired.status_code, "copy what you typed" in expired.text) == (403, True)
    assert (unknown_host.status_code, "CMMS_ALLOWED_HOSTS" in unknown_host.text) == (400, True)


def test_a_table_explains_the_statistics_that_it_shows(login):
    client = login("viewer")
    assert "exposure over failures" not in client.get(link("fleet")).text
    stored.unit(factories.asset())
    page = client.get(link("fleet")).text
    assert "<dt>MTBF:</dt> <dd>Mean use between failures: exposure over failures.</dd>" in page
    assert "Mean downtime" not in page


def test_estimates_are_rounded_and_bookings_keep_their_cents():
    estimates = [money(amount, "EUR") for amount in (0.5, 20.0, 100.4, Decimal("2404.02"))]
    bookings = [exact_money(Decimal(amount), "EUR") for amount in ("0.0125", "20.0000", "2404.02")]
    assert [text.removesuffix("\N{NO-BREAK SPACE}EUR") for text in estimates] == ["0.50", "20", "100", "2,404"]
    assert [text.removesuffix("\N{NO-BREAK SPACE}EUR") for text in bookings] == ["0.0125", "20.00", "2,404.02"]
