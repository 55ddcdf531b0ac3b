from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from assets.models.meters import Reading
from assets.services.catalogue import save_breakdown_item
from assets.services.tree import retire_asset
from common.links import link
from tests import factories
from tests.assets.depot import asset, errors, make_depot, rows
from tests.browser import PHONE
from workorders.models.failures import Failure, FailureCode
from workorders.services.failure_choices import choices_for

TYPED = {"key": "k1", "asset": "T1", "component": "MOTOR", "position": "3", "time": "2024-03-01T08:00"}


@pytest.fixture
def depot(org):
    return make_depot()


@pytest.fixture
def log(depot, login):
    client = login("technician")
    return lambda **changes: client.post(link("failure-add"), TYPED | changes)


def test_a_failure_lands_on_its_position_with_durations_and_reading(log):
    times = {"started_at": "2024-03-01T08:30", "restored_at": "2024-03-01T10:15"}
    response = log(**times, failure_code="Z32", mode="Burnt", meter_value=1200, delay_minutes=12, needed_rescue="on")
    failure = Failure.objects.get()
    assert response.url == failure.get_absolute_url()
    assert (failure.asset.code, failure.waiting_hours, failure.downtime_hours) == ("T1/MOTOR/3", 0.5, 2.25)
    assert (failure.failure_code.code, failure.delay_minutes, failure.needed_rescue) == ("Z32", 12, True)
    assert (failure.reading.meter.asset.code, failure.reading.value) == ("T1", 1200)
    assert failure.reported_by.username.startswith("technician")


@pytest.mark.parametrize(
    ("named", "component", "placed"),
    [
        ("T1", "MOTOR", "T1"),
        ("T1", "COMP", "T1/COMP"),
        ("T1/BOGIE/2", "MOTOR", "T1/BOGIE/2"),
        ("t1/comp", "", "T1/COMP"),
    ],
)
def test_with_no_position_a_failure_sits_on_what_holds_all_candidates(log, named, component, placed):
    log(asset=named, component=component, position="")
    failure = Failure.objects.get()
    assert (failure.asset.code, failure.component.code, failure.downtime_hours) == (placed, component or "COMP", None)


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"time": "2150-01-01T00:00"}, "time", "future"),
        ({"time": "0001-01-01T00:00"}, "time", "year"),
        ({"restored_at": "2024-03-01T07:00"}, "restored_at", "before the failure"),
        ({"started_at": "2024-03-01T10:00", "restored_at": "2024-03-01T09:00"}, "restored_at", "before the start"),
        ({"restored_at": "2024-03-01T09:00", "is_open": "on"}, "restored_at", "both restored and still down"),
        ({"position": "5"}, "position", "no MOTOR in position 5"),
        ({"asset": "T1/MOTOR/1"}, "position", "is not position 3"),
        ({"asset": "T1/COMP"}, "component", "T1/COMP has no MOTOR"),
        ({"asset": "FLEET"}, "asset", "Name the unit"),
        ({"asset": "T\x009"}, "asset", "Null"),
        ({"meter_value": 5}, "meter_value", "lower than the earlier reading"),
        ({"delay_minutes": -1, "meter_value": 500}, "delay_minutes", "negative"),
    ],
)
def test_a_refusal_names_its_cause_saves_nothing_and_keeps_the_input(depot, log, change, field, cause):
    factories.reading(depot.one, "2024-01-01", 100)
    response = log(description="Smoke at the rear", **change)
    assert cause in errors(response)[field]
    for kept in (cause, "Smoke at the rear", 'value="MOTOR" selected', 'value="k1"'):
        assert kept in response.text
    assert (Failure.objects.count(), Reading.objects.count()) == (0, 1)


@pytest.mark.parametrize(
    ("time", "restored_at", "hours"),
    [
        ("2024-03-31T00:00", "2024-03-31T04:00", 3),
        ("2024-10-27T00:00", "2024-10-27T04:00", 5),
        ("2024-10-27T01:30", "2024-10-27T04:00", 3.5),
    ],
)
def test_downtime_is_real_time_across_daylight_saving(org, log, time, restored_at, hours):
    org.timezone = "Europe/Lisbon"
    org.save()
    assert log(time=time, restored_at=restored_at).url == log(time=time, restored_at=restored_at).url
    assert Failure.objects.get().downtime_hours == hours


