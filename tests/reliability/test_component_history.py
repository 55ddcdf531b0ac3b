import pytest

from assets.services.tree import save_asset
from reliability import reasons
from reliability.history.evidence import lives_of
from reliability.models.settings import AnalysisSettings, ComponentPolicy, LifeExclusion
from reliability.services.plan_questions import answer_question
from reliability.services.recompute import recompute
from reliability.stats.cost_optimum import cost_rate
from tests.factories import component, position, reading
from tests.reliability.histories import day, fail, machine, noted, part, period, renew, result_of, worn_pumps
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan

pytestmark = pytest.mark.usefixtures("org")


def fitted(mode=""):
    """(entry, age) in days, and whether it failed."""
    kept = [life for life in lives_of(part(mode=mode)) if not life.left_out]
    return [(round(life.entry_age / 24, 6), round(life.age / 24, 6), life.failed) for life in kept]


def test_renewals_other_modes_and_running_parts_are_suspensions():
    pump, _never_failed = position(machine()), position(machine())
    fail(pump, 10, mode="Leak")
    renew(pump, 25)
    fail(pump, 45, mode="Seizure")
    renew(pump, 45, age=72)
    fail(pump, 60, code="X")
    recompute()
    assert fitted() == [(0, 10, True), (0, 15, False), (0, 20, True), (3, 58, False), (0, 100, False)]
    assert [failed for *_, failed in fitted("Leak")] == [True, False, False, False, False]
    assert [(r.failures, r.suspensions) for r in (part(), part(mode="Leak"))] == [(2, 3), (1, 4)]
    assert result_of(pump).age == 58 * 24
    assert "pessimistic" not in noted(part())


def test_a_part_fitted_before_observation_is_truncated_or_left_out():
    unknown, aged, recorded = (position(machine(in_service_from=day(-50))) for _ in range(3))
    aged.initial_age = 120
    save_asset(aged)
    renew(recorded, -7)
    for pump in (unknown, aged, recorded):
        fail(pump, 40)
    recompute()
    assert [life for life in fitted() if life[2]] == [(5, 45, True), (7, 47, True)]
    assert noted(part())["first_lives"] == 1
    AnalysisSettings.objects.create(new_at_start=True)
    recompute(full=True)
    assert [life for life in fitted() if life[2]] == [(0, 40, True), (5, 45, True), (7, 47, True)]


def test_zero_lives_exclusions_and_failures_naming_no_position_are_reported():
    unit = machine()
    pump, _other = position(unit, number=1), position(unit, number=2)
    fail(pump, 10, downtime_hours=2.4)
    fail(pump, 10.05, 10.1)
    LifeExclusion.objects.create(failure=fail(pump, 30)[0], reason="Hit by a forklift")
    fail(unit, 50, component=component())
    recompute()
    assert fitted() == [(0, 10, True), (0, 70, False), (0, 99.9, False)]
    assert noted(part()).items() >= {"zero_lives": 2, "excluded_lives": 1, "unplaced_failures": 1}.items()
    assert "Hit by a forklift" in [life.left_out for life in lives_of(part())]
    assert result_of(unit).failures == 5


def test_nobody_knows_a_parts_age_after_an_unobserved_period():
    pump = position(machine())
    fail(pump, 10, 35, 60, 90)
    period(None, 30, 40, kind="unobserved")
    recompute()
    assert fitted() == [(0, 10, True), (0, 20, False), (0, 30, True), (0, 10, False)]


@pytest.mark.parametrize(
    ("days", "reason"),
    [
        ([], "no_failed_lives"),
        ([90], "failures_at_longest_life"),
        ([12.5 * n for n in range(1, 9)], "all_lives_equal"),
        ([15.1 * n for n in range(1, 7)], "failures_at_longest_life"),
    ],
)
def test_no_estimate_is_a_reasoned_unknown(days, reason):
    pump = position(machine())
    fail(pump, *days)
    recompute()
    result = part()
    assert (result.advice, result.reason_code, result_of(pump).reason_code) == ("too_few_data", reason, reason)
    assert {result.shape, result.scale, result.shape_lower, result.interval, result.yearly_saving} == {None}
    assert reasons.reason(result)


