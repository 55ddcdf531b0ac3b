import csv
from datetime import timedelta

import pytest

from assets.models.periods import OutOfService
from assets.models.states import OperatingState, StateEntry
from assets.services.periods import save_period
from assets.services.states import save_entry
from common.links import link
from reliability.history.states import load_states
from reliability.models.chains import RateTable
from reliability.operations.chains import solve_table
from reliability.operations.states import state_report
from reliability.services.stops import raise_failures
from tests import factories
from tests.reliability.operations import rate_table
from workorders.models.failures import Failure
from workorders.services.failures import save_failure, void_failure

START = factories.at("2024-03-01")
API = "/api/v1/orgs/acme/"


def hour(number):
    return START + timedelta(hours=number)


@pytest.fixture
def turbine(org):
    """Up for 40 of 48 hours, in three spells. It trips twice, and is still down at the end."""
    asset = factories.asset("T1")
    classes = {"run": "up", "ice": "degraded", "trip": "down", "reset": "down"}
    states = {
        c: OperatingState.objects.create(code=c, state_class=k, is_failure=c == "trip") for c, k in classes.items()
    }
    for time, code in zip(
        (0, 10, 11, 12, 13, 30, 32, 33, 46, 48),
        ["run", "trip", "reset", "trip", "run", "ice", "trip", "run", "trip", "trip"],
        strict=True,
    ):
        save_entry(StateEntry(asset=asset, state=states[code], time=hour(time)))
    return asset


def test_the_report_has_shares_frequencies_and_rates(turbine, api):
    report = api("viewer").get(f"{API}reliability/states/").json()["report"]
    figures = [report[name] for name in ("availability", "frequency", "mean_up", "mean_not_up")]
    assert figures == pytest.approx([40 / 48, 3 / 48, 40 / 3, 8 / 2])
    assert [(row["state"], row["hours"], row["stays"]) for row in report["states"]] == [
        *(("trip", 5, 4), ("ice", 2, 1), ("reset", 1, 1), ("run", 40, 3))
    ]
    rates = {(row["source"], row["target"]): row["rate"] for row in report["transitions"]}
    assert (rates["run", "trip"], rates["trip", "run"]) == pytest.approx((2 / 40, 2 / 5))
    assert [row["availability"] for row in report["periods"]] == pytest.approx([21 / 24, 19 / 24])
    assert api("viewer").get(f"{API}reliability/states/?since=2024-03-02&until=2024-03-01").status_code == 400


def test_time_that_was_not_recorded_is_left_out(turbine):
    save_period(OutOfService(kind="unobserved", start=hour(14), end=hour(22)))
    report = state_report(load_states())
    assert (report.hours, report.availability) == (40, 0.8)
    assert "8\xa0h the log gives no state" in report.notes[0]


def test_the_page_exports_and_follows_the_classes(turbine, login):
    client, ice = login("planner"), OperatingState.objects.get(code="ice")
    assert "trip costs most: 10.42%" in client.get(link("state-report")).text
    assert "No state log covers" in client.get(link("state-report", since="2025-01-01")).text
    download = client.get(link("state-report", export="csv", table="assets", since="2024-03-02"))
    row = next(csv.DictReader(download.getvalue().decode("utf-8-sig").splitlines()))
    assert (row["Asset"], float(row["Availability"])) == ("T1", pytest.approx(19 / 24))
    client.post(link("operatingstate-classes"), {f"state-{ice.pk}": "", f"initial-state-{ice.pk}": "degraded"})
    assert (
        "unknown until these states are classed as up, degraded or down: ice." in client.get(link("state-report")).text
    )
    log = client.get(link("stateentry-list", export="csv", state="ice")).getvalue().decode("utf-8-sig")
    assert log.splitlines() == ["asset,time,end,state,state_name,class", "T1,2024-03-02 06:00:00,,ice,,"]
    removal = {"asset": "T1", "since": "2024-03-02", "until": "2024-03-03", "reason": "Wrong file"}
    client.post(link("stateentry-remove"), removal)
    assert state_report(load_states()).hours == 13


def test_each_finished_stop_raises_one_failure_however_often_it_is_asked(turbine, api, run_jobs):
    with run_jobs():
        assert api("planner").post(f"{API}reliability/states/failures/", {"shortest_minutes": 90}).status_code == 202
    first = Failure.objects.get()
    assert (first.time, first.downtime_hours, first.mode) == (hour(10), 3, "trip")
    (second,) = raise_failures()
    assert (second.time, second.downtime_hours) == (hour(32), 1)
    void_failure(second, "A test run")
    first.time = hour(2)
    save_failure(first)
    OperatingState.objects.filter(code="ice").update(state_class="down", is_failure=True)
    assert raise_failures() == []


def test_a_stop_that_somebody_logged_raises_none(turbine):
    factories.failure(factories.position(turbine), hour(10.5))
    assert [failure.time for failure in raise_failures()] == [hour(32)]


@pytest.mark.parametrize(
    ("rates", "availability", "said"),
    [
        ("A B 0.1, B A 1, B C 1", None, ["absorbing states: C", "takes 21\xa0h on average"]),
        ("A B 1, B A 3, C A 1", 0.75, ["unreachable states, so the long run has no time in them: C"]),
        ("A B 1, B A 1, C D 1, D C 1", None, ["depends on the start"]),
        ("A B 0, B C 0", None, ["absorbing states"]),
    ],
)
def test_a_chain_that_is_not_whole_is_explained(org, rates, availability, said):
    chain = solve_table(rate_table(rates, A="up", B="down", C="down"))
    assert chain.availability == pytest.approx(availability)
    assert all(words in " ".join(chain.explanations) for words in said)


def test_a_rate_table_is_pasted_and_edited(login):
    client = login("planner")
    given = {"name": "Pump", "unit": "h", "up": "In use", "down": '"Down, waiting"'}
    pasted = "from\tto\trate\r\nIn use\tDown, waiting\t0,01\r\nDown, waiting\tIn use\t0,49\r\n"
    assert "98.00%" in client.post(link("ratetable-add"), given | {"rates": pasted}, follow=True).text
    table = RateTable.objects.get()
    form = client.get(link("ratetable-edit", table.pk)).context["form"]
    assert (
        "98.00%" in client.post(link("ratetable-edit", table.pk), {f.name: f.value() for f in form}, follow=True).text
    )
    for rates, cause in [
        ("A;B;1\nB;A", "Line 2"),
        ("A;B;-1", "must be 0, or between"),
        ("A;B;nan", "at least one transition"),
        ("A;B;1\nA;B;2", "given twice"),
        ("A;B;1,500", "may mark thousands"),
        ("A;B;1", "No transition names these states"),
    ]:
        assert cause in client.post(link("ratetable-add"), given | {"rates": rates}).text


def test_an_integrations_key_that_begins_like_ours_stops_nothing(turbine):
    factories.failure(turbine, hour(1), key="state:run-7")
    assert [failure.time for failure in raise_failures()] == [hour(10), hour(32)]
