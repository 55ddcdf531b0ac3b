"""Takes one Chromium through the visits, and prints what it finds."""

from collections import Counter
from fnmatch import fnmatch
from functools import cache, partial

from allauth.mfa.models import Authenticator
from django.test import override_settings
from playwright.sync_api import Error

from cmms.demo.loading import load_demo, saved_logins
from cmms.installation import migrate_if_needed
from tests import factories
from tests.browser import log_in, open_chromium
from tests.page_audit.checks import Inspector
from tests.page_audit.server import serving
from tests.page_audit.visits import LEFT_OUT, SECOND_STEP, visits

TALLEST = 5000
IS_PAGE = "document.doctype && document.contentType == 'text/html'"


def _password(username):
    return saved_logins().get(username, factories.PASSWORD)


def _log_in(page, username, halfway):
    log_in(page, username, _password(username))
    codes = Authenticator.objects.filter(user__username=username, type="recovery_codes").first()
    if codes and not halfway:
        page.fill("[name=code]", codes.wrap().get_unused_codes()[0])
        with page.expect_navigation():
            page.press("[name=code]", "Enter")


def _reach(inspector, visit):
    """Why there is no page to audit, or nothing once it is open."""
    why = ""
    for address in visit.addresses():
        try:
            response = inspector.open(address)
        except Error as error:
            if "Download is starting" in error.message:
                return "a download"
            if "ERR_HTTP_RESPONSE_CODE_FAILURE" not in error.message:
                raise
            why = "refused, with no page"
            continue
        if "/reauthenticate/?next=" in response.url:
            inspector.page.fill("[name=password]", _password(visit.user))
            with inspector.page.expect_navigation():
                inspector.page.press("[name=password]", "Enter")
            response = inspector.open(address)
        if response.status == visit.status:
            # allauth moves a reset key from the address to the session.
            if response.request.redirected_from and not response.url.endswith("-set-password/"):
                why = "a redirect"
                continue
            return "" if inspector.page.evaluate(IS_PAGE) else "no page"
        why = f"status {response.status}"
        assert response.status < 500, f"{why} at {address}"
    return why


def _save(page, folder, name, look):
    height = min(TALLEST, page.evaluate("document.documentElement.scrollHeight"))
    clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": height}
    page.screenshot(path=folder / f"{name}.{look}.jpg", full_page=True, clip=clip)
    (folder / f"{name}.txt").write_text(page.inner_text("body"), encoding="utf-8")


def audit(options):
    migrate_if_needed()
    load_demo(print)
    tally = Counter()
    with (
        override_settings(ROOT_URLCONF="tests.page_audit.urls"),
        serving(options.port) as origin,
        open_chromium() as chromium,
    ):

        @cache
        def inspector_of(username, halfway):
            page = chromium.new_context(base_url=origin, locale=options.language, service_workers="block").new_page()
            page.set_default_timeout(120_000)
            if username:
                _log_in(page, username, halfway)
            return Inspector(page, origin)

        for visit in visits():
            if not any(fnmatch(visit.name, pattern) for pattern in options.routes):
                continue
            inspector = inspector_of(visit.user, visit.name == SECOND_STEP)
            save = options.screenshots and partial(_save, inspector.page, options.screenshots, visit.name)
            try:
                if why := _reach(inspector, visit):
                    tally["skipped"] += 1
                    print(f"skip {visit.name}: {why}", flush=True)
                    continue
                faults = inspector.faults(save)
            except (AssertionError, Error) as error:
                faults = [str(error)]
            tally["faulty" if faults else "passed"] += 1
            address = inspector.page.url.removeprefix(origin)
            print(f"{'FAIL' if faults else 'ok  '} {visit.name} {address}", *faults, sep="\n       ", flush=True)
    for name, why in LEFT_OUT.items():
        print(f"left out {name}: {why}")
    print(f"{tally['passed']} pages passed, {tally['faulty']} have faults, {tally['skipped']} routes gave no page.")
    return int(bool(tally["faulty"]) or not tally["passed"])
