"""Units join and leave a fleet, and one mistyped date moves no other unit's window."""

from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone

from assets.models.periods import Renewal
from common.links import link
from imports.services.importing import import_files
from reliability import reasons
from reliability.history.evidence import lives_of
from reliability.models.results import AssetResult
from reliability.models.settings import AnalysisSettings
from reliability.services.recompute import recompute
from tests.factories import asset, position
from tests.reliability.histories import day, fail, noted, part, renew, result_of
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder

pytestmark = pytest.mark.usefixtures("org")
EXCAVATORS = Path(__file__).parents[3] / "shared/data/public/excavator-orders.csv"


def window(subject):
    result = result_of(subject)
    return tuple((bound - day(0)) / timedelta(days=1) for bound in (result.window_start, result.window_end))


def closed(where, time, number=1):
    return WorkOrder.objects.create(number=number, title="Service", asset=where, state="done", completed_at=time)


def steady():
    """A unit that fails every 20 days from day -1000 to day 0."""
    unit = asset()
    fail(unit, *range(-1000, 1, 20))
    return unit


def test_a_unit_that_joined_late_or_left_early_has_its_own_window_and_no_trend():
    old, new = asset(), asset()
    fail(old, -1400, -1334, -1277, -1210, -1152, -1085)
    fail(new, -314, -249, -192, -125, -67, 0)
    recompute()
    assert (window(old), window(new)) == ((-1400, -1085), (-314, 0))
    assert [result_of(unit).trend for unit in (old, new)] == ["constant", "constant"]
    assert noted(result_of(old)).keys() >= {"start_first_record", "end_own_record"}
    assert noted(result_of(new)).keys() >= {"start_own_record", "end_newest_record"}


def test_plausible_silence_and_stated_bounds_keep_their_windows():
    busy, seldom, twice, never = steady(), asset(), asset(), asset()
    stated = asset(observed_from=day(-900), observed_until=day(-10))
    fail(seldom, -700, -500, -350, -200)
    fail(twice, -500, -499, -498, -496)
    fail(stated, *range(-500, -400, 10))
    recompute()
    assert {window(unit) for unit in (busy, seldom, twice, never)} == {(-1000, 0)}
    assert window(stated) == (-900, -10)


def test_orders_and_planned_changes_show_that_a_unit_was_there():
    steady()
    unit = asset()
    pump = position(unit)
    fail(unit, *range(-500, -400, 10))
    for number in range(5):
        closed(unit, day(-980 + 100 * number), number)
        renew(pump, -350 + 80 * number)
    recompute()
    assert window(unit) == window(pump) == (-1000, 0)


@pytest.mark.parametrize("stray", [day(-4650), day(-1365), day(365), timezone.now() - timedelta(days=2), day(9000)])
def test_an_order_with_a_mistyped_year_moves_no_window_and_is_named(stray, login):
    units = steady(), steady(), asset()
    order = closed(units[0], stray, number=77)
    run = recompute()
    assert {window(unit) for unit in units} == {(-1000, 0)}
    assert [note["code"] for note in run.notes] == ["stray_date"]
    assert reasons.notes(run)[0].startswith("Work order #77 is dated")
    assert order.get_absolute_url() in login("planner").get(link("suggestion-list")).text


def test_a_stray_failure_stretches_only_its_own_window_and_only_a_little():
    near, far, other = steady(), steady(), steady()
    fail(near, 300)
    Failure.objects.filter(pk=fail(far, -500)[0].pk).update(time=day(-8000))
    run = recompute()
    assert [window(unit) for unit in (near, far, other)] == [(-1000, 300), (-1000, 0), (-1000, 0)]
    assert [result_of(unit).failures for unit in (near, far)] == [52, 51]
    assert [note["name"] for note in run.notes if note["code"] == "stray_date"] == [far.code, near.code]


def test_a_stray_within_the_organisations_time_does_not_undo_a_units_own_start():
    steady()
    late = asset()
    fail(late, *range(-200, 1, 10))
    closed(late, day(-930))
    recompute()
    assert window(late) == (-200, 0)


def test_the_first_failure_logged_after_an_old_history_counts():
    unit, other = steady(), steady()
    fail(unit, (timezone.now() - day(1)).days)
    recompute()
    assert (result_of(unit).failures, "end_now" in noted(result_of(unit)), window(other)) == (52, True, (-1000, 0))


def test_a_fitting_with_a_mistyped_century_gives_no_age_to_the_fit():
    pump = position(steady())
    Renewal.objects.filter(pk=renew(pump, -500).pk).update(time=day(-20000))
    fail(pump, -300)
    recompute()
    assert [life.age for life in lives_of(part())] == [None, 300 * 24]


def test_the_failure_that_opens_a_units_window_is_no_early_failure():
    AnalysisSettings.objects.create(new_at_start=True)
    steady()
    fail(position(asset()), -119.5, -90, -60, -30)
    recompute()
    assert [life.age and life.age / 24 for life in lives_of(part())] == [None, 29.5, 30, 30, 30]


def test_a_failure_that_moves_a_window_refits_all_the_units_parts():
    steady()
    unit = asset()
    pump, belt = position(unit), position(unit, "BELT")
    renew(belt, -900)
    fail(pump, *range(-1000, -700, 20))
    for other in range(4):
        position(asset(), f"OTHER-{other}")
    recompute()
    fail(pump, -700)

    run = recompute()
    assert (run.full, part("BELT").run, part("OTHER-0").run == run) == (False, run, False)
    assert (lives_of(part("BELT"))[-1].age, window(unit)) == (200 * 24, (-1000, -700))


@pytest.mark.skipif(not EXCAVATORS.exists(), reason="The excavator orders are not part of the project.")
def test_excavator_e_is_judged_on_its_own_records():
    mapping = '{"kind": "orders", "values": {"type": {"PM01": "corrective", "*": "preventive"}}}'
    import_files([EXCAVATORS], mapping=mapping, create_assets=True)
    recompute()
    result = AssetResult.objects.get(asset__code="E")
    assert (result.window_start.date().isoformat(), result.trend) == ("2006-02-17", "constant")
    assert result.laplace_z == pytest.approx(-0.9, abs=0.1)


def test_changes_that_reach_further_back_than_the_failure_log_only_give_ages():
    pumps = [position(asset()) for _ in range(4)]
    for number, pump in enumerate(pumps):
        for changed in (-400, -300, -200, -100):
            renew(pump, changed + number)
        fail(pump, *range(10 * number, 400, 50))
    recompute(full=True)
    assert {window(pump)[0] for pump in pumps} == {0}
    assert "start_first_failure" in noted(result_of(pumps[0].parent))
    assert [life.entry_age / 24 for life in lives_of(part()) if life.entry_age] == [100, 99, 98, 97]
