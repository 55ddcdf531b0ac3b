import csv

import pytest

from reliability.services.decisions import accept
from reliability.services.sap_intervals import accepted_intervals
from tests import factories
from tests.reliability import stored
from workorders.services.plans import save_plan


def test_accepted_intervals_export_for_each_position_as_their_plan_now_stands(login):
    timed, metered = (factories.position(factories.asset(code, meter)) for code, meter in (("A", None), ("B", "h")))
    factories.position(factories.asset("C"), "FAN")
    stored.suggestion("FAN")
    plan, client = accept(stored.suggestion("PUMP"), interval=480).plan, login("viewer")

    def exported():
        text = client.get("/o/acme/intervals-for-sap/?export=csv").getvalue().decode("utf-8-sig")
        return [[row[0], *row[3:7]] for row in csv.reader(text.splitlines()[1:])]

    assert exported() == [
        [timed.code, "Time-based", "480.0", "h", ""],
        [metered.code, "Performance-based", "480.0", "h", "B"],
    ]
    plan.interval = 500
    save_plan(plan)
    assert {row[2] for row in exported()} == {"500.0"}
    assert plan.get_absolute_url() in client.get("/o/acme/intervals-for-sap/").text
    plan.is_active = False
    save_plan(plan)
    assert exported() == []


@pytest.mark.parametrize(
    ("hours", "cycle"), [(5112, (7, "months")), (17544, (24, "months")), (1680, (70, "days")), (5091, (212, "days"))]
)
def test_calendar_hours_come_in_days_or_months_and_running_hours_stay(org, hours, cycle):
    for meter in (None, "h"):
        factories.position(factories.asset(meter=meter))
    accept(stored.suggestion("PUMP"), interval=hours)
    assert {(row["cycle"], row["unit"]) for row in accepted_intervals()} == {cycle, (hours, "h")}
