"""A meter with fewer than two readings falls back to the calendar."""

from datetime import timedelta

import pytest
from django.utils import timezone

from assets.models.tree import Asset
from reliability.fleet.ram import ram_report
from reliability.fleet.selection import Selection
from reliability.history.evidence import lives_of
from reliability.history.imported import imported_lives
from reliability.history.subjects import load_subjects
from reliability.models.lives import ImportedLife
from reliability.models.settings import AnalysisSettings
from reliability.models.suggestions import Suggestion
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from reliability.services.sap_intervals import accepted_intervals
from tests.factories import asset, component, position, reading
from tests.reliability.histories import day, fail, machine, noted, part, renew, result_of, worn_pumps
from workorders.schedule.loading import upcoming
from workorders.services.generation import generate_work
from workorders.services.plans import set_interval

pytestmark = pytest.mark.usefixtures("org")


def read(unit, total):
    reading(unit, day(0), 0)
    reading(unit, day(100), total)
    return unit


@pytest.mark.parametrize("meter", ["km", "h"])
def test_figures_are_in_calendar_hours_until_the_second_reading(meter):
    unit = machine(meter=meter)
    pump = position(unit)
    fail(pump, 25, 75, downtime_hours=50)
    for value in (None, 0):
        if value is not None:
            reading(unit, day(0), value)
        recompute()
        result = result_of(unit)
        assert (result.unit, result.mtbf) == ("h", pytest.approx((2400 - 100) / 2))
        assert "no_readings" in noted(result)
        assert "no_readings" in noted(result_of(pump))
        assert [life.age for life in lives_of(part())] == pytest.approx([600, 1150, 550])
        assert noted(part())["unread_meters"] == 1
    reading(unit, day(100), 900)
    recompute()
    result = result_of(unit)
    assert (result.unit, result.mtbf, part().unit) == (meter, pytest.approx(450), meter)
    assert "no_readings" not in noted(result)
    assert "unread_meters" not in noted(part())


@pytest.mark.parametrize("meter", ["km", "h"])
def test_one_unread_unit_leaves_its_fleets_mtbf_on_the_meter(meter):
    fleet = asset(level="fleet")
    known, unread = read(machine(parent=fleet, meter=meter), 900), machine(parent=fleet, meter=meter)
    fail(known, 10, 20, 30)
    recompute()
    fail(unread, 10, 20)
    for full in (False, True):
        recompute(full=full)
        result = result_of(fleet)
        assert (result.unit, result.failures, result.mtbf) == (meter, 5, pytest.approx(300))
        assert noted(result)["units_without_exposure"] == 1
    assert result_of(unread).mtbf == pytest.approx(1200)
    report = ram_report(Selection(fleet))
    assert (report.total.unit, report.total.mtbf) == (meter, pytest.approx(300))


def test_a_fleet_with_no_readings_at_all_is_on_the_calendar():
    fleet = asset(level="fleet")
    for meter in ("km", "km", None):
        fail(machine(parent=fleet, meter=meter), 10, 20)
    recompute()
    result = result_of(fleet)
    assert (result.unit, result.mtbf, noted(result)["unread_meters"]) == ("h", pytest.approx(1200), 2)


def test_calendar_hours_are_not_pooled_with_running_hours():
    known, unread = position(read(machine(meter="h"), 1000)), position(machine(meter="h"))
    fail(unread, 50)
    recompute()
    fail(known, 30)
    for full in (False, True):
        recompute(full=full)
        assert (part().failures, noted(part())["unmeasured_lives"]) == (1, 2)
        assert not {"mixed_clocks", "unread_meters"} & noted(part()).keys()
    assert [life.age for life in lives_of(part()) if not life.left_out] == pytest.approx([300, 700])
    subjects = load_subjects(None, None, component())
    assert (len(subjects.rows), subjects.others) == (1, 1)


