"""What every API route gets from the bases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse
from django.utils import timezone
from rest_framework.test import APIClient

from assets.models.tree import Asset
from common.discovery import collect
from tenants.api.base import BaseViewSet
from tenants.api.limits import spend
from tenants.api.paging import Filters
from tenants.models.answers import KeptAnswer
from tenants.models.attachments import Attachment
from tenants.models.base import Record
from tenants.scoping import scope
from tests import factories
from workorders.models.failures import Failure

API = "/api/v1/orgs/acme/"
ROUTES = collect("api", "routes")
WITHOUT_A_ROUTE = {"tenants.Token": "A token that could make tokens would outlive its own revocation."}
WITHOUT_UPDATED_SINCE = {
    "reliability/at-risk": "worked out on request",
    "reliability/spares": "worked out on request",
    "reliability/states": "worked out on request",
    "work-board": "worked out on request",
    "dashboard": "worked out on request",
    "state-log": "millions of rows that keep no time of change; it takes `since`",
    "occurrences": "keeps no time of change; its work orders do",
}
FAILURE = {"asset": "P1", "time": "2024-03-01T08:00:00Z"}


def test_every_record_has_a_route():
    routed = {view.queryset.model for _prefix, view, _name in ROUTES if getattr(view, "queryset", None) is not None}
    records = {model for model in apps.get_models() if issubclass(model, Record)}
    assert {model._meta.label for model in records - routed} == WITHOUT_A_ROUTE.keys()


def test_a_list_with_no_time_of_change_refuses_updated_since(api):
    answer = api("admin").get(API + "state-log/", {"updated_since": "2100-01-01T00:00Z"})
    assert (answer.status_code, list(answer.json())) == (400, ["updated_since"])


def test_every_list_takes_updated_since(api):
    client, lacking = api("admin"), set()
    for prefix, view, name in ROUTES:
        if hasattr(view, "list"):
            filters = Filters().get_filterset_class(view, getattr(view, "queryset", None))
            if filters and "updated_since" in filters.base_filters:
                url = reverse(f"api:{name}-list", args=["acme"])
                assert client.get(url, {"updated_since": "2100-01-01T00:00Z"}).json()["results"] == [], prefix
            else:
                lacking.add(prefix)
    assert lacking == WITHOUT_UPDATED_SINCE.keys()


def test_every_route_that_writes_honours_idempotency_keys():
    for prefix, view, _name in ROUTES:
        extra = any(set(action.mapping) - {"get", "head"} for action in view.get_extra_actions())
        if extra or any(hasattr(view, name) for name in ("create", "update", "destroy")):
            assert issubclass(view, BaseViewSet), prefix


def test_updated_since_sees_writes_that_do_not_save_a_whole_record(api):
    updated, in_bulk, _untouched = (factories.asset(code) for code in "ABC")
    since = timezone.now()
    Asset.objects.filter(pk=updated.pk).update(name="new")
    Asset.objects.bulk_update([in_bulk], ["name"])
    found = api("viewer").get(f"{API}assets/", {"updated_since": since.isoformat()}).json()["results"]
    assert [each["code"] for each in found] == ["A", "B"]


def test_pages_neither_repeat_nor_skip_while_rows_come_and_go(api):
    client, first = api("viewer"), factories.asset("M")
    for code in "NOP":
        factories.asset(code)
    page = client.get(f"{API}assets/?page_size=2").json()
    first.delete()
    factories.asset("A")
    codes = [each["code"] for each in page["results"]]
    while page["next"]:
        page = client.get(page["next"]).json()
        codes += [each["code"] for each in page["results"]]
    assert codes == list("MNOPA")
    assert client.get(f"{API}assets/?cursor=cD14").status_code == 404  # p=x


def outcomes(response):
    return [row["outcome"] for row in response.json()["results"]]


def test_bulk_adds_changes_and_leaves_alone(api):
    client, same = api("planner"), factories.asset("SAME")
    factories.asset("OLD", level="system")
    rows = [
        {"code": "SITE", "name": "Site", "level": "site"},
        {"code": "NEW", "name": "New", "parent": "SITE"},
        {"code": "OLD", "name": "Renamed"},
        {"code": "SAME", "name": "SAME"},
    ]
    assert outcomes(client.post(f"{API}assets/bulk/", {"rows": rows})) == ["created", "created", "updated", "unchanged"]
    assert Asset.objects.values_list("name", "level").get(code="OLD") == ("Renamed", "system")
    assert Asset.objects.get(code="SAME").updated_at == same.updated_at
    assert outcomes(client.post(f"{API}assets/bulk/", {"rows": rows})) == ["unchanged"] * 4


def test_bulk_knows_a_rotable_by_its_type_and_serial(api):
    rows = [{"component": factories.component(code).code, "serial": "7"} for code in ("PUMP", "FAN", "PUMP")]
    assert outcomes(api("planner").post(f"{API}rotables/bulk/", {"rows": rows})) == ["created", "created", "unchanged"]


def test_bulk_is_all_or_nothing_unless_told(api):
    client, rows = api("planner"), [{"code": "A", "name": "A"}, {"code": "B", "name": "B", "parent": "NONE"}, {}]
    refused = client.post(f"{API}assets/bulk/", {"rows": rows})
    assert (refused.status_code, outcomes(refused)) == (400, ["not_saved", "rejected", "rejected"])
    assert [list(row["causes"]) for row in refused.json()["results"]] == [[], ["parent"], ["code"]]
    assert not Asset.objects.exists()
    partly = client.post(f"{API}assets/bulk/", {"rows": rows, "all_or_nothing": False})
    assert (partly.status_code, outcomes(partly)) == (200, ["created", "rejected", "rejected"])
    assert Asset.objects.get().code == "A"


def test_a_technician_may_add_and_repeat_in_bulk_but_not_change(api):
    factories.position(factories.asset("P1", meter="km"))
    client, row = api("technician"), {**FAILURE, "reference": "N1", "component": "PUMP", "meter_value": 5}
    for expected in ("created", "unchanged"):
        assert outcomes(client.post(f"{API}failures/bulk/", {"rows": [row]})) == [expected]
    changed = {"rows": [{**row, "mode": "Leak"}], "all_or_nothing": False}
    assert outcomes(client.post(f"{API}failures/bulk/", changed)) == ["rejected"]
    assert Failure.objects.get().mode == ""
    assert outcomes(api("planner").post(f"{API}failures/bulk/", changed)) == ["updated"]
    Failure.objects.update(voided_at=timezone.now())
    assert outcomes(client.post(f"{API}failures/bulk/", {"rows": [row]})) == ["void"]


def test_a_key_replays_its_answer_and_refuses_another_request(api):
    client, key = api("planner"), {"Idempotency-Key": "k"}
    assert client.post(f"{API}failures/", FAILURE, headers=key).status_code == 400
    factories.asset("P1")
    first = client.post(f"{API}failures/", FAILURE, headers=key)
    again = client.post(f"{API}failures/", dict(reversed(FAILURE.items())), headers=key)
    assert (again.status_code, again.json(), again["Idempotent-Replayed"]) == (201, first.json(), "true")
    assert client.post(f"{API}failures/", {**FAILURE, "mode": "Leak"}, headers=key).status_code == 422
    assert Failure.objects.count() == 1
    assert api("planner").post(f"{API}failures/", FAILURE, headers=key).json()["id"] != first.json()["id"]
    KeptAnswer.objects.update(created_at=timezone.now() - timedelta(hours=25))
    assert client.post(f"{API}failures/", {**FAILURE, "mode": "Leak"}, headers=key).status_code == 201


def test_a_key_knows_an_upload_by_its_content(api):
    client, record = api("planner"), {"record_type": "asset", "record_id": factories.asset().pk}

    def send(content):
        body = {**record, "file": SimpleUploadedFile("note.txt", content)}
        return client.post(f"{API}attachments/", body, format="multipart", headers={"Idempotency-Key": "k"})

    assert [send(content).status_code for content in (b"one", b"one", b"two")] == [201, 201, 422]
    assert Attachment.objects.get().size == 3


def test_a_kept_answer_does_not_show_its_secret(api):
    link = api("admin").post(f"{API}invitations/", {"role": "viewer"}, headers={"Idempotency-Key": "k"}).json()["link"]
    assert link.split("/")[-2] not in KeptAnswer.objects.get().answer


def test_simultaneous_repeats_write_once(transactional_db):
    with scope(factories.organisation("acme")):
        factories.asset("P1")
        headers = {"Authorization": f"Bearer {factories.token(factories.member('planner'))}", "Idempotency-Key": "k"}
        start = Barrier(4)

        def send(_number):
            try:
                start.wait(30)
                return APIClient().post(f"{API}failures/", FAILURE, headers=headers).json()["id"]
            finally:
                connection.close()

        with ThreadPoolExecutor(4) as pool:
            assert set(pool.map(send, range(4))) == {Failure.objects.get().pk}


def test_values_that_nothing_can_hold_are_refused_not_crashed_on(api):
    client = api("planner")
    for body in (r'{"code": "A", "name": "A", "level": "\ud800"}', "[" * 100_000, '{"initial_age": 1%s}' % ("0" * 400)):
        assert client.post(f"{API}assets/", body, content_type="application/json").status_code == 400
    assert client.get(f"{API}assets/", {"updated_since": "0001-01-01T00:00+12:00"}).status_code in (200, 400)


def test_each_token_has_its_own_rate(api, settings):
    settings.API_RATE, client = 2, api("viewer")
    answers = [client.get(f"{API}assets/") for _request in range(3)]
    assert [each.status_code for each in answers] == [200, 200, 429]
    assert 1 <= int(answers[2]["Retry-After"]) <= 30
    assert api("viewer").get(f"{API}assets/").status_code == 200


def test_an_allowance_refills_evenly_and_no_further_than_full(tmp_path):
    waits = [spend(tmp_path / "token", 2, now) for now in (0, 0, 0, 20, 31, 9000, 9000, 9000)]
    assert waits == pytest.approx([0, 0, 30, 10, 0, 0, 0, 30])
