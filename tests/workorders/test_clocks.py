import numpy as np
import pytest
from numpy.testing import assert_allclose

from assets.models.periods import OutOfService
from assets.models.tree import Asset
from assets.services.periods import save_period
from common.frames import Hours, read_frame, to_hours, to_times
from tests.factories import asset, at, failure, position, reading
from workorders.clocks import load_clocks
from workorders.models.failures import Failure

NOW = at("2024-03-01")
pytestmark = pytest.mark.usefixtures("org")


def period(owner, start, end, **fields):
    save_period(OutOfService(asset=owner, start=at(start), end=at(end), **fields))


def test_a_position_reads_its_units_meter():
    unit, unread = asset(meter="km"), asset(meter="L")
    pump = position(unit)
    reading(unit, "2024-01-01", 1000)
    reading(unit, "2024-01-11", 2000)
    clocks, ids = load_clocks([pump, unread], NOW), [pump.pk, unread.pk]
    assert clocks.unit(ids) == ["km", "L"]
    assert clocks.known_from(ids) == [at("2024-01-01"), None]
    assert_allclose(clocks.use_between(ids, at("2024-01-02"), at("2024-01-13")), [1100, np.nan])
    assert clocks.time_reached(ids, at("2024-01-02"), 1900) == [at("2024-01-21"), None]
    assert list(clocks.is_projected([pump.pk] * 2, [at("2024-01-11"), at("2024-01-12")])) == [False, True]


def test_a_calendar_clock_stops_for_its_units_downtime_and_for_periods_above_it():
    fleet = asset(level="fleet")
    unit, other = asset(parent=fleet), asset(parent=fleet)
    pump, fan = position(unit), position(unit, "FAN")
    failure(fan, "2024-01-02 00:00", downtime_hours=4)
    failure(unit, "2024-01-02 03:00", downtime_hours=2)
    failure(other, "2024-01-03", downtime_hours=9)
    period(fleet, "2024-01-05", "2024-01-06")
    period(fan, "2024-01-07", "2024-01-08")
    period(None, "2024-01-08", "2024-01-09", kind="unobserved")
    clocks, ids = load_clocks(Asset.objects.filter(pk=pump.pk), NOW), [unit.pk, pump.pk, fan.pk]
    assert clocks.unit(ids) == ["h"] * 3
    assert_allclose(clocks.use_between(ids, at("2024-01-01"), at("2024-01-11")), [211, 211, 187])
    assert clocks.time_reached([pump.pk], at("2024-01-01"), 48) == [at("2024-01-03 05:00")]
    with pytest.raises(LookupError):
        clocks.unit([other.pk])


def test_no_assets():
    assert load_clocks([], NOW).time_reached([], NOW, 5) == []


@pytest.mark.parametrize("time", ["2024-02-29 23:59:59.999999", "1969-05-01 01:02:03.004", "2001-11-10"])
def test_the_database_and_python_give_a_time_the_same_hours(time):
    failure(asset(), time)
    hours = read_frame(Failure.objects.all(), time=(Hours("time"), float))["time"]
    assert list(hours) == list(to_hours(at(time)))
    assert to_times(hours) == [at(time[:23])]
