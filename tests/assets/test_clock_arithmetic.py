import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from assets.clocks.exposure import CALENDAR, Clocks
from assets.clocks.meters import Meters
from assets.clocks.stops import Stops

NAN = np.nan


def meters(**options):
    # Meter 0 runs at 10, stands, then runs at 2 an hour; 1 has a lone reading; 2 has none; 3 no longer moves.
    rows = [(0, 300, 2200), (3, 0, 5), (0, 0, 1000), (1, 50, 7), (0, 100, 2000), (0, 200, 2000), (3, 10, 5)]
    return Meters.from_readings(*zip(*rows, strict=True), size=4, **options)


def test_use_is_linear_between_readings_and_unknown_before_the_first():
    assert_allclose(meters().use_at(0, [-1, 0, 25, 150, 250, 300]), [NAN, 1000, 1250, 2000, 2100, 2200])


def test_use_is_projected_at_the_recent_rate():
    assert_allclose(meters(recent=100).use_at(0, 350), 2300)
    assert_allclose(meters(recent=1000).use_at(0, 350), 2400)


def test_a_lone_reading_or_none_gives_no_rate():
    assert_allclose(meters().use_at([1, 1, 2], [50, 60, 60]), [7, NAN, NAN])
    assert_allclose(Meters.from_readings([], [], [], 1).use_at(0, 5), NAN)
    assert_allclose(Meters.from_readings([], [], [], 1).time_at(0, 5), NAN)


def test_when_a_use_is_reached():
    found = meters(recent=100).time_at([0, 0, 0, 0, 0, 0, 1, 2, 3], [999, 1000, 1250, 2000, 2300, NAN, 8, 1, 6])
    assert_allclose(found, [NAN, 0, 25, 100, 350, NAN, NAN, NAN, NAN])


def test_a_reading_below_an_earlier_one_does_not_run_the_clock_backwards():
    assert_allclose(Meters.from_readings([0, 0, 0], [0, 10, 20], [100, 40, 200], 1).use_at(0, 10), 150)


def test_use_between_readings_is_run_while_in_service():
    meter = Meters.from_readings([0, 0], [0, 100], [0, 500], 1, idle=Stops.merged([0], [20], [70]))
    assert_allclose(meter.use_at(0, [20, 50, 70, 80, 100]), [200, 200, 200, 300, 500])
    assert_allclose(meter.time_at(0, [200, 300]), [20, 80])


def test_clocks_leave_out_what_passes_during_their_stops():
    stops = Stops.merged([0, 0, 1, 1], [10, 15, -50, 50], [20, 30, 10, 250])
    clocks = Clocks.build([CALENDAR, 0, 0], meters(), stops)
    assert_allclose(clocks.exposure([0, 1, 2], [0, 0, 0], [300, 300, 300]), [280, 1200 - 100 - 600, 1200])
    assert_allclose(clocks.time_at([0, 1], clocks.at([0, 1], [0, 0]) + np.array([15, 450])), [35, 275])


@settings(max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 30), st.integers(0, 30)), max_size=12))
def test_merged_stops_match_counting_hour_by_hour(periods):
    stops = Stops.merged(*np.array(periods).reshape(-1, 3).T)
    for clock in range(3):
        stopped = {hour for owner, start, end in periods if owner == clock for hour in range(start, end)}
        running = np.cumsum([0] + [hour not in stopped for hour in range(32)])
        assert_allclose(stops.running_time(clock, np.arange(33)), running)
        assert_allclose(stops.time_at(clock, running), np.searchsorted(running, running))
