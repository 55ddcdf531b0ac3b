import math

import pytest

from reliability import reasons
from reliability.history.evidence import failure_exposures
from reliability.models.settings import AnalysisSettings, UnitPolicy
from reliability.notes import Note
from reliability.services.recompute import recompute
from reliability.stats.codes import Reason
from tests.factories import asset, position, reading
from tests.reliability.histories import day, fail, machine, noted, period, result_of
from workorders.services.failures import void_failure

pytestmark = pytest.mark.usefixtures("org")


def test_every_code_has_a_sentence():
    assert set(reasons.REASONS) == set(Reason) - {Reason.NONE}
    assert set(reasons.NOTES) == set(Note)


def test_an_empty_organisation_and_assets_with_no_history():
    assert recompute(full=True).notes == []
    fleet, unit, metered = asset(level="fleet"), asset(), asset(meter="km")
    pump = position(metered)
    recompute()
    for subject, reason in (fleet, "no_exposure"), (unit, "no_exposure"), (metered, "no_exposure"), (pump, "no_lives"):
        result = result_of(subject)
        assert (result.advice, result.reason_code) == ("too_few_data", reason)
        assert {result.exposure, result.mtbf, result.mtbf_lower, result.availability, result.mttr} == {None}


def test_no_failure_gives_a_bound_and_one_gives_no_trend():
    never, once = machine(), machine()
    fail(once, 10)
    recompute()
    result = result_of(never)
    assert (result.mtbf, result.mtbf_lower, result.reason_code) == (
        None,
        pytest.approx(2400 / math.log(10)),
        "no_failures",
    )
    result = result_of(once)
    assert (result.mtbf, result.trend, result.reason_code) == (2400, "too_few_data", "too_few_failures")
    assert {result.laplace_z, result.current_mtbf, result.mttr, result.availability, result.interval} == {None}


def test_only_counted_failures_inside_the_window_count_for_the_asset_and_its_ancestors():
    site = asset(level="site")
    fleet = asset(level="fleet", parent=site)
    unit = machine(parent=fleet)
    pump = position(unit)
    fail(pump, -1, 10, 101)
    fail(unit, 20, code="Z32", delay_minutes=6)
    fail(unit, 21, delay_minutes=5)
    fail(unit, 30, code="X")
    void_failure(*fail(unit, 40), "typed twice")
    fail(fleet, 50, needed_rescue=True)
    recompute()
    assert [(r.failures, r.incidents) for r in map(result_of, (pump, unit, fleet, site))] == [
        (1, 0),
        (3, 1),
        (4, 2),
        (4, 2),
    ]
    assert noted(result_of(unit))["outside_window"] == 2
    assert (result_of(unit).incident_mtbf, result_of(site).mtbf) == (2400, 600)
    assert failure_exposures(result_of(unit)) == [240, 480, 504]


def test_downtime_stops_a_calendar_clock_but_availability_is_in_time_on_any_clock():
    by_time, by_km = machine(), machine(meter="km")
    reading(by_km, day(0), 0)
    reading(by_km, day(100), 5000)
    for unit in (by_time, by_km):
        fail(unit, 10, 10.5, downtime_hours=24, waiting_hours=2)
        fail(unit, 99, is_open=True)
        period(unit, 50, 60)
    recompute()
    assert [result_of(unit).exposure for unit in (by_time, by_km)] == [2400 - 36 - 240, 5000]
    for result in map(result_of, (by_time, by_km)):
        assert (result.mttr, result.mwt, result.availability) == (24, 2, pytest.approx(2124 / 2160))
        assert noted(result) == {"unknown_downtime": 1}


def test_assumed_starts():
    in_service, metered, bare = asset(in_service_from=day(-10)), asset(meter="km", observed_from=day(0)), asset()
    reading(metered, day(20), 100)
    reading(metered, day(30), 200)
    fail(bare, 5.5)
    recompute(now=day(40))
    assert [(r.window_start, r.exposure, noted(r)) for r in map(result_of, (in_service, metered, bare))] == [
        (day(-10), 1200, {"start_in_service": None, "end_now": None}),
        (day(20), pytest.approx(200), {"start_first_reading": None, "end_now": None, "projected": pytest.approx(100)}),
        (day(5), 840, {"start_first_record": None, "end_now": None, "unknown_downtime": 1}),
    ]


def test_an_old_history_ends_at_its_newest_record_and_a_retired_unit_when_it_left():
    unit, retired = machine(observed_until=None), machine(observed_until=None, retired_at=day(15))
    fail(unit, 1, 2, 3, 4, 40, downtime_hours=0)
    recompute(now=day(131))
    assert [(r.window_end, noted(r)) for r in map(result_of, (unit, retired))] == [
        (day(40), {"end_newest_record": None}),
        (day(15), {"end_retired": None}),
    ]
    assert result_of(unit).laplace_z == pytest.approx(math.sqrt(48) * (10 / 160 - 0.5))


def test_an_end_in_the_future_gives_no_exposure_in_advance():
    unit = machine()
    fail(unit, 10 + 1 / 1440)
    recompute(now=day(10))
    assert (result_of(unit).exposure, result_of(unit).failures) == (240, 1)


def test_an_overhaul_restarts_the_window():
    unit = machine()
    fail(unit, 10, 20, 70)
    period(unit, 40, 50, kind="overhaul", restarts_window=True)
    recompute()
    assert (result_of(unit).window_start, result_of(unit).mtbf) == (day(50), 1200)
    assert "start_overhaul" in noted(result_of(unit))


def test_a_silent_stretch_is_flagged_until_it_is_marked_unobserved():
    unit = machine(days=220)
    fail(unit, *range(1, 11), *range(210, 220))
    run = recompute()
    assert run.notes == [{"code": "silent_stretch", "start": day(10).isoformat(), "end": day(210).isoformat()}]
    assert "mark the period as unobserved" in reasons.notes(run)[0]
    fail(unit, 5.5)
    assert recompute().notes == run.notes
    period(None, 10, 210, kind="unobserved")
    assert recompute().notes == []
    assert (result_of(unit).exposure, result_of(unit).failures) == (480, 21)


def test_a_fleet_adds_up_only_what_can_be_added():
    site = asset(level="site")
    fleet = asset(level="fleet", parent=site)
    read, unread, by_time = machine(parent=fleet, meter="km"), machine(parent=fleet, meter="km"), machine(parent=site)
    reading(read, day(0), 0)
    reading(read, day(100), 900)
    for unit in (read, unread, by_time):
        fail(unit, 10, 20, 30)
    recompute()
    result = result_of(fleet)
    assert (result.failures, result.mtbf, noted(result)["units_without_exposure"]) == (6, 300, 1)
    result = result_of(site)
    assert (result.failures, result.exposure, result.laplace_z, result.reason_code) == (9, None, None, "mixed_units")


def test_a_rising_rate_with_costs_gives_an_overhaul_and_alpha_is_the_organisations():
    unit, days = machine(), [50, 70, 80, 90, 95, 98]
    fail(unit, *days)
    UnitPolicy.objects.create(asset=unit, cost_overhaul=20, cost_failure=1)
    recompute()
    shape = 6 / sum(math.log(100 / each) for each in days)
    result = result_of(unit)
    assert (result.advice, result.interval) == (
        "overhaul",
        pytest.approx(2400 * (20 / (6 * (shape - 1))) ** (1 / shape)),
    )
    assert result.due_on == day(result.interval / 24).date()
    AnalysisSettings.objects.create(alpha=0.001)
    recompute(full=True)
    assert (result_of(unit).advice, result_of(unit).interval, result_of(unit).due_on) == ("keep", None, None)
