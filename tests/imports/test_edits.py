from reliability.models.production import ShiftRecord
from reliability.services.production import save_shift
from tests import factories
from tests.imports.helpers import counts
from workorders.models.plans import Plan
from workorders.services.plans import save_plan


def test_a_plan_keeps_the_cycle_that_a_planner_gave_it_unless_the_file_is_to_win(load):
    factories.asset("A")
    head = "code,asset,every,unit,first_due,name\n"
    load(head + "P,A,6,months,2024-01-01,Oil\n")
    plan = Plan.objects.get()
    plan.period_count = 4
    save_plan(plan)
    again, cycle = head + "P,A,1,years,2024-01-01,Oil change\n", ("period_count", "period", "name")
    assert [row for row, _text in load(again).conflicts] == [2]
    assert Plan.objects.values_list(*cycle).get() == (4, "months", "Oil change")
    load(again, overwrite=True)
    assert Plan.objects.values_list(*cycle).get() == (1, "years", "Oil change")


def test_an_edited_shift_gives_way_only_if_the_file_is_to_win(load):
    factories.asset("A")
    shifts = "asset,time,planned_minutes,ideal_cycle_seconds,total_count\nA,2024-01-01 06:00,480,30,700\n"
    load(shifts)
    shift = ShiftRecord.objects.get()
    shift.total_count = 650
    save_shift(shift)
    assert (counts(load(shifts)), counts(load(shifts, overwrite=True))) == ((0, 0, 0, 1), (0, 1, 0, 0))
    assert ShiftRecord.objects.get().total_count == 700
