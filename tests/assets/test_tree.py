import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models.catalogue import BreakdownItem
from assets.models.tree import Asset, Stamp
from assets.services.tree import reinstate_asset, retire_asset, save_asset, unit_of
from common.links import link
from tenants.scoping import scope
from tests import factories
from tests.assets.depot import asset, errors, rows


def test_a_breakdown_numbers_positions_across_the_unit(depot):
    assert {each.code: each.parent.code for each in depot.one.descendants()} == {
        "T1/COMP": "T1",
        "T1/BOGIE/1": "T1",
        "T1/BOGIE/2": "T1",
        "T1/MOTOR/1": "T1/BOGIE/1",
        "T1/MOTOR/2": "T1/BOGIE/1",
        "T1/MOTOR/3": "T1/BOGIE/2",
        "T1/MOTOR/4": "T1/BOGIE/2",
    }
    assert unit_of(asset("T1/MOTOR/3")) == depot.one


def test_moving_an_asset_moves_all_below_it(depot):
    depot.one.parent = other = factories.asset("OTHER", level="fleet")
    save_asset(depot.one)
    assert [each.code for each in asset("T1/MOTOR/3").ancestors()] == ["OTHER", "T1", "T1/BOGIE/2"]
    assert other.descendants().count() == 8


def test_a_cycle_is_refused_on_the_page_and_in_the_api(depot, login, api):
    typed = {"code": "T1", "name": "Renamed", "level": "unit", "parent": "T1/MOTOR/3"}
    response = login("planner").post(link("asset-edit", depot.one.pk), typed)
    assert "cycle" in errors(response)["parent"]
    assert 'value="Renamed"' in response.text
    refused = api("planner").patch(link("api:asset-detail", depot.one.pk), {"parent": "T1"})
    assert "cycle" in refused.json()["parent"][0]
    assert asset("T1").parent == depot.fleet


def test_reinstating_brings_back_only_what_retired_with_the_asset(depot):
    retire_asset(asset("T1/COMP"), factories.at("2023-01-01"))
    Stamp.objects.all().delete()
    retire_asset(depot.one, factories.at("2024-01-01"))
    assert not depot.one.descendants().filter(retired_at=None).exists()
    assert Stamp.objects.filter(asset=depot.one).exists()
    with pytest.raises(ValidationError, match="Reinstate T1 first"):
        reinstate_asset(asset("T1/COMP"))
    reinstate_asset(depot.one)
    assert [each.code for each in Asset.objects.exclude(retired_at=None)] == ["T1/COMP"]


def test_a_retirement_in_the_future_changes_nothing(depot, login):
    response = login("planner").post(link("asset-retire", depot.one.pk), {"retired_at": "2150-01-01T00:00"})
    assert "future" in errors(response)["retired_at"]
    assert not Asset.objects.exclude(retired_at=None).exists()


def test_the_lookup_ignores_accents_and_puts_units_first(depot, login):
    factories.asset("Z9", name="Motor de tracção de reserva")
    with scope(factories.organisation()):
        factories.asset("THEIRS", name="Tracção")
    client = login("viewer")

    def found(route, text):
        return [match["value"] for match in client.get(link(route, q=text)).json()["results"]]

    assert found("asset-lookup", "ELECTRICO") == ["T1", "T2"]
    assert found("asset-lookup", "traccao")[:2] == ["Z9", "T1/MOTOR/1"]
    assert "THEIRS" not in found("asset-lookup", "traccao")
    assert found("asset-lookup", "t2 tracção 3") == ["T2/MOTOR/3"]
    assert found("componenttype-lookup", "traccao") == ["MOTOR"]


def test_a_new_unit_gets_its_meter_and_positions(depot, login):
    typed = {"code": "T3", "name": "Third", "level": "unit", "parent": "fleet", "model": depot.model.pk}
    client = login("planner")
    assert client.post(link("asset-add"), typed | {"meter_unit": "km"}).status_code == 302
    unit = asset("T3")
    assert (unit.parent, unit.meters.get().unit, unit.descendants().count()) == (depot.fleet, "km", 7)
    assert errors(client.post(link("asset-add"), typed)) == {"code": "This code is in use already."}


def test_a_refused_meter_leaves_no_asset_behind(login):
    response = login("planner").post(link("asset-add"), {"code": "S", "name": "S", "level": "site", "meter_unit": "h"})
    assert "no meter" in errors(response)["meter_unit"]
    assert not Asset.objects.exists()


def test_the_list_filters_by_subtree_and_shows_units_before_positions(depot, login):
    client = login("viewer")
    assert [each.code for each in rows(client.get(link("asset-list")))][:4] == ["FLEET", "T1", "T2", "T1/BOGIE/1"]
    found = rows(client.get(link("asset-list", within="T2/BOGIE/2", component="MOTOR", retired="false")))
    assert [each.code for each in found] == ["T2/MOTOR/3", "T2/MOTOR/4"]
    assert rows(client.get(link("asset-list", retired="true"))) == []


