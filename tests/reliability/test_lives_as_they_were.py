"""How failures, repairs and planned changes are cut into lives. Every expected age is counted by hand, in days."""

import numpy as np
import pytest

from assets.services.tree import save_asset
from reliability.api.results import AssetResultSerializer
from reliability.history.evidence import lives_of, sample_of
from reliability.history.lives import Event, unpack
from reliability.models.results import PackedLives
from reliability.services.recompute import recompute
from reliability.services.settings import exclude_life
from tests.factories import asset, component, position, reading
from tests.reliability.histories import day, fail, machine, noted, part, renew, result_of
from workorders.models.failures import Failure

pytestmark = pytest.mark.usefixtures("org")


def stored(pump):
    recompute()
    return unpack([PackedLives.objects.get(asset=pump).lives])[1]


def cut(pump):
    """(entry, age, ending) of each life."""
    names = {Event.FAILURE: "failed", Event.RENEWAL: "changed", Event.END: "running"}
    return [
        (
            *(None if np.isnan(age) else round(age / 24, 4) for age in (life["entry"], life["entry"] + life["length"])),
            "repaired" if life["repaired"] else names[life["ending"]],
        )
        for life in stored(pump)
    ]


def test_only_a_replacement_starts_a_new_life():
    pump = position(machine())
    for number, action in [(10, "repaired"), (20, "no_fault"), (30, "repaired"), (45, "replaced"), (70, "")]:
        fail(pump, number, action=action)
    assert cut(pump) == [
        (0, 10, "repaired"),
        (10, 30, "repaired"),
        (30, 45, "failed"),
        (0, 25, "failed"),
        (0, 30, "running"),
    ]
    assert (result_of(pump).failures, result_of(pump.parent).failures, part().failures) == (4, 4, 4)


def test_a_repair_leaves_an_unknown_age_unknown():
    pump = position(machine(in_service_from=day(-50)))
    fail(pump, 10, action="repaired")
    fail(pump, 30)
    assert cut(pump) == [(None, None, "repaired"), (None, None, "failed"), (0, 70, "running")]
    assert stored(pump)["oldest"] / 24 == pytest.approx([50, 60, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("failed", "changed", "downtime"),
    [(40, 40, 0), (40.5, 40, 0), (40, 40.5, 0), (40.5, 40.49, 0), (40, 42.5, 0), (40, 49, 10)],
)
@pytest.mark.parametrize("action", ["", "repaired"])
def test_a_change_recorded_at_a_failure_is_its_repair(failed, changed, downtime, action):
    pump = position(machine())
    fail(pump, failed, downtime_hours=24 * downtime, action=action)
    renew(pump, changed)
    assert cut(pump) == [(0, failed, "failed"), (0, 100 - failed - downtime, "running")]


@pytest.mark.parametrize(("changed", "failed"), [(40.25, 40.5), (40, 41), (40, 42.5)])
def test_an_early_failure_after_a_planned_change_stays_one(changed, failed):
    pump = position(machine())
    renew(pump, changed)
    fail(pump, failed)
    assert cut(pump) == [(0, changed, "changed"), (0, failed - changed, "failed"), (0, 100 - failed, "running")]
    assert result_of(pump).repeats == 0


def test_a_later_change_or_one_of_a_short_cycle_is_planned():
    late, often, sound = (position(machine(days=20)) for _ in range(3))
    fail(late, 5)
    renew(late, 10)
    fail(often, 10)
    for number in (4, 8, 12, 16):
        renew(often, number)
    fail(sound, 5, action="no_fault")
    renew(sound, 5)
    assert cut(late) == [(0, 5, "failed"), (0, 5, "changed"), (0, 10, "running")]
    assert [age for _entry, age, _ending in cut(often)] == [4, 4, 2, 2, 4, 4]
    assert cut(sound) == [(0, 5, "changed"), (0, 15, "running")]


def test_last_seen_sound_is_kept_inside_the_life():
    pump = position(machine())
    fail(pump, 30, last_ok_at=day(20))
    fail(pump, 50, last_ok_at=day(25))
    fail(pump, 80)
    assert stored(pump)["last_ok"] / 24 == pytest.approx([20, 0, np.nan, np.nan], nan_ok=True)
    assert sample_of(lives_of(part())).last_ok / 24 == pytest.approx([20, 0, np.nan, np.nan], nan_ok=True)


def test_a_first_part_is_no_older_than_its_unit():
    unit = machine(meter="km", in_service_from=day(-200))
    reading(unit, day(0), 70)
    reading(unit, day(100), 1070)
    assert stored(position(unit))["oldest"] == pytest.approx([2000])
    assert np.isnan(stored(position(machine(in_service_from=None)))["oldest"]).all()


def test_a_failure_that_names_no_position_marks_each_life_that_it_could_have_ended():
    unit = machine()
    one, two = position(unit, number=1), position(unit, number=2)
    fail(one, 30)
    first, _second, third = fail(unit, 10, 20, 50, component=component())
    assert stored(one)[["unplaced", "unplaced_after", "unplaced_among"]].tolist() == [
        (first.pk, 240, 2),
        (third.pk, 480, 2),
    ]
    assert stored(two)["unplaced"].tolist() == [first.pk]


def test_a_failure_that_can_mean_only_one_position_is_that_positions():
    unit = machine()
    one, two = position(unit, number=1), position(unit, number=2)
    two.in_service_from = day(60)
    save_asset(two)
    (logged,) = fail(unit, 40, component=component(), mode="Leak")
    assert Failure.objects.get(pk=logged.pk).asset == unit
    assert cut(one) == [(0, 40, "failed"), (0, 60, "running")]
    assert (result_of(one).failures, result_of(unit).failures, stored(one)["unplaced"].max()) == (1, 1, -1)
    assert (part(mode="Leak").failures, "unplaced_failures" in noted(part())) == (1, False)
    exclude_life(logged, "Hit by a forklift")
    assert not recompute().full
    assert (lives_of(part())[0].left_out, lives_of(part())[0].mode) == ("Hit by a forklift", "Leak")
    assert (part(mode="Leak").failures, "unplaced_failures" in noted(part())) == (0, False)


def test_repeat_visits_are_counted_up_the_tree_and_still_fitted():
    fleet = asset(level="fleet")
    pump, weekly, changed = (position(machine(days=700, parent=fleet)) for _ in range(3))
    fail(pump, 200, 204, 206, 500, 508)
    fail(weekly, *range(6, 700, 6))
    fail(changed, 200, 206)
    renew(changed, 204)
    assert stored(pump)["repeat"].tolist() == [False, True, True, False, False, False]
    assert [result_of(each).repeats for each in (pump, pump.parent, weekly, changed, fleet)] == [2, 2, 0, 0, 2]
    assert part().failures == 5 + 116 + 2
    fail(changed, 209)
    recompute()
    assert result_of(fleet).repeats == 3


def test_rework_and_repairs_are_shown(org, login):
    pump = position(machine("PRESS", days=700))
    fail(pump, 200, action="repaired", last_ok_at=day(150))
    fail(pump, 203)
    recompute()
    client = login("planner")
    assert (
        "Failures within days of the last in the same position: 50" in client.get(pump.parent.get_absolute_url()).text
    )
    page = client.get(part().get_absolute_url()).text
    assert all(words in page for words in ("Failure · repaired in place", "Failure · repeat visit", "last sound"))
    assert AssetResultSerializer(result_of(pump.parent)).data["repeats"] == 1
