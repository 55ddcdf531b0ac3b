"""The main job in a browser, against the real server, worker and queue."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser import DESKTOP, PHONE, log_in

pytestmark = pytest.mark.browser
WORKER = {"timeout": 120_000}


def test_from_a_logged_failure_to_a_completed_replacement(installation, chromium, tmp_path):
    assert installation.run("load_demo", "--only", "press-parts").returncode == 0
    installation.serve()
    passwords = json.loads((tmp_path / "data/demo-logins.json").read_text())

    def page_of(role, viewport):
        page = chromium.new_context(base_url=installation.url, viewport=viewport).new_page()
        page.set_default_timeout(120_000)
        log_in(page, role, passwords[role])
        return page

    technician = page_of("technician", PHONE)
    technician.get_by_role("link", name="Log failure").click()
    technician.locator("[name=asset]").press_sequentially("1001 pin")
    technician.get_by_role("option", name="1001/PIN").click()
    technician.get_by_role("button", name="Log failure").click()
    technician.wait_for_url(re.compile(r"/failures/\d+/"))

    log = tmp_path / "log.csv"
    log.write_text(f"asset;time;component\n1002;{datetime.now(UTC) - timedelta(days=2):%Y-%m-%d %H:%M};PIN\n")
    planner = page_of("planner", DESKTOP)
    planner.goto("/o/press-parts/imports/add/")
    planner.set_input_files("[name=file]", log)
    planner.locator("main").get_by_role("button", name="Import", exact=True).click()
    planner.wait_for_url(re.compile(r"/imports/(results/)?\d+/"))

    planner.goto("/o/press-parts/suggestions/")
    with planner.expect_navigation():
        planner.get_by_role("button", name="Recompute now").click()
    planner.get_by_role("link", name="Replace each PIN").click()
    # The study's seven failures, the logged one and the uploaded one.
    expect(planner.locator(".figures div", has=planner.get_by_text("Failures", exact=True))).to_contain_text(
        re.compile(r"Failures\s*9\s*Lives")
    )
    expect(planner.locator("figure.chart[data-drawn]")).to_have_count(3, **WORKER)
    planner.fill("[name=interval]", "200")
    planner.select_option("[name=period]", "days")
    planner.get_by_role("button", name="Accept").click()
    expect(planner.locator("main")).to_contain_text(re.compile(r"Accepted interval\s*200 days"), **WORKER)

    # 1001 and 1002 have new pins, and 10003 had one ten weeks ago: only the other three are past 200 days.
    technician.goto("/o/press-parts/work-orders/")
    orders = technician.locator("tbody tr", has_text="/PIN")
    assert sorted(orders.locator("[data-label=Asset]").all_inner_texts()) == ["13004/PIN", "13005/PIN", "13006/PIN"]
    orders.first.get_by_role("link").first.click()
    technician.get_by_role("link", name="Complete").click()
    technician.get_by_role("button", name="Complete").click()
    expect(technician.locator(".facts")).to_contain_text("Done", **WORKER)
