"""Who has what in one week."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal

from django.db.models import F, QuerySet

from tenants.models.members import Member, Role
from workorders.models.costs import LabourRate
from workorders.models.orders import UNFINISHED, WorkOrder

DAY_HOURS = Decimal(8)
WORKING_DAYS = 5
ORDERS = WorkOrder.objects.select_related("asset").prefetch_related("assignees__user")


@dataclass
class Day:
    date: date
    capacity: Decimal | None
    orders: list[WorkOrder] = field(default_factory=list)

    @property
    def hours(self) -> Decimal:
        """An order's estimate is shared equally among its assignees."""
        shares = ((each.estimated_hours or Decimal(0)) / (len(each.assignees.all()) or 1) for each in self.orders)
        return sum(shares, Decimal(0))

    @property
    def is_over(self) -> bool:
        return self.capacity is not None and self.hours > self.capacity


@dataclass
class Row:
    """With no member, the work that has a day and nobody to do it."""

    member: Member | None
    days: list[Day]

    @property
    def hours(self) -> Decimal:
        return sum((day.hours for day in self.days), Decimal(0))

    @property
    def capacity(self) -> Decimal | None:
        return None if self.days[0].capacity is None else self.days[0].capacity * WORKING_DAYS

    @property
    def is_over(self) -> bool:
        return self.capacity is not None and self.hours > self.capacity

    @property
    def unestimated(self) -> int:
        return sum(order.estimated_hours is None for day in self.days for order in day.orders)


def week_of(day: date) -> list[date]:
    return [day + timedelta(days=offset - day.weekday()) for offset in range(7)]


def board(week: list[date]) -> list[Row]:
    """A row for each technician, and for anybody else who has work that week."""
    orders = ORDERS.filter(scheduled_on__range=(week[0], week[-1])).exclude(state=WorkOrder.State.CANCELLED)
    orders = orders.order_by("priority", "number")
    members = set(Member.objects.filter(is_active=True, role=Role.TECHNICIAN).select_related("user"))
    members.update(member for order in orders for member in order.assignees.all())
    hours: dict[int | None, Decimal] = dict(LabourRate.objects.values_list("member", "day_hours"))
    rows: dict[Member | None, Row] = {}
    for member in [*sorted(members, key=lambda member: str(member).casefold()), None]:
        capacity = hours.get(member.pk, hours.get(None, DAY_HOURS)) if member else None
        rows[member] = Row(member, [Day(day, capacity) for day in week])
    for order in orders:
        assignees: list[Member | None] = list(order.assignees.all())
        for member in assignees or [None]:
            rows[member].days[week.index(order.scheduled_on or week[0])].orders.append(order)
    return list(rows.values())


def to_place(before: date) -> QuerySet[WorkOrder]:
    """Unfinished work with no day, or with one that has gone by."""
    orders = ORDERS.filter(state__in=UNFINISHED).exclude(scheduled_on__gte=before)
    return orders.order_by("priority", F("due_on").asc(nulls_last=True), "number")
