import pytest
from django.core.exceptions import ValidationError

from assets.models.tree import Asset
from assets.services.tree import save_asset
from common.links import link
from tenants.models.custom import CustomField
from tenants.services.custom import save_field
from tests import factories
from workorders.models.failures import Failure


def define(label, kind="text", subject="asset", **more):
    return save_field(CustomField(subject=subject, label=label, type=kind, **more))


@pytest.fixture
def fields(org):
    return [
        define("Nº série"),
        define("Mass", "number"),
        define("Built", "date"),
        define("Leased", "yes_no"),
        define("Line", "choice", choices="North\r\nSouth\r\n"),
    ]


def test_values_go_from_the_form_to_the_page_the_export_and_the_api(fields, login, api):
    client = login("planner")
    typed = {"no_serie": "=1+1", "mass": "0", "built": "2020-02-29", "leased": "False", "line": "South"}
    form = {"code": "U1", "name": "U1", "level": "unit", **{f"custom_{key}": value for key, value in typed.items()}}
    assert "Leased</dt><dd>No</dd>" in client.post(link("asset-add"), form, follow=True).text
    heading, row = client.get(link("asset-list", export="csv")).getvalue().decode().splitlines()
    assert heading.endswith("Nº série,Mass,Built,Leased,Line")
    assert row.endswith("'=1+1,0,2020-02-29,False,South")
    asset = Asset.objects.get()
    assert '<option value="False" selected>' in client.get(link("asset-edit", asset.pk)).text
    changed = api("planner").patch(link("api:asset-detail", asset.pk), {"custom": {"mass": 2.5, "no_serie": None}})
    assert changed.json()["custom"] == {"mass": 2.5, "built": "2020-02-29", "leased": False, "line": "South"}


def test_the_service_refuses_wrong_values(fields):
    wrong = [("mass", "nan"), ("mass", True), ("built", "2021-02-29"), ("leased", 1), ("line", "East"), ("other", "x")]
    for key, value in [*wrong, ("no_serie", ["a"]), ("no_serie", "a\x00")]:
        with pytest.raises(ValidationError) as refusal:
            factories.asset(custom={key: value})
        assert list(refusal.value.message_dict) == [f"custom_{key}"]


def test_changing_a_definition_loses_no_value(fields):
    asset, (_serial, mass, _built, _leased, line) = factories.asset(custom={"mass": 3, "line": "North"}), fields
    mass.is_active, line.choices = False, "South"
    save_field(mass)
    save_field(line)
    asset.custom["leased"] = True
    assert save_asset(asset).custom == {"mass": 3, "line": "North", "leased": True}
    line.type = "text"
    with pytest.raises(ValidationError, match="Stored values depend"):
        save_field(line)


def test_a_required_field_is_asked_of_people_and_programs(login, api):
    define("Shift", subject="failure", required=True)
    sent, client = {"asset": factories.asset().code, "time": "2024-01-01T08:00"}, login("technician")
    assert list(api("technician").post(link("api:failure-list"), sent).json()["custom"]) == ["shift"]
    assert 'id="id_custom_shift_error"' in client.post(link("failure-add"), sent).text
    client.post(link("failure-add"), sent | {"custom_shift": "Night"})
    url = link("api:failure-detail", Failure.objects.get(custom={"shift": "Night"}).pk)
    assert api("planner").patch(url, {"custom": {"shift": ""}}).status_code == 400


def test_work_orders_have_them_too(login, api):
    define("Permit", "number", subject="workorder")
    typed = {"title": "Weld", "asset": factories.asset().code, "type": "corrective", "custom_permit": "17"}
    client = login("planner")
    assert "Permit</dt><dd>17</dd>" in client.post(link("workorder-add"), typed, follow=True).text
    assert client.get(link("workorder-list", export="csv")).getvalue().decode().strip().endswith(",17")
    assert api("viewer").get(link("api:workorder-list")).json()["results"][0]["custom"] == {"permit": 17}
