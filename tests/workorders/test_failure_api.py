import pytest

from assets.services.tree import retire_asset
from common.links import link
from tests import factories
from tests.assets.depot import asset, make_depot
from workorders.models.failures import Failure

SENT = {"asset": "T1", "time": "2024-03-01T08:00:00Z", "component": "MOTOR", "position": 3}


@pytest.fixture
def client(org, api):
    make_depot()
    return api("planner")


def post(client, **changes):
    return client.post(link("api:failure-list"), SENT | changes)


def test_a_failure_is_posted_with_the_plain_headings(client):
    made = post(client, failure_code="Z32", mode="Burnt", downtime_hours=2.5, waiting_hours=1, meter_value=40).json()
    expected = {"asset": "T1/MOTOR/3", "position": "3", "restored_at": "2024-03-01T10:30:00Z", "counted": True}
    assert made.items() >= expected.items()
    assert client.get(link("api:reading-detail", made["reading"])).json()["value"] == 40
    assert client.get(link("api:failure-list", asset="FLEET", counted="true")).json()["results"] == [made]


@pytest.mark.parametrize("name", ["reference", "key"])
def test_a_repeated_post_makes_no_second_record(client, name):
    first, second = (post(client, **{name: "N1"}) for _ in range(2))
    assert (first.status_code, second.status_code, second.json()["id"]) == (201, 200, first.json()["id"])
    assert "different asset or time" in post(client, asset="T2", **{name: "N1"}).json()[name][0]
    client.patch(link("api:failure-detail", first.json()["id"]), {"time": "2024-03-01T07:00:00Z"})
    assert post(client, **{name: "N1"}).status_code == 200
    assert Failure.objects.count() == 1


@pytest.mark.parametrize(
    ("change", "placed", "component"),
    [
        ({"mode": "Noise"}, "T1/MOTOR/3", "MOTOR"),
        ({"position": "1"}, "T1/MOTOR/1", "MOTOR"),
        ({"position": None}, "T1", "MOTOR"),
        ({"component": "COMP"}, "T1/COMP", "COMP"),
        ({"component": None}, "T1", None),
        ({"asset": "T2"}, "T2/MOTOR/3", "MOTOR"),
        ({"asset": "T2/COMP"}, "T2/COMP", "COMP"),
    ],
)
def test_a_patch_places_the_failure_anew(client, change, placed, component):
    url = link("api:failure-detail", post(client).json()["id"])
    changed = client.patch(url, change).json()
    assert (changed["asset"], changed["component"]) == (placed, component)
    assert client.put(url, changed).json()["asset"] == placed


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"time": "2150-01-01T00:00:00Z"}, "time"),
        ({"downtime_hours": -1}, "downtime_hours"),
        ({"downtime_hours": "NaN"}, "downtime_hours"),
        ({"downtime_hours": 1, "waiting_hours": 2}, "waiting_hours"),
        ({"waiting_hours": 1e300}, "waiting_hours"),
        ({"failure_code": "Q"}, "failure_code"),
        ({"component": None}, "component"),
    ],
)
def test_bad_input_is_refused_by_field(client, change, field):
    response = post(client, **change)
    assert (response.status_code, list(response.json())) == (400, [field])
    assert not Failure.objects.exists()


def test_a_unit_with_no_breakdown_gets_the_position_that_is_named(client):
    factories.asset("PRESS")
    assert post(client, asset="PRESS").json()["asset"] == "PRESS/MOTOR/3"


def test_a_retired_asset_takes_only_earlier_failures(client):
    retire_asset(asset("T1"), factories.at("2024-01-01"))
    assert "retired" in post(client).json()["asset"][0]
    assert post(client, time="2023-12-01T00:00:00Z").status_code == 201


def test_restore_then_void(client):
    pk = post(client, is_open=True).json()["id"]
    restored = client.post(link("api:failure-restore", pk), {"restored_at": "2024-03-01T14:00:00Z"}).json()
    assert (restored["is_open"], restored["downtime_hours"], restored["waiting_hours"]) == (False, 6, None)
    assert client.post(link("api:failure-void", pk), {"reason": "A drill"}).json()["counted"] is False
    assert client.patch(link("api:failure-detail", pk), {"mode": "x"}).status_code == 400
