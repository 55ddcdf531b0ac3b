"""Takes one Chromium through the visits, and prints what it finds."""

from collections import Counter
from fnmatch import fnmatch
from functools import cache, partial

from allauth.mfa.models import Authenticator
from django.test import override_settings
from playwright.sync_api import Error

from cmms.demo.loading import saved_logins
from tests import factories
from tests.browser import log_in, open_chromium
from tests.page_audit.checks import Inspector
from tests.page_audit.refusals import refuse
from tests.page_audit.server import serving
from tests.page_audit.visits import SECOND_STEP, visits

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


def _faults(inspector, visit, options, tally):
    """Of the page that is open, and then of its form refused."""
    page = inspector.page
    save = options.screenshots and partial(_save, page, options.screenshots, visit.name)
    # The main menu depends on the role alone, and each role has a home page.
    found = inspector.faults(save, "body" if visit.name.startswith("org-home") else "main")
    if not (spoken := page.get_attribute("html", "lang") or "").startswith(options.language):
        found.append(f"its language is “{spoken}”")
    if (faults := refuse(page, inspector.take_phone)) is not None:
        tally["refused"] += 1
        found += [f"refused: {fault}" for fault in faults + inspector.faults_of_form(save)]
    return found


def audit(options, part):
    """Of every so many visits, the one with this number. Gives the count of each outcome."""
    tally = Counter()
    with override_settings(ROOT_URLCONF="tests.page_audit.urls"), serving() as origin, open_chromium() as chromium:

        @cache
        def inspector_of(username, halfway):
            page = chromium.new_context(base_url=origin, locale=options.language, service_workers="block").new_page()
            page.set_default_timeout(120_000)
            if username:
                _log_in(page, username, halfway)
            return Inspector(page, origin)

        wanted = [visit for visit in visits() if any(fnmatch(visit.name, pattern) for pattern in options.routes)]
        for visit in wanted[part :: options.jobs]:
            inspector, address = inspector_of(visit.user, visit.name == SECOND_STEP), ""
            try:
                if why := _reach(inspector, visit):
                    tally["skipped"] += 1
                    print(f"skip {visit.name}: {why}", flush=True)
                    continue
                address = inspector.page.url.removeprefix(origin)
                faults = _faults(inspector, visit, options, tally)
            except (AssertionError, Error) as error:
                faults = [str(error)]
            tally["faulty" if faults else "passed"] += 1
            print("\n       ".join([f"{'FAIL' if faults else 'ok  '} {visit.name} {address}", *faults]), flush=True)
    return tally
