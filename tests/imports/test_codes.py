import json

import pytest

from assets.models.catalogue import ComponentType
from tests import factories
from tests.imports.helpers import causes
from workorders.models.failures import Failure


@pytest.mark.parametrize(
    ("cells", "codes"),
    [
        (["2,304", "998", "10,002,305"], ["10002305", "2304", "998"]),
        (["2 301", "2\u202f302", "2'303"], ["2301", "2302", "2303"]),
        (["2 301", "2 30"], ["2 30", "2 301"]),
        (["1.100", "1.200"], ["1.100", "1.200"]),
    ],
)
def test_a_new_asset_s_code_loses_a_spreadsheet_s_thousands_separators(load, cells, codes):
    load("asset;time\n" + "".join(f"{cell};2024-01-31\n" for cell in cells), create_assets=True)
    assert sorted(Failure.objects.values_list("asset__code", flat=True)) == codes


def test_points_in_a_code_are_thousands_where_the_quantities_have_them_too(load):
    load("asset;time;reference;downtime\n2.304;2024-01-31;10.001;1.250,5\n", create_assets=True)
    assert Failure.objects.values_list("asset__code", "reference", "downtime_hours").get() == ("2304", "10001", 1250.5)


def test_a_dash_is_no_failure_mode(load):
    load("asset,time,mode\nA,2024-01-01,-\nA,2024-01-02,N/A\nA,2024-01-03,leak\n", create_assets=True)
    assert list(Failure.objects.order_by("time").values_list("mode", flat=True)) == ["", "", "leak"]


def test_a_mapping_s_replacement_that_is_too_long_rejects_its_rows(load):
    mapping = json.dumps({"kind": "failures", "values": {"mode": {"leak": "x" * 101}}})
    run = load("asset,time,mode\nA,2024-01-01,leak\n", create_assets=True, mapping=mapping)
    assert causes(run) == {2: "mode: The text is longer than 100 characters."}


def test_an_object_part_s_text_names_a_new_component_type_only(load):
    factories.component("PUMP")
    load(
        "Notification;Typ;Equipment;Malfunct. start;ObjectPartCode;ObjPartCodeText\n"
        "100;M2;A;31.01.2024;M010;Mechanical seal\n101;M2;A;01.02.2024;PUMP;Other words\n",
        create_assets=True,
    )
    assert dict(ComponentType.objects.values_list("code", "name")) == {"M010": "Mechanical seal", "PUMP": "Pump"}
