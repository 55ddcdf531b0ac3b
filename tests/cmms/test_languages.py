from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone, translation

from common.discovery import collect
from reliability.forms.states import RatesField
from tenants import jobs
from tenants.languages import member_language, organisation_language
from tenants.scoping import scope
from tenants.services.mail import send_due
from tenants.services.notices import notify
from tests import factories

PORTUGUESE = {"Accept-Language": "pt-PT"}


def test_a_browser_from_brazil_gets_portuguese_and_can_switch_before_logging_in(db, client):
    brazil = {"Accept-Language": "pt-BR,en;q=0.5"}
    assert "palavra-passe" in client.get("/accounts/login/", headers=brazil).text.lower()
    assert client.post("/language/", {"language": "xx"}).status_code == 400
    assert client.post("/language/", {"language": "en", "next": "//elsewhere.example/"}).url == "/"
    assert '<html lang="en"' in client.get("/accounts/login/", headers=brazil).text


def test_a_members_choice_holds_on_another_device(login):
    first, second = login("technician"), Client(headers={"Accept-Language": "en"})
    second.force_login(first.member.user)
    first.post("/language/", {"language": "pt"})
    for path in ("/o/acme/failures/", "/accounts/password/change/"):
        assert "Terminar sessão" in second.get(path).text
    assert "Log out" in login("technician").get("/o/acme/failures/").text


def test_e_mail_follows_the_choice_then_the_last_login_then_the_colleagues(org, login):
    never_seen = factories.member("viewer")
    assert member_language(never_seen) == "en"
    with translation.override("pt"):
        member = login("planner").member
    assert member_language(member) == member_language(never_seen) == organisation_language() == "pt"
    member.language = "en"
    assert member_language(member) == "en"


def test_a_job_answers_in_the_language_of_who_asked(org, monkeypatch):
    monkeypatch.setitem(jobs.KINDS, "greet", jobs.JobKind("", lambda job: translation.gettext("Failures")))
    with scope(org, factories.member("planner").user), translation.override("pt"):
        asked = jobs.enqueue("greet")
    jobs.run_job(asked.pk)
    asked.refresh_from_db()
    assert asked.result == "Avarias"


def test_a_reading_is_typed_in_portuguese_and_the_api_gives_it_the_same_in_every_language(login, api):
    factories.asset("BUS", meter="km")
    technician, token = login("technician"), api("viewer")
    typed = {"asset": "BUS", "time": f"{timezone.localtime() - timedelta(days=1):%d/%m/%Y %H:%M}"}
    refused = technician.post("/o/acme/readings/add/", {**typed, "value": "1.234"}, headers=PORTUGUESE)
    assert "Introduza um número como 1234,5" in refused.context["form"].errors["value"][0]
    technician.post("/o/acme/readings/add/", {**typed, "value": "1 234,5"}, headers=PORTUGUESE)
    assert "1\u00a0234,5" in technician.get("/o/acme/readings/", headers=PORTUGUESE).text
    english = token.get("/api/v1/orgs/acme/readings/").json()
    assert [row["value"] for row in english["results"]] == [1234.5]
    assert token.get("/api/v1/orgs/acme/readings/", headers=PORTUGUESE).json() == english


def test_numbers_inside_a_text_are_not_misread_either():
    with translation.override("pt"):
        assert RatesField().clean("Up; Down; 1,234")[0]["rate"] == 1.234
        assert RatesField().prepare_value([{"from": "Up", "to": "Down", "rate": 1.234}]) == "Up; Down; 1,234"
        with pytest.raises(ValidationError, match="milhares"):
            RatesField().clean("Up; Down; 1.234")


def test_the_api_reads_the_numbers_of_a_query_the_same_in_every_language(api):
    for headers in ({}, PORTUGUESE):
        client = api("planner")
        found = [
            client.get(f"/api/v1/orgs/acme/imports/?job={job}", headers=headers) for job in ("1000", "1,000", "1 000")
        ]
        assert [response.status_code for response in found] == [200, 400, 400]


def test_an_e_mail_is_worded_for_its_reader(org, mailoutbox):
    reader = factories.member("planner")
    reader.language, reader.user.email = "pt", "reader@example.org"
    reader.save()
    reader.user.save()
    low = next(kind for kind in collect("notices", "kinds") if "Low stock in" in str(kind.subject))
    notify([reader], low, url="/", store="MAIN", part="OIL", on_hand=1234.5, reserved=0, on_order=0)
    send_due()
    assert mailoutbox[0].subject.endswith("Stock baixo em MAIN: OIL")
    assert "Em stock: 1\u00a0234,5." in mailoutbox[0].body
