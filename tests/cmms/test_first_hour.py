"""From an SAP list to a plan, by nothing but the links and buttons of the pages."""

from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from scipy.optimize import minimize_scalar
from scipy.stats import weibull_min

from common.links import link
from reliability.models.suggestions import Suggestion
from tests import synthetic_sap
from tests.reliability.test_pages import href, text
from workorders.models.plans import Plan


@pytest.fixture
def admin(login, run_jobs):
    """A client whose `send` posts a form, lets the worker run, and ends on the page that the job leads to."""
    client = login("admin")

    def send(url, **data):
        with run_jobs():
            response = client.post(url, data)
        return client.get(response.url, follow=True)

    client.send = send
    return client


def inbox_after_importing(admin, content):
    upload = href(admin.get(link("org-home")), "Import files")
    assert admin.get(upload).context["form"]["create_assets"].value() is True
    preview = admin.send(upload, file=SimpleUploadedFile("iw29.txt", content), create_assets="on", dry_run="")
    assert 'form="again">Import<' in preview.text
    results = admin.send(preview.request["PATH_INFO"], create_assets="on")
    return admin.get(href(results, "See the results"))


def excess_cost(interval, planned, failure):
    """Over that of the best interval, on the seals' true life."""
    life = weibull_min(synthetic_sap.SEAL_SHAPE, scale=synthetic_sap.SEAL_SCALE)

    def rate(age):
        use = life.expect(lambda x: x, ub=age) + age * life.sf(age)
        return (planned * life.sf(age) + failure * life.cdf(age)) / use

    return rate(interval) / minimize_scalar(rate, bounds=(500, 9000), options={"xatol": 20}).fun - 1


def test_a_part_that_wears_out_gets_its_interval_and_then_its_costs(admin):
    inbox = inbox_after_importing(admin, synthetic_sap.notification_list())
    seal = Suggestion.objects.get()
    assert (seal.kind, seal.component.code) == ("replace", "M010")
    assert excess_cost(seal.interval, 1, 5) < 0.02
    assert seal.get_absolute_url() in inbox.text

    page = admin.get(seal.get_absolute_url())
    assert "rests on a guess" in text(page)
    assert f"{seal.interval / 168:g} weeks The age at which to change each part, in calendar time" in text(page)
    assert "The records end on 17 Dec 2023" in text(page)
    costs = href(page, "Enter the costs")
    assert admin.get(costs).context["form"]["component"].value() == "M010"
    page = admin.send(costs, component="M010", cost_preventive=400, cost_failure=6000)
    assert page.request["PATH_INFO"] == seal.get_absolute_url()
    assert "rests on a guess" not in text(page)

    offered = {field.name: field.value() for field in page.context["form"] if field.value()}
    admin.send(link("suggestion-accept", seal.pk), **offered)
    assert excess_cost(Plan.objects.get().interval, 400, 6000) < 0.02


def test_parts_that_do_not_wear_out_get_no_suggestion_and_the_page_says_why(admin):
    sample = Path(__file__).parents[1] / "data/sap/notifications-pt-unconverted.txt"
    inbox = text(inbox_after_importing(admin, sample.read_bytes()))
    assert not Suggestion.objects.exists()
    assert "no wear-out, so changing" in inbox
    assert "advice needs 5 failures at a known age" in inbox