def test_the_asset_page_shows_its_place_history_and_only_allowed_buttons(depot, login):
    factories.reading(depot.one, "2024-01-01", 123456.5)
    factories.failure(asset("T1/MOTOR/3"), "2024-02-01", mode="<b>Burnt</b>")
    factories.failure(asset("T1/MOTOR/1"), "2024-02-01", mode="Elsewhere")
    url = asset("T1/BOGIE/2").get_absolute_url()
    page = login("technician").get(url).text
    for text in ("Eléctrico 1", "T1/MOTOR/4", "123,456.5", "&lt;b&gt;Burnt", "Log failure", "Enter reading"):
        assert text in page
    assert 'data-label="Failure mode"' in page
    assert "Elsewhere" not in page
    assert "Retire" not in page


@pytest.mark.parametrize("route", ["asset-list", "failure-list", "reading-list", "api:asset-list", "api:failure-list"])
def test_lists_make_no_query_for_each_row(depot, login, route):
    client = login("viewer")

    def queries_after_adding(code):
        unit = factories.asset(code, parent=depot.fleet, model=depot.model, meter="km")
        factories.reading(unit, "2024-01-01", 1)
        factories.failure(asset(f"{code}/COMP"), "2024-01-02", "Z32")
        with CaptureQueriesContext(connection) as queries:
            assert client.get(link(route)).status_code == 200
        return len(queries)

    assert queries_after_adding("T3") >= queries_after_adding("T4")


def test_the_breakdown_editor_adds_a_new_type_to_every_unit(depot, login):
    client, url = login("planner"), link("breakdownitem-add", depot.model.pk)
    typed = {"component": "BRAKE", "parent": depot.bogie.pk, "quantity": 3}
    assert "Give it a name" in errors(client.post(url, typed))["name"]
    page = client.post(url, typed | {"name": "Brake"}, follow=True).text
    assert "(6 in a unit)" in page
    assert asset("T2/BRAKE/4").parent.code == "T2/BOGIE/2"
    assert "already" in errors(client.post(url, typed))["component"]


def test_a_raised_quantity_fills_every_parent(depot, login):
    login("planner").post(link("breakdownitem-edit", depot.motor.pk), {"parent": depot.bogie.pk, "quantity": 3})
    assert [asset(f"T1/BOGIE/{n}").children.count() for n in (1, 2)] == [3, 3]
    assert asset("T1/MOTOR/3").parent.code == "T1/BOGIE/2"


def test_the_breakdown_refuses_a_cycle_and_keeps_positions_on_removal(depot, login):
    client = login("planner")
    cycle = client.post(link("breakdownitem-edit", depot.bogie.pk), {"parent": depot.motor.pk, "quantity": 2})
    assert "cycle" in errors(cycle)["parent"]
    assert "used by" in errors(client.post(link("breakdownitem-remove", depot.bogie.pk)))["__all__"]
    assert client.post(link("breakdownitem-remove", depot.motor.pk)).status_code == 302
    assert BreakdownItem.objects.count() == 2
    assert Asset.objects.filter(component__code="MOTOR").count() == 8


def test_the_api_builds_a_fleet_by_codes(api):
    client = api("planner")

    def post(kind, **fields):
        response = client.post(link(f"api:{kind}-list"), fields)
        assert response.status_code == 201, response.json()
        return response.json()

    post("assetmodel", code="M", name="Model")
    post("componenttype", code="AXLE", name="Axle")
    post("componenttype", code="WHEEL", name="Wheel")
    post("breakdownitem", model="M", component="AXLE", quantity=2)
    assert post("breakdownitem", model="M", component="WHEEL", parent="AXLE", quantity=2)["parent"] == "AXLE"
    post("asset", code="F", name="Fleet", level="fleet")
    unit = post("asset", code=2301, name="Unit", parent="F", model="M", meter_unit="km", observed_from="2020-01-01")
    assert (unit["code"], unit["parent"], unit["meter_unit"]) == ("2301", "F", "km")
    assert len(client.get(link("api:asset-list", component="WHEEL")).json()["results"]) == 4
    url = link("api:asset-detail", unit["id"])
    assert client.put(url, unit | {"name": "Renamed"}).json()["name"] == "Renamed"
    assert "in km already" in client.patch(url, {"meter_unit": "h"}).json()["meter_unit"][0]
    assert client.post(link("api:asset-retire", unit["id"])).json()["retired_at"]
    assert client.post(link("api:asset-reinstate", unit["id"])).json()["retired_at"] is None


def test_codes_are_unique_and_found_within_one_organisation_only(api):
    with scope(factories.organisation()):
        factories.asset("U1")
    client = api("planner")
    refused = client.post(link("api:asset-list"), {"code": "U2", "name": "Two", "parent": "U1"})
    assert refused.json() == {"parent": ["Nothing has the code “U1”."]}
    assert client.post(link("api:asset-list"), {"code": "U1", "name": "One"}).status_code == 201