def test_imported_lives_that_name_no_unit_stay_in_that_of_the_meter():
    fail(position(machine(meter="km")), 30)
    ImportedLife.objects.create(component=component(), age=40000, failed=True, count=3)
    recompute(full=True)
    assert (part(unit="km").failures, part(unit="h").failures) == (3, 1)
    assert (imported_lives(part(unit="km")).count(), imported_lives(part(unit="h")).count()) == (1, 0)


def test_imported_hours_beside_an_unread_hour_meter_are_running_hours():
    fail(position(machine(meter="h")), 30)
    ImportedLife.objects.create(component=component(), age=400, failed=True, count=3, unit="h")
    recompute(full=True)
    assert (part().failures, noted(part())["unmeasured_lives"], "unread_meters" in noted(part())) == (3, 2, False)


def due_dates(plan):
    return {track.asset: track.due_on for track in upcoming([plan])}


@pytest.mark.parametrize("meter", ["km", "h"])
def test_a_plan_on_the_meter_waits_for_readings(meter):
    fail(position(machine(meter=meter)), 30)
    [track] = upcoming([set_interval(kind="replacement", interval=500, unit=meter, component=component())])
    assert (track.due_on, track.age, generate_work()) == (None, None, [])
    assert "has no readings" in track.note
    recompute(full=True)
    assert part().present_interval is None


def accepted_on_unread(meter):
    AnalysisSettings.objects.create(cost_preventive=100, cost_failure=1000)
    pumps = worn_pumps([machine(days=90, meter=meter) for _ in range(6)])
    recompute(full=True)
    plan = accept(Suggestion.objects.get(), interval=15 * 24).plan
    renew(pumps[0], (timezone.now() - day(0)) / timedelta(days=1) - 5)
    return pumps, plan


@pytest.mark.parametrize("meter", ["km", "h"])
def test_advice_in_calendar_hours_is_scheduled_by_the_calendar_before_and_after_readings(meter):
    pumps, plan = accepted_on_unread(meter)
    assert (plan.cycle, plan.orders.count()) == ("15 days", 6)
    read(pumps[0].parent, 10)
    generate_work()
    assert due_dates(plan)[pumps[0]] == timezone.localdate() + timedelta(days=10)


@pytest.mark.parametrize("meter", ["km", "h"])
def test_advice_for_unread_units_leaves_those_with_readings_alone(meter):
    known = position(read(machine(meter="km"), 900))
    pumps, plan = accepted_on_unread(meter)
    generate_work()
    dates = due_dates(plan)
    assert (dates[pumps[0]], dates[known]) == (timezone.localdate() + timedelta(days=10), None)
    assert [(row["basis"], row["cycle"]) for row in accepted_intervals()] == [("Time-based", 360)] * 6
    read(pumps[0].parent, 10)
    generate_work()
    assert due_dates(plan)[pumps[0]] is None


def test_a_plan_in_calendar_hours_does_not_take_an_age_in_km_for_hours():
    position(read(machine(meter="km"), 900))
    pump = position(machine(meter="km"))
    renew(pump, (timezone.now() - day(0)) / timedelta(days=1) - 5, age=5000)
    plan = set_interval(kind="replacement", interval=360, unit="h", component=component(), calendar=True)
    [track] = [each for each in upcoming([plan]) if each.asset == pump]
    assert (track.due_on, track.age_is_unknown) == (timezone.localdate() + timedelta(days=10), True)


def test_a_plan_in_running_hours_never_counts_the_calendar_of_an_unread_meter():
    position(read(machine(meter="h"), 1000))
    unread = position(machine(meter="km"))
    assert due_dates(set_interval(kind="replacement", interval=500, unit="h", component=component()))[unread] is None


def test_an_age_entered_in_km_is_not_taken_for_hours():
    unit = machine(meter="km", in_service_from=None)
    pump = position(unit)
    Asset.objects.filter(pk=pump.pk).update(initial_age=30000)
    renew(pump, 20, age=5000)
    fail(pump, 40)
    recompute(full=True)
    assert [life.age for life in lives_of(part())] == [None, None, pytest.approx(60 * 24)]
