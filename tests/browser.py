"""Chromium, for tests marked `browser`."""

import os
from contextlib import contextmanager

import pytest
from django.db import connections

from tests import factories, services

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 800}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


@contextmanager
def open_chromium():
    from playwright.sync_api import sync_playwright

    # Playwright keeps an event loop running in this thread, which Django would take for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
    before = set(connections.all(initialized_only=True))
    try:
        with sync_playwright() as playwright:
            try:
                yield playwright.chromium.launch(executable_path=services.chromium(), args=QUIET)
            finally:
                # Beside an event loop Django opens a second connection, which nobody else would close.
                for connection in set(connections.all(initialized_only=True)) - before:
                    connection.close()
    finally:
        del os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"]


def log_in(page, username, password=factories.PASSWORD):
    page.goto("/accounts/login/")
    page.fill("[name=login]", username)
    page.fill("[name=password]", password)
    page.click("main button[type=submit]")
    page.wait_for_url(lambda url: "/accounts/login/" not in url)


@pytest.fixture
def chromium():
    services.require("browser")
    with open_chromium() as browser:
        yield browser


@pytest.fixture
def browse(live_server, org, chromium):
    """`browse("planner")` is a page of the live server, logged in as a new member. A script error fails the test."""
    errors = []

    def make(role, viewport=DESKTOP, **options):
        page = chromium.new_context(base_url=live_server.url, viewport=viewport, **options).new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.member = factories.member(role)
        log_in(page, page.member.user.username)
        return page

    yield make
    assert not errors
