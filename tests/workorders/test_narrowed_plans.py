"""Replacement plans for one site, fleet or model."""

from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.catalogue import AssetModel
from common.links import link
from imports.services.importing import import_files
from tests import factories
from tests.workorders.plan_helpers import complete, generate, plan
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.schedule.targets import governing
from workorders.services.plans import save_plan, set_interval
from workorders.services.states import change_state


@pytest.fixture
def tree(org):
    """Four units of 300 days: A in a fleet at the north site, B at that site, C and D elsewhere. B and C are M1."""
    found = {"M1": AssetModel.objects.create(code="M1", name="Mark 1"), "N": factories.asset("N", level="site")}
    found["F"] = factories.asset("F", level="fleet", parent=found["N"])
    for code, parent, model in (("A", "F", None), ("B", "N", "M1"), ("C", None, "M1"), ("D", None, None)):
        new = timezone.now() - timedelta(days=300)
        found[code] = factories.asset(code, parent=found.get(parent), model=found.get(model), in_service_from=new)
        factories.position(found[code])
    return found


def replace_at(days, **scope):
    return set_interval(kind="replacement", interval=days * 24, unit="h", component=factories.component(), **scope)


def days_left():
    return sorted((track.asset.code[0], (track.due_on - timezone.localdate()).days) for track in upcoming())


def pause(paused):
    paused.is_active = False
    save_plan(paused)


def test_the_narrowest_plans_govern():
    scopes = [{}, {"model_id": 7}, {"asset_id": 1}, {"asset_id": 2}, {"asset_id": 2}]
    plans = [Plan(pk=pk, component_id=1, interval_unit="km", **scope) for pk, scope in enumerate(scopes)]

    def found(*position):
        return [each.pk for each in governing(plans, *position)]

    assert [found([1, 2, 9], 7), found([1, 9], 7), found([9], 7), found([9], 8)] == [[3, 4], [2], [1], [0]]
    plans[0].interval_unit = "h"
    assert [found([1, 9], 7, "h"), found([1, 9], 7, "km")] == [[0], [2]]


def test_each_position_follows_one_plan_even_if_that_is_the_longer(tree):
    replace_at(310)
    replace_at(320, model=tree["M1"])
    site = replace_at(330, asset=tree["N"])
    replace_at(340, asset=tree["F"])
    assert days_left() == [("A", 40), ("B", 30), ("C", 20), ("D", 10)]
    assert (replace_at(335, asset=tree["N"]), Plan.objects.count()) == (site, 4)
    assert [track.asset.parent for track in upcoming([site])] == [tree["B"]]
    pause(site)
    replace_at(305, asset=tree["A"].children.get())
    assert days_left() == [("A", 5), ("A", 40), ("B", 20), ("C", 20), ("D", 10)]


def test_the_model_is_that_of_the_top_unit(tree):
    factories.position(factories.asset("D-ENGINE", parent=tree["D"], level="system", model=tree["M1"]), number=2)
    assert [track.asset.parent.code for track in upcoming([replace_at(100, model=tree["M1"])])] == ["B", "C"]


def test_open_orders_follow_when_a_narrower_plan_starts_and_stops(tree):
    wide = replace_at(100)
    of_a, of_b, _of_c, _of_d = generate()
    change_state(of_b, "wait", reason="Parts")
    site = replace_at(200, asset=tree["N"])
    of_a.refresh_from_db()
    [new] = generate()
    assert (of_a.state, new.plan, new.asset) == ("cancelled", site, of_a.asset)
    complete(of_b)
    assert (generate(), ("B", 200) in days_left()) == ([], True)
    pause(site)
    new.refresh_from_db()
    assert (new.state, [(each.plan, each.asset) for each in generate()]) == ("cancelled", [(wide, of_a.asset)])


def test_a_new_narrower_plan_keeps_the_instructions(tree):
    plan("ALL", use="2400 h", kind="replacement", component=factories.component(), description="Isolate", lead_days=7)
    site = replace_at(200, asset=tree["N"])
    assert (site.code, site.description, site.lead_days) == ("PUMP-N-REPLACEMENT", "Isolate", 7)


def test_an_interval_in_calendar_hours_lengthens_a_calendar_plan(tree):
    old = plan(every="6 months", kind="replacement", component=factories.component())
    assert (replace_at(400), {days for _unit, days in days_left()}) == (old, {100})


def test_a_calendar_limit_stays_beside_an_interval_on_a_meter(org):
    pump = factories.position(factories.asset(meter="h"))
    plan(every="6 months", kind="replacement", component=pump.component)
    assert replace_at(100).cycle == "2,400\N{NO-BREAK SPACE}h or 6 months, whichever comes first"


@pytest.mark.parametrize(
    ("kind", "scope", "cause"),
    [
        ("inspection", {"asset": "N"}, "Only a replacement"),
        ("replacement", {"asset": "N", "model": "M1"}, "not to both"),
        ("replacement", {"asset": "A"}, "A is not a site or fleet"),
    ],
)
def test_other_combinations_are_refused(tree, kind, scope, cause):
    with pytest.raises(ValidationError, match=cause):
        plan(every="1 years", kind=kind, component=factories.component(), **{k: tree[v] for k, v in scope.items()})


def test_pages_and_api_show_the_scope_and_a_planners_interval(tree, api, login):
    wide = replace_at(213)
    given = {"code": "S", "name": "S", "kind": "replacement", "component": "PUMP", "asset": "N", "interval": 1680}
    assert api("planner").post("/api/v1/orgs/acme/plans/", given).status_code == 201
    client = login("planner")
    listed = client.get(link("plan-list")).text
    assert [text in listed for text in ("Pump in N", "10 weeks", "7 months")] == [True] * 3
    page = client.get(wide.get_absolute_url()).text
    assert [text in page for text in ("2 positions follow the plans", "7 months", "Pump in N")] == [True] * 3
    factories.position(factories.asset(meter="h"))
    assert "5,112\N{NO-BREAK SPACE}h" in client.get(link("plan-list")).text


def test_a_file_names_a_site_or_model_and_one_position_stays_one(tree, tmp_path):
    path = tmp_path / "plans.csv"
    path.write_text(
        "code,asset,model,component,kind,every,unit,first_due\n"
        "SITE,N,,PUMP,replacement,330,days,\n"
        "MODEL,,M1,PUMP,replacement,320,days,\n"
        "ONE,F,,PUMP,replacement,305,days,\n"
        "LOOK,N,,PUMP,inspection,30,days,\n"
    )
    assert [run.rejected for run in import_files([path])] == [1]
    assert days_left() == [("A", 5), ("A", 30), ("B", 30), ("C", 20)]
    path.write_text(
        "code,asset,component,every,unit,first_due\nSITE,N,PUMP,340,days,\nMODEL,,PUMP,1,days,\nONE,F,PUMP,305,days,\n"
    )
    assert [run.rejected for run in import_files([path])] == [1]
    assert days_left() == [("A", 5), ("A", 40), ("B", 40), ("C", 20)]
