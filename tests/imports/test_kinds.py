import pytest

from assets.models.catalogue import BreakdownItem, ComponentType
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from tests import factories
from tests.imports.helpers import causes, counts


def tree():
    return {code: (parent, level) for code, parent, level in Asset.objects.values_list("code", "parent__code", "level")}


def test_a_child_may_come_before_its_parent_and_in_an_earlier_file(load):
    load("code,name,parent\nP,Pump,E\nE,Engine,U\n", "code,name,parent,meter_unit\nU,Unit,F,km\nF,Fleet,,\n")
    assert tree() == {"F": (None, "fleet"), "U": ("F", "unit"), "E": ("U", "system"), "P": ("E", "subsystem")}
    assert Asset.objects.get(code="F").descendants().count() == 3


def test_faulty_asset_rows_are_rejected_and_the_rest_kept(load):
    run = load(
        "code,name,parent,level,meter_unit,observed_from,observed_until\n"
        "A,One,B,,,,\nB,Two,A,,,,\nC,Three,X,,,,\nD,Four,,planet,,,\nE,Five,,fleet,km,,\n"
        "F,Six,,,,2024-02-01,2024-01-01\nG,Seven,,,,,\nG,Eight,,,,,\nG,Seven,,,,,\nH,Nine,D,,,,\n"
        f"{'X' * 141},Ten,,,,,\n"
    )
    expected = {2: "cycle", 3: "cycle", 4: "“X” is not defined", 5: "level: “planet”", 6: "no meter"}
    expected |= {7: "observed_until: The end", 9: "Row 8 has the code", 11: "row was rejected", 12: "longer than 140"}
    assert causes(run).keys() == expected.keys()
    assert all(expected[row] in cause for row, cause in causes(run).items())
    assert (counts(run), list(tree())) == ((1, 0, 1, 9), ["G"])


def test_a_later_file_fills_in_an_asset_that_readings_created(load):
    load("asset,time,value\n007,2024-01-31,5\n", create_assets=True)
    run = load("code,name,parent,level,meter_unit\n7,Bond,F,,km\nF,Fleet,,fleet,\n")
    asset = Asset.objects.get(code="007")
    assert (counts(run), asset.name, asset.parent.code, asset.meters.get().unit) == ((1, 1, 0, 0), "Bond", "F", "km")
    assert "counts in km" in causes(load("code,name,meter_unit\n007,,h\n"))[2]


def test_a_file_cannot_close_a_cycle_with_stored_assets(load):
    load("code,name,parent\nA,A,\nB,B,A\n")
    assert "cycle" in causes(load("code,name,parent\nA,A,B\n"))[2]


@pytest.mark.parametrize("breakdown_first", [True, False])
def test_a_breakdown_stamps_out_positions_whichever_comes_first(load, breakdown_first):
    contents = ["model,code,name,parent,quantity\nM,W,Wheel,AX,2\nM,AX,Axle,,2\n", "code,name,model\nU,Unit,M\n"]
    for content in contents if breakdown_first else reversed(contents):
        load(content)
    assert (Asset.objects.count(), tree()["U/W/3"]) == (7, ("U/AX/2", "lru"))
    assert counts(load(contents[0])) == (0, 0, 2, 0)


def test_faulty_component_rows_leave_nothing_behind(load):
    run = load("model,code,name,parent,quantity\nM,A,a,,1.5\nM,B,b,,5000\nM,C,c,Z,1\nM,D,d,D,1\nM,E,e,,\n")
    assert [cause.split(":")[0] for cause in causes(run).values()] == ["quantity", "quantity", "parent", "parent"]
    assert (ComponentType.objects.get().code, BreakdownItem.objects.get().quantity) == ("E", 1)


def test_readings_in_any_order_with_the_impossible_ones_rejected(load):
    factories.asset("A", meter="km")
    content = "asset,time,value\nA,2024-03-01,300\nA,2024-01-01,100\nA,2024-02-01,50\nA,2190-01-01,400\nA,2024-04-01,\n"
    run = load(content)
    assert "lower than the earlier reading" in causes(run)[4]
    assert "future" in causes(run)[5]
    assert (counts(run), counts(load(content))) == ((2, 0, 0, 3), (0, 0, 2, 3))
    assert list(Reading.objects.values_list("total", flat=True)) == [300, None, 100]


def test_a_reading_in_another_unit_is_not_put_on_the_meter(load):
    factories.asset("A", meter="km")
    assert "no meter in miles" in causes(load("asset,time,value (miles)\nA,2024-01-31,5\n"))[2]
    assert counts(load("asset,time,value,unit\nA,2024-01-31,5,Kilometres\n")) == (1, 0, 0, 0)


def test_a_rejected_reading_creates_no_meter(load):
    factories.asset("A")
    assert load("asset,time,value\nA,2024-01-31,-5\n").rejected == 1
    assert not Meter.objects.exists()


def test_a_digit_too_many_rejects_that_reading_and_not_those_after_it(load):
    factories.asset("A", meter="km")
    content = "asset,time,value\nA,2024-01-01,100\nA,2024-02-01,2000\nA,2024-03-01,300\nA,2024-04-01,400\n"
    assert list(causes(load(content))) == [3]
    assert list(Reading.objects.values_list("total", flat=True)) == [400, 300, None, 100]
