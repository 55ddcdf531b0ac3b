"""The demo's finished and open work, done through the services as its planner and its technician."""

from contextlib import AbstractContextManager
from datetime import datetime, time, timedelta
from decimal import Decimal
from itertools import cycle

from django.core.files.base import ContentFile
from django.utils import timezone

from assets.models.tree import Asset, Level
from cmms.demo.workshop.plans import PAST_WEEKS, press_plans, rail_plans
from tenants.models.members import Member
from tenants.scoping import current_organisation, scope
from tenants.services.attachments import add_comment, attach
from workorders.models.checklists import OrderStep
from workorders.models.costs import CostLine, LabourRate
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder
from workorders.models.plans import Plan
from workorders.models.priorities import Priority
from workorders.models.requests import WorkRequest
from workorders.models.saved_filters import SavedFilter
from workorders.services.costs import save_cost, save_rate
from workorders.services.generation import generate_work
from workorders.services.orders import save_order
from workorders.services.requests import approve, decline, save_request
from workorders.services.saved_filters import save_filter
from workorders.services.states import change_state, sign_off
from workorders.services.steps import record_step

EXAMPLE = "An invented example."
RAIL_REQUESTS = ["Graffiti on the leading car", "Wiper smears the windscreen", "Seat torn", "Repaint the cab desk"]
PRESS_REQUESTS = ["Guard window scratched", "Oil on the floor by the pump", "Work lamp flickers", "Repaint the frame"]


def fill_workshop(*, is_rail: bool) -> None:
    shop = Workshop()
    with shop.acting(shop.planner):
        save_rate(LabourRate(rate=Decimal(42)))
        save_rate(LabourRate(member=shop.technician, rate=Decimal(36)))
        save_filter(SavedFilter(member=shop.planner, name="To sign off", query="state=done&signed_off=false"))
        shop.past_inspections(rail_plans() if is_rail else press_plans())
        shop.past_repairs()
        shop.requests(RAIL_REQUESTS if is_rail else PRESS_REQUESTS, is_rail=is_rail)
        shop.schedule(generate_work())


class Workshop:
    def __init__(self) -> None:
        members = {each.user.username: each for each in Member.objects.select_related("user")}
        self.planner, self.technician = members["planner"], members["technician"]
        self.today = timezone.localdate()

    def acting(self, member: Member) -> AbstractContextManager[object]:
        return scope(current_organisation(), member.user)

    def past_inspections(self, plan: Plan) -> None:
        """One is done late, and the last finds something."""
        for week in range(PAST_WEEKS):
            due = self.today - timedelta(weeks=PAST_WEEKS - week, days=-3)
            for order in generate_work(due, plans=[plan]):
                start = timezone.make_aware(datetime.combine(due + timedelta(days=2 * (week == 1)), time(9)))
                with self.acting(self.technician):
                    for step in order.steps.all():
                        self._record(step, start, is_worn=week == PAST_WEEKS - 1)
                done = self._finish(order, start, start + timedelta(hours=1.5))
                if week < PAST_WEEKS - 1:
                    sign_off(done)

    def past_repairs(self) -> None:
        """On the unit and not the part, so that invented costs stay out of the advice on parts."""
        restored = Failure.objects.filter(downtime_hours__range=(0.25, 12), voided_at=None)
        recent = restored.filter(time__lt=timezone.now() - timedelta(days=1)).select_related("asset")[:4]
        for failure, parts in zip(reversed(recent), cycle([185, 64, 420])):
            above = [failure.asset, *failure.asset.ancestors()]
            unit = next(each for each in above if each.level == Level.UNIT)
            title = f"Repair: {failure.mode or failure.description or failure.asset.name}"[:200]
            order = save_order(WorkOrder(asset=unit, failure=failure, title=title, description=EXAMPLE))
            down = failure.downtime_hours or 0
            start = failure.time + timedelta(hours=min(failure.waiting_hours or 0, down / 2))
            self._finish(order, start, failure.time + timedelta(hours=down))
            bought = CostLine(order=order, kind=CostLine.Kind.PARTS, description="Bought for the job")
            bought.quantity, bought.rate, bought.booked_on = Decimal(1), Decimal(parts), timezone.localdate(start)
            save_cost(bought)

    def requests(self, titles: list[str], *, is_rail: bool) -> None:
        units = cycle(Asset.objects.filter(level=Level.UNIT)[:4])
        with self.acting(self.technician):
            late, held, pending, refused = (
                save_request(WorkRequest(asset=next(units), title=title, description=EXAMPLE)) for title in titles
            )
            attach(held, [ContentFile(b"Seen at the start of the morning shift, three days running.\n", "notes.txt")])
            add_comment(pending, "It can wait for the next visit.")
        decline(refused, "It will be done at the overhaul.")
        kind = WorkOrder.Type.VANDALISM if is_rail else WorkOrder.Type.CORRECTIVE
        overdue = WorkOrder(asset=late.asset, title=late.title, type=kind, due_on=self.today - timedelta(days=3))
        approve(late, overdue)
        order = WorkOrder(asset=held.asset, title=held.title, priority=Priority.HIGH, estimated_hours=Decimal(2))
        order.scheduled_on, order.due_on = self.today, self.today + timedelta(days=2)
        approve(held, order, [self.technician])
        with self.acting(self.technician):
            change_state(order, "start", time=timezone.now() - timedelta(hours=3))
            change_state(order, "wait", time=timezone.now() - timedelta(hours=2), reason="Parts are on order")
            add_comment(order, "The supplier expects to deliver tomorrow.")

    def schedule(self, orders: list[WorkOrder]) -> None:
        for days, order in enumerate(orders[:4]):
            order.scheduled_on = self.today + timedelta(days=days)
            save_order(order, [self.technician])

    def _record(self, step: OrderStep, when: datetime, *, is_worn: bool) -> None:
        if step.upper is None:
            record_step(step, result=OrderStep.Result.PASS, time=when)
        else:
            usual = ((step.lower or 0) + step.upper) / 2
            record_step(step, value=round(step.upper * 1.1, 1) if is_worn else usual, time=when)

    def _finish(self, order: WorkOrder, start: datetime, end: datetime) -> WorkOrder:
        order.scheduled_on, order.estimated_hours = timezone.localdate(start), order.estimated_hours or Decimal(2)
        with self.acting(self.technician):
            save_order(order, [self.technician])
            change_state(order, "start", time=start)
            labour = CostLine(order=order, kind=CostLine.Kind.LABOUR, worker=self.technician)
            labour.quantity = round(Decimal((end - start) / timedelta(hours=1)), 2)
            labour.booked_on = timezone.localdate(start)
            save_cost(labour)
            return change_state(order, "complete", time=end)