def test_a_likely_duplicate_is_saved_only_when_confirmed(log):
    first = factories.failure(asset("T1/MOTOR/3"), "2024-03-01 06:00")
    assert log(meter_value=10).context["duplicates"] == [first]
    assert (Failure.objects.count(), Reading.objects.count()) == (1, 0)
    assert log(confirmed="yes").url == log(confirmed="yes").url
    assert Failure.objects.count() == 2


@pytest.mark.parametrize(
    ("code", "time", "fields", "warns"),
    [
        ("T1", "2024-03-01 09:00", {}, True),
        ("T1/BOGIE/2", "2024-03-01 09:00", {}, True),
        ("T1/MOTOR/3", "2024-02-01", {"is_open": True}, True),
        ("T1/MOTOR/3", "2024-02-01", {}, False),
        ("T1/MOTOR/4", "2024-03-01 09:00", {}, False),
        ("T1/COMP", "2024-03-01 09:00", {}, False),
        ("T2/MOTOR/3", "2024-03-01 09:00", {}, False),
    ],
)
def test_what_counts_as_a_likely_duplicate(log, code, time, fields, warns):
    factories.failure(asset(code), time, **fields)
    assert log().status_code == (200 if warns else 302)


def test_going_back_and_changing_the_form_logs_another_failure(log):
    assert log().url != log(asset="T2").url


@pytest.mark.django_db(transaction=True)
def test_simultaneous_submissions_make_one_record(depot, login):
    clients, url, gate = [login("technician") for _ in range(4)], link("failure-add"), Barrier(4)

    def submit(client):
        gate.wait()
        try:
            return client.post(url, TYPED | {"meter_value": 10}).url
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(submit, clients)) == {Failure.objects.get().get_absolute_url()}
    assert Reading.objects.count() == 1


def test_the_models_frequent_components_and_modes_come_first(depot):
    for code, mode in [("T2/MOTOR/1", "Burnt"), ("T2/MOTOR/2", "Burnt"), ("T2/MOTOR/2", "Noise"), ("T1/COMP", "Leak")]:
        factories.failure(asset(code), "2024-01-01", mode=mode)
    stranger = factories.position(factories.asset(), "BOGIE")
    for _ in range(5):
        factories.failure(stranger, "2024-01-01", mode="Crack")
    offered = choices_for(depot.one)
    assert [[each.code for each in group] for group in (offered.frequent, offered.others)] == [
        ["MOTOR", "COMP"],
        ["BOGIE"],
    ]
    assert offered.modes[0] == "Burnt"
    assert choices_for(depot.one, "COMP").modes == ["Leak", "Burnt", "Noise"]
    assert [each.position for each in choices_for(asset("T1/BOGIE/2"), "MOTOR").positions] == ["3", "4"]


def test_the_positions_offered_follow_changes_to_the_unit(depot, log):
    item = depot.model.items.get(component__code="COMP")
    item.quantity = 2
    save_breakdown_item(item)
    assert [each.code for each in choices_for(depot.one, "COMP").positions] == ["T1/COMP", "T1/COMP/2"]
    retire_asset(asset("T1/COMP"), factories.at("2024-01-01"))
    assert choices_for(depot.one, "COMP").positions == []
    log(component="COMP", position="")
    assert Failure.objects.get().asset.code == "T1/COMP/2"


def test_reclassifying_keeps_the_exact_times_and_can_move_the_failure(depot, login):
    failure = factories.failure(asset("T1/MOTOR/3"), "2024-03-01 08:00:36", "Z32", downtime_hours=4.23)
    client, url = login("planner"), link("failure-edit", failure.pk)
    page = client.get(url).text
    for shown in ('value="T1"', 'value="MOTOR" selected', 'value="3" selected', 'value="2024-03-01T12:14"'):
        assert shown in page
    typed = TYPED | {"restored_at": "2024-03-01T12:14", "failure_code": "Y32"}
    assert "do not enter the statistics" in client.post(url, typed, follow=True).text
    failure.refresh_from_db()
    assert (failure.asset.code, failure.time.second, failure.downtime_hours) == ("T1/MOTOR/3", 36, 4.23)
    client.post(url, typed | {"asset": "T2", "position": "1"})
    assert Failure.objects.get().asset.code == "T2/MOTOR/1"


