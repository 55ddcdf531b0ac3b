from datetime import date

from tests.factories import at
from workorders.models.orders import Occurrence, WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.services.generation import generate_work
from workorders.services.orders import save_order
from workorders.services.plans import save_plan
from workorders.services.states import change_state


def plan(code="PM", every=None, use=None, first_due=None, **fields):
    """`every` is like "3 months" and `use` like "10000 km"."""
    if every:
        fields["period_count"], fields["period"] = every.split()
    if use:
        fields["interval"], fields["interval_unit"] = use.split()
    return save_plan(Plan(code=code, name=code, first_due=at(first_due), **fields))


def order(asset, **fields):
    return save_order(WorkOrder(asset=asset, **{"title": "Fix it", **fields}))


def generate(day=None):
    return generate_work(date.fromisoformat(day) if day else None)


def complete(work, time=None):
    return change_state(work, "complete", time=at(time))


def dates(orders):
    return [str(each.due_on) for each in orders]


def shown(of):
    return [str(track.due_on) for track in upcoming([of])]


def missed(of):
    found = Occurrence.objects.filter(plan=of, outcome="missed").order_by("due_at")
    return [str(each.due_at.date()) for each in found]
