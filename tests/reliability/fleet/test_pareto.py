from decimal import Decimal

import pytest
from django.utils import translation

from assets.services.positions import new_position
from assets.services.tree import save_asset
from reliability.fleet.pareto import By, Question, failure_ids, rank
from reliability.fleet.selection import Selection
from reliability.forms.fleet import ParetoForm
from reliability.models.settings import AnalysisSettings, ComponentPolicy
from tenants.scoping import scope
from tests.factories import asset, component, failure, organisation
from tests.reliability.histories import day, fail, machine
from workorders.models.failures import FailureCode
from workorders.models.orders import WorkOrder
from workorders.services.failures import void_failure
from workorders.services.orders import save_order

PAGE = "/o/acme/reliability/pareto/"


@pytest.fixture
def plant(org):
    """A motor and a pump have a bearing each; the pump also has two seals."""
    site = asset("SITE", level="site")
    unit = machine("M1", parent=site)

    def put(code, parent, number=""):
        return save_asset(new_position(unit, component(code), number, parent))

    motor, pump = put("MOTOR", unit), put("PUMP", unit)
    put("SEAL", pump, "1"), put("SEAL", pump, "2")
    fail(put("BEARING", motor, "1"), 1, 2, 3, downtime_hours=1, mode="Noise", cause="No grease")
    fail(put("BEARING", pump, "2"), 4, downtime_hours=10, cause="no  grease", code="Z32")
    fail(pump, 5, component=component("SEAL"), mode="Leak")
    fail(pump, 6, downtime_hours=2)
    fail(unit, 7, cause="=1+1 <b>")
    fail(site, 8)
    fail(machine("M2"), 9)
    fail(motor, 10, code="X")
    void_failure(fail(motor, 11)[0], "Twice")
    return site


def totals(**question):
    return {bar.code or bar.name: bar.value for bar in rank(Question(**question)).bars}


def test_drills_down_by_the_way_taken(plant):
    with scope(organisation()):
        fail(machine(), 1)
    assert totals() == {"MOTOR": 3, "PUMP": 3, "No further component named": 3}
    assert totals(components=(component("PUMP"),)) == {"BEARING": 1, "SEAL": 1, "No further component named": 1}
    assert totals(by="component", selection=Selection(plant))["BEARING"] == 4
    assert totals(by="unit") == {"M1": 7, "M2": 1, "On the asset itself": 1}
    assert totals(by="cause") == {"No grease": 4, "No cause": 4, "=1+1 <b>": 1}
    assert totals(by="mode", selection=Selection(None, day(3).date(), day(5).date())) == dict.fromkeys(
        ["Noise", "Leak", "No mode"], 1
    )


def test_every_bar_opens_on_exactly_its_failures(plant):
    for by in By.values:
        for bar in rank(Question(by=by)).bars:
            form = ParetoForm(bar.query)
            assert form.is_valid()
            assert len(failure_ids(form.question())) == bar.failures, (by, bar)


def test_unknown_downtime_is_not_zero(plant):
    ranking = rank(Question(measure="downtime"))
    assert [(bar.code, bar.value, bar.unknown) for bar in ranking.bars] == [
        ("PUMP", 12, 1),
        ("MOTOR", 3, 0),
        ("", None, 3),
    ]
    assert [bar.cumulative for bar in ranking.bars] == [0.8, 1, None]


def test_cost_comes_from_orders_then_from_what_is_entered(plant, login):
    first = component("BEARING").failures.earliest("time")
    for cost, state in ((70, "done"), (5, "open"), (None, "open"), (1000, "cancelled")):
        save_order(WorkOrder(title="Repair", asset=first.asset, failure=first, total_cost=cost, state=state))
    ComponentPolicy.objects.create(component=component("BEARING"), cost_failure=Decimal(200))
    ComponentPolicy.objects.create(component=component("BEARING"), mode="Noise", cost_failure=Decimal(10))
    assert totals(measure="cost") == {"PUMP": 200, "MOTOR": 95, "No further component named": None}
    page = login("viewer").get(PAGE, {"measure": "cost"}).text
    assert "work orders: 1." in page
    assert "their component: 3." in page
    assert "no cost: 5." in page
    AnalysisSettings.objects.create(cost_failure=1)
    assert rank(Question(measure="cost")).total == 300


def test_days_are_the_organisations(db):
    with scope(organisation(timezone="Asia/Tokyo")):
        failure(machine(), "2024-01-31 15:00")
        assert [rank(Question(Selection(None, day(n).date(), day(n).date()))).failures for n in (30, 31)] == [0, 1]


def test_pages_export_and_refuse_bad_questions(plant, login, api):
    client = login("viewer")
    assert "=1+1 &lt;b&gt;" in client.get(PAGE, {"by": "cause"}).text
    assert b"'=1+1 <b>,0.11" in client.get(PAGE, {"by": "cause", "export": "csv"}).getvalue()
    listed = client.get(f"{PAGE}failures/", {"component": "PUMP", "measure": "downtime", "export": "csv"})
    assert [row.split(",")[5] for row in listed.getvalue().decode().splitlines()[1:]] == ["10.0", "2.0", ""]
    assert "1 to 3 of 3" in client.get(f"{PAGE}failures/", {"component": "PUMP"}).text
    assert "ends before it starts" in client.get(PAGE, {"since": "2024-02-01", "until": "2024-01-01"}).text
    assert "No counted failure matches" in client.get(PAGE, {"since": "2025-01-01", "measure": "cost"}).text
    for name, value in {"until": "9999-12-31", "component": "NOPE", "by": "colour"}.items():
        assert list(api("viewer").get("/api/v1/orgs/acme/reliability/pareto/", {name: value}).data) == [name]


def test_the_bar_of_no_unit_opens_on_the_failures_of_every_fleet_in_the_site(plant):
    fail(asset("FLEET", level="fleet", parent=plant), 12)
    bar = next(bar for bar in rank(Question(Selection(plant), by="unit")).bars if not bar.code)
    form = ParetoForm(bar.query)
    assert form.is_valid()
    assert (bar.failures, len(failure_ids(form.question()))) == (2, 2)


def test_a_code_is_named_in_the_readers_language(plant):
    FailureCode.objects.filter(code="Z32").update(name_pt="Avaria")
    with translation.override("pt"):
        assert [bar.name for bar in rank(Question(by="code")).bars if bar.code] == ["Avaria"]