def test_a_technician_marks_an_open_failure_restored_once(log, login):
    log(is_open="on", started_at="2024-03-01T09:00")
    client, url = login("technician"), link("failure-restore", Failure.objects.get().pk)
    assert "Still down" in client.get(link("org-home")).text
    client.post(url, {"restored_at": "2024-03-01T11:00"})
    assert "already" in errors(client.post(url, {"restored_at": "2024-03-01T15:00"}))["__all__"]
    assert Failure.objects.values_list("is_open", "waiting_hours", "downtime_hours").get() == (False, 1, 3)


def test_the_page_says_when_a_failure_is_outside_the_window(login):
    unit = factories.asset(observed_from=factories.at("2024-01-01"))
    before, within = (factories.failure(unit, time).get_absolute_url() for time in ("2023-06-01", "2024-06-01"))
    client = login("viewer")
    assert "outside the period" in client.get(before).text
    assert "outside the period" not in client.get(within).text


def test_the_list_filters(depot, login):
    burnt = factories.failure(asset("T1/MOTOR/3"), "2024-01-31 23:00", "Z32", mode="Queimado à saída")
    stoned = factories.failure(depot.two, "2024-02-10", "Y32", is_open=True)
    plain = factories.failure(asset("T1/COMP"), "2024-03-10")
    void = factories.failure(depot.one, "2024-04-10", is_open=True)
    client = login("planner")
    client.post(link("failure-void", void.pk), {"reason": "Twice"})
    for query, expected in [
        ({"asset": "T1/BOGIE/2"}, [burnt]),
        ({"component": "COMP"}, [plain]),
        ({"failure_code": "Y"}, [stoned]),
        ({"mode": "queimado a saida"}, [burnt]),
        ({"since": "2024-01-31", "until": "2024-01-31"}, [burnt]),
        ({"counted": "true"}, [plain, burnt]),
        ({"counted": "false"}, [void, stoned]),
        ({"open": "true"}, [stoned]),
        ({"void": "true"}, [void]),
    ]:
        assert rows(client.get(link("failure-list", **query))) == expected, query
    exported = b"".join(client.get(link("failure-list", asset="T2", export="csv")).streaming_content).decode()
    assert '2024-02-10 00:00:00,T2,,Y32,,,"Still down, Not counted"' in exported


def test_the_catalogue_is_editable_and_a_withdrawn_code_is_not_offered(log, login):
    client, group = login("planner"), FailureCode.objects.get(code="Z3")
    looped = {"code": "Z3", "name": "Material", "parent": FailureCode.objects.get(code="Z32").pk}
    assert "own group" in errors(client.post(link("failurecode-edit", group.pk), looped))["parent"]
    client.post(link("failurecode-add"), {"code": "Z39", "name": "Old", "parent": group.pk, "counted": "on"})
    assert FailureCode.objects.get(code="Z39").parent == group
    assert "failure_code" in errors(log(failure_code="Z39"))


@pytest.mark.browser
def test_a_failure_is_logged_on_a_phone(browse, depot):
    factories.failure(asset("T2/MOTOR/1"), "2024-01-01", mode="Burnt")
    page = browse("technician", PHONE)
    page.goto(link("failure-add"))
    page.fill("[name=asset]", "electrico 1")
    page.get_by_role("option", name="T1 · Eléctrico 1").click()
    page.select_option("[name=component]", "MOTOR")
    page.select_option("[name=position]", "3")
    page.get_by_role("button", name="Burnt").click()
    page.fill("[name=meter_value]", "1500")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.get_by_role("button", name="Log failure").click()
    page.get_by_text("Failure logged.").wait_for()
    failure = Failure.objects.get(asset__code="T1/MOTOR/3")
    assert (failure.mode, failure.reading.value) == ("Burnt", 1500)
