"""Readings, out-of-service periods and planned replacements, by page and API."""

import pytest

from assets.models.meters import Meter, Reading
from assets.models.periods import OutOfService, Renewal
from assets.models.tree import Stamp
from assets.services.meters import save_meter
from common.links import link
from tests import factories
from tests.assets.depot import errors


def test_a_reading_of_a_position_goes_on_its_units_meter_once(depot, login):
    client = login("technician")
    for _ in range(2):
        response = client.post(link("reading-add"), {"asset": "T1/MOTOR/2", "time": "2024-03-01T08:00", "value": 500})
        assert response.status_code == 302
    assert (Reading.objects.get().meter.asset, Reading.objects.get().total) == (depot.one, 500)


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"time": "2150-01-01T00:00"}, "time", "future"),
        ({"asset": "FLEET"}, "asset", "FLEET has no meter"),
        ({"asset": "T9"}, "asset", "Nothing has the code"),
        ({"unit": "L"}, "unit", "no meter in L"),
    ],
)
def test_page_and_api_refuse_a_bad_reading_alike(depot, login, api, change, field, cause):
    factories.reading(depot.one, "2024-01-01", 100)
    typed = {"asset": "T1", "time": "2024-02-01T00:00", "value": 200} | change
    assert cause in errors(login("technician").post(link("reading-add"), typed))[field]
    assert cause in api("technician").post(link("api:reading-list"), typed).json()[field][0]
    assert Reading.objects.count() == 1


def test_a_reading_posted_twice_is_one_record(depot, api):
    client, sent = api("technician"), {"asset": "T1", "time": "2024-02-01T00:00:00Z", "value": 7, "reference": "R1"}
    first, second = (client.post(link("api:reading-list"), sent) for _ in range(2))
    assert (first.status_code, second.status_code) == (201, 200)
    assert first.json() == second.json()
    assert first.json().items() >= (sent | {"unit": "km"}).items()
    assert "reference" in client.post(link("api:reading-list"), sent | {"asset": "T2"}).json()


def test_a_second_meter_is_named_by_its_unit(depot, api):
    fuel = save_meter(Meter(asset=depot.one, unit="L", is_clock=False))
    client = api("planner")
    made = client.post(link("api:reading-list"), {"asset": "T1", "time": "2024-02-01", "value": 7, "unit": "l"}).json()
    client.patch(link("api:reading-detail", made["id"]), {"asset": "T1", "value": 8})
    assert (fuel.readings.get().value, fuel.readings.get().total) == (8, 8)


def test_voiding_a_slip_lets_the_right_reading_in(depot, login):
    slip = factories.reading(depot.one, "2024-01-01", 99999)
    page = login("planner").post(link("reading-void", slip.pk), {"reason": "One digit too many"}, follow=True).text
    assert "Void since" in page
    assert link("reading-edit", slip.pk) not in page
    assert factories.reading(depot.one, "2024-02-01", 10000).total == 10000


def test_a_link_prefills_a_period_in_the_organisations_time(org, login):
    org.timezone = "Europe/Lisbon"
    org.save()
    url = link("outofservice-add", kind="unobserved", start="2024-07-01T10:00:00+00:00", end="2024-08-01")
    page = login("planner").get(url).text
    for text in ('value="unobserved" selected', 'value="2024-07-01T11:00"', 'value="2024-08-01T00:00"'):
        assert text in page


def test_a_period_is_checked_saved_and_voided(depot, login, api):
    client, typed = login("planner"), {"asset": "T1", "kind": "stopped", "start": "2024-02-01T00:00"}
    url = link("outofservice-add")
    assert "before the start" in errors(client.post(url, typed | {"end": "2024-01-01T00:00"}))["end"]
    assert "Name the asset" in errors(client.post(url, typed | {"asset": ""}))["asset"]
    client.post(url, typed | {"reason": "Flooded"})
    assert "Flooded" in client.get(depot.one.get_absolute_url()).text
    Stamp.objects.all().delete()
    remote, period = api("planner"), OutOfService.objects.get()
    assert remote.post(link("api:outofservice-void", period.pk), {"reason": "Wrong tram"}).json()["voided_at"]
    assert Stamp.objects.get().asset == depot.one
    assert remote.patch(link("api:outofservice-detail", period.pk), {"reason": "x"}).status_code == 400
    assert "Flooded" not in client.get(depot.one.get_absolute_url()).text


def test_only_a_position_can_be_replaced(depot, login):
    client, typed = login("planner"), {"time": "2024-02-01T00:00", "age": 0}
    assert "Only a position" in errors(client.post(link("renewal-add"), typed | {"asset": "T1"}))["asset"]
    assert client.post(link("renewal-add"), typed | {"asset": "T1/COMP"}).status_code == 302
    assert Renewal.objects.get().asset.code == "T1/COMP"
