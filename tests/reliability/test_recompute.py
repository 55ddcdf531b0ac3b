from io import StringIO

import pytest
from celery import current_app
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from assets.models.tree import Stamp
from reliability.analysis import pieces
from reliability.models.results import AssetResult, ComponentResult, Recompute
from reliability.services import recompute as service
from reliability.services.recompute import recompute
from tenants.jobs import SCHEDULE, enqueue
from tenants.scoping import scope
from tests.factories import asset, component, organisation, position, reading
from tests.reliability.histories import day, fail, machine, part, result_of, worn_pumps
from workorders.services.failures import save_failure, void_failure

pytestmark = pytest.mark.usefixtures("org")


def everything():
    rows = [*AssetResult.objects.order_by("pk").values(), *ComponentResult.objects.order_by("pk").values()]
    return [{name: value for name, value in row.items() if name not in ("run_id", "computed_at")} for row in rows]


def first_and_last_records():
    """Between these, a new failure moves no assumed bound of observation."""
    fail(machine("OLD", days=200), 0.25, 150)


def depot():
    first_and_last_records()
    site = asset("SITE", level="site")
    fleets = [asset(code, level="fleet", parent=site) for code in ("EAST", "WEST")]
    units = [machine(f"U{number}", parent=fleets[number % 2]) for number in range(4)]
    for unit in units:
        fail(position(unit, "FAN"), 0.5, downtime_hours=1)
    return units, worn_pumps(units, mode="Leak")


def test_a_new_failure_recomputes_its_unit_ancestors_and_component_as_a_full_run_would():
    _, pumps = depot()
    recompute()
    assert recompute() is None
    before = part().cost_rate
    fail(pumps[0], 95, mode="Burst")
    run = recompute()
    touched = AssetResult.objects.filter(run=run).values_list("asset__code", flat=True)
    assert (run.full, set(touched)) == (False, {"SITE", "EAST", "U0", "U0/PUMP", "U0/FAN"})
    assert {result.component.code for result in ComponentResult.objects.filter(run=run)} == {"PUMP"}
    assert (result_of(pumps[1]).interval, part().cost_rate != before) == (part().interval, True)
    stamped = everything()
    recompute(full=True)
    assert stamped == everything()
    assert Recompute.objects.count() == 1


def test_a_failure_on_a_whole_unit_refits_only_what_it_can_change():
    def refitted():
        run = recompute()
        found, stamped = set(ComponentResult.objects.filter(run=run).values_list("component__code")), everything()
        recompute(full=True)
        assert (run.full, stamped) == (False, everything())
        return {code for (code,) in found}

    (by_calendar, *_), _pumps = depot()
    metered = machine(meter="km")
    reading(metered, day(0), 0)
    reading(metered, day(100), 5000)
    for code in ("SEAL", "BELT"):
        fail(position(metered, code, 1), 30)
    recompute()
    fail(metered, 50, downtime_hours=5)
    assert refitted() == set()
    (unplaced,) = fail(metered, 60, component=component("SEAL"))
    assert refitted() == {"SEAL"}
    unplaced.component = component("BELT")
    save_failure(unplaced)
    assert refitted() == {"SEAL", "BELT"}
    fail(by_calendar, 50, downtime_hours=5)
    assert refitted() == {"PUMP", "FAN"}
    before = result_of(by_calendar.parent).failures
    fail(by_calendar.parent, 50, downtime_hours=5)
    assert (refitted(), result_of(by_calendar.parent).failures) == (set(), before + 1)


def test_a_mode_that_no_longer_has_a_failure_loses_its_result():
    _, pumps = depot()
    (mistake,) = fail(pumps[0], 95, mode="Burst")
    recompute()
    void_failure(mistake, "wrong unit")
    recompute()
    assert set(ComponentResult.objects.values_list("component__code", "mode")) == {
        ("FAN", ""),
        ("PUMP", ""),
        ("PUMP", "Leak"),
    }


def test_a_record_that_moves_the_assumed_end_recomputes_every_unit():
    busy, quiet = machine(observed_until=None), machine(observed_until=None)
    fail(busy, 10)
    recompute(now=day(200))
    fail(busy, 199)
    assert recompute(now=day(200)).full
    assert result_of(quiet).exposure == 4800


def test_another_units_trend_can_end_an_alert():
    rising, other = machine(), machine()
    first_and_last_records()
    fail(rising, 60, 80, 85, 95)
    recompute()
    assert result_of(rising).alert
    fail(other, 20, 40, 60, 80)
    assert not recompute().full
    assert (result_of(rising).trend, result_of(rising).alert) == ("increasing", False)


def test_a_write_during_a_recompute_is_picked_up_by_the_next(monkeypatch):
    unit, analyse = machine(), pieces.analyse_assets

    def interrupted(*arguments):
        fail(unit, 10)
        return analyse(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(pieces, "analyse_assets", interrupted)
        recompute()
    assert result_of(unit).failures == 0
    recompute()
    assert (result_of(unit).failures, Stamp.objects.count()) == (1, 0)


def test_queries_do_not_grow_with_the_history(monkeypatch):
    monkeypatch.setattr(service, "refresh_suggestions", lambda: None)

    def queries():
        recompute(full=True)
        with CaptureQueriesContext(connection) as captured:
            recompute(full=True)
        return len(captured)

    fail(position(machine()), 10, 20)
    few = queries()
    for code in "ABCD":
        fail(position(machine(), code), 10, 30, mode=code)
    assert queries() == few


def test_the_job_and_the_schedule(run_jobs):
    unit = machine()
    fail(unit, 5, 20)
    with run_jobs():
        job = enqueue("recompute", full=True)
    job.refresh_from_db()
    assert job.result == {"run": result_of(unit).run_id}
    fail(unit, 10)
    current_app.tasks[SCHEDULE["reliability.tasks.recompute.recompute_stamped.all"]["task"]].delay()
    assert (result_of(unit).failures, result_of(unit).run.full) == (3, False)
    current_app.tasks[SCHEDULE["reliability.tasks.recompute.recompute_everything.all"]["task"]].delay()
    assert result_of(unit).run.full


def test_the_command_keeps_organisations_apart_and_goes_on_after_one_fails(monkeypatch):
    ours, analyse = machine("U1"), pieces.analyse_assets
    fail(ours, 10)
    with scope(other := organisation("zenith")):
        theirs = machine("U1")
        fail(theirs, 10, 20)
    monkeypatch.setattr(pieces, "analyse_assets", lambda h, s: 1 / 0 if ours.pk in h.forest.ids else analyse(h, s))
    with pytest.raises(CommandError, match="acme"):
        call_command("recompute", stdout=StringIO())
    assert Stamp.objects.exists()
    monkeypatch.undo()
    call_command("recompute", org="acme", stdout=(output := StringIO()))
    assert (output.getvalue(), result_of(ours).failures) == ("acme: 1 asset results and 0 component results\n", 1)
    with scope(other):
        assert result_of(theirs).failures == 2