def test_each_unit_of_measure_is_a_population_of_its_own():
    metered = machine(meter="km")
    reading(metered, day(0), 500)
    reading(metered, day(100), 1500)
    for unit in (metered, machine(), machine(meter="km")):
        fail(position(unit), 30)
    recompute()
    assert [life.age for life in lives_of(part(unit="km"))] == [pytest.approx(300), pytest.approx(700)]
    assert (part(unit="h").failures, part(unit="km").failures, noted(part(unit="h"))["unread_meters"]) == (2, 1, 1)


def test_trend_across_positions_is_on_total_time_on_test():
    early, late = machine(days=2500 / 24), machine(days=3300 / 24, in_service_from=day(500 / 24))
    fail(position(early), 100 / 24, 615 / 24)
    fail(position(late), 1000 / 24, 2600 / 24)
    recompute()
    assert part().laplace_z == pytest.approx(48**0.5 * ((100 + 730 + 1500 + 4600) / (4 * 5300) - 0.5))


def test_costs_are_entered_else_booked_else_the_organisations_else_assumed():
    pump, *_ = worn_pumps([machine() for _ in range(3)])

    def costs():
        recompute(full=True)
        return part().cost_preventive, part().cost_failure, part().cost_source

    assert costs() == (1, 5, "assumed")
    assert (part().advice, part().yearly_saving) == ("replace", None)
    AnalysisSettings.objects.create(cost_preventive=40)
    assert costs() == (40, 200, "assumed")
    for number, (state, cost) in enumerate([("done", 300), ("done", 500), ("done", None), ("open", 9000)]):
        WorkOrder.objects.create(number=number, title="Repair", asset=pump, state=state, total_cost=cost)
    assert costs() == (40, 400, "orders")
    ComponentPolicy.objects.create(component=component(), cost_failure=900)
    assert costs() == (40, 900, "entered")


def test_positions_take_the_interval_and_savings_are_against_the_present_plan():
    units = [machine() for _ in range(3)]
    pump, *_ = worn_pumps(units)
    ComponentPolicy.objects.create(component=component(), cost_preventive=100, cost_failure=1000)
    Plan.objects.create(code="P", name="P", kind="replacement", component=component(), period_count=1, period="weeks")
    for unit, days in [*((unit, 3) for unit in units), (units[0], 17)]:
        Plan.objects.create(code=f"{unit.code}-{days}", name="Visit", asset=unit, period_count=days, period="days")
    answer_question([component()], were_made=False)
    recompute()
    result, own = part(), result_of(pump)
    planned, advised = cost_rate([168, result.interval], result.shape, result.scale, 100, 1000)
    assert (result.present_interval, result.outlook["visit"], result.visit_interval % 72) == (168, 72, 0)
    assert result.saving_low < (planned - advised) * 3 * 8766 < result.saving_high
    assert (own.advice, own.interval, own.yearly_saving) == (
        "replace",
        result.interval,
        pytest.approx(result.yearly_saving / 3),
    )
    assert own.due_on == day(70 + result.interval / 24).date()


def test_a_modes_cost_and_target_bear_on_the_whole_part():
    worn_pumps([machine() for _ in range(3)], mode="Burst")
    worn_pumps([machine() for _ in range(3)], mode="Leak")
    worn_pumps([machine()])
    ComponentPolicy.objects.create(component=component(), cost_preventive=100, cost_failure=200)
    ComponentPolicy.objects.create(component=component(), mode="Leak", cost_failure=100, inspectable=True)
    recompute()
    cheap = part().interval
    assert (part(mode="Leak").advice, "mode_costs" in noted(part())) == ("inspect", True)
    ComponentPolicy.objects.create(component=component(), mode="Burst", cost_failure=5000)
    recompute(full=True)
    assert part().interval == pytest.approx(part(mode="Burst").interval, rel=0.02)
    assert part().interval < 0.8 * cheap
    ComponentPolicy.objects.filter(mode="Burst").update(reliability_target=0.9999)
    recompute(full=True)
    assert (part().reason_code, part().interval) == ("reliability_target", part(mode="Burst").interval)
