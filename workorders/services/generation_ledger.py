"""What one run of the generator decided, written in bulk when it ends."""

from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from tenants.models.changes import Change
from workorders.models.orders import Occurrence, StateChange, WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.tracks import Track
from workorders.services.checklists import copy_steps
from workorders.services.orders import add_orders

DATING = ["due_at", "due_use", "by_use", "after_time", "after_use", "origin", "use_unit"]


class Ledger:
    def __init__(self) -> None:
        self._raised: list[WorkOrder] = []
        self._recorded: list[Occurrence] = []
        self._changed: dict[int, WorkOrder] = {}
        self._trail: list[tuple[WorkOrder, str, dict[str, list[str]], str]] = []
        self._updated: list[Occurrence] = []
        self._withdrawals: dict[int, StateChange] = {}

    def raise_order(self, track: Track) -> WorkOrder:
        plan = track.plan
        caution = _("The age of what is fitted is unknown: it may be well past the interval.")
        order = WorkOrder(
            plan=plan,
            asset=track.asset,
            title=plan.name,
            description="\n\n".join(filter(None, [plan.description, caution if track.age_is_unknown else ""])),
            type=WorkOrder.Type.INSPECTION if plan.kind == Plan.Kind.INSPECTION else WorkOrder.Type.PREVENTIVE,
            due_on=track.due.day if track.due else None,
            priority=plan.priority,
            estimated_hours=plan.estimated_hours,
        )
        values = {"title": ["", order.title], "asset": ["", str(track.asset)], "due_on": ["", str(order.due_on or "")]}
        self._trail.append(
            (order, Change.Action.CREATED, values, _("Raised by the plan %(plan)s.") % {"plan": plan.code})
        )
        self._raised.append(order)
        return order

    def record(self, track: Track, outcome: str, order: WorkOrder) -> Occurrence:
        occurrence = Occurrence(plan=track.plan, asset=track.asset, outcome=outcome, order=order)
        _date(occurrence, track)
        self._recorded.append(occurrence)
        return occurrence

    def update(self, occurrence: Occurrence, track: Track) -> None:
        before = [getattr(occurrence, name) for name in DATING]
        _date(occurrence, track)
        if before != [getattr(occurrence, name) for name in DATING]:
            self._updated.append(occurrence)

    def drop(self, occurrence: Occurrence) -> None:
        occurrence.outcome = Occurrence.Outcome.WITHDRAWN
        self._updated.append(occurrence)

    def redate(self, order: WorkOrder, day: date | None) -> None:
        if order.due_on != day:
            values = {"due_on": [str(order.due_on or ""), str(day or "")]}
            self._trail.append((order, Change.Action.CHANGED, values, _("The date follows its plan.")))
            order.due_on = day
            self._changed[order.pk] = order

    def withdraw(self, order: WorkOrder, reason: str) -> None:
        cancelled = WorkOrder.State.CANCELLED
        self._withdrawals[order.pk] = StateChange(
            order=order, previous=order.state, state=cancelled, time=timezone.now(), reason=reason
        )
        self._trail.append((order, Change.Action.CHANGED, {"state": [order.state, cancelled]}, reason))
        order.state = cancelled
        self._changed[order.pk] = order

    def has_withdrawn(self, order: WorkOrder) -> bool:
        return order.pk in self._withdrawals

    def assets(self) -> list[int]:
        """The ids of those for which there is anything to save."""
        orders, occurrences = [*self._raised, *self._changed.values()], [*self._recorded, *self._updated]
        return sorted({order.asset_id for order in orders} | {each.asset_id for each in occurrences})

    def save(self) -> list[WorkOrder]:
        """Returns the orders that were raised."""
        WorkOrder.objects.bulk_update(self._changed.values(), ["state", "due_on"], batch_size=500)
        StateChange.objects.bulk_create(self._withdrawals.values(), batch_size=1000)
        Occurrence.objects.bulk_update(self._updated, [*DATING, "outcome"], batch_size=200)
        withdrawn = list(self._withdrawals)
        for start in range(0, len(withdrawn), 5000):
            dropped = Occurrence.objects.filter(order__in=withdrawn[start : start + 5000])
            dropped.exclude(outcome=Occurrence.Outcome.MISSED).update(outcome=Occurrence.Outcome.WITHDRAWN)
        self._raised.sort(key=lambda order: (order.due_on or date.max, order.asset.code))
        raised = add_orders(self._raised) if self._raised else []
        Occurrence.objects.bulk_create(self._recorded, batch_size=1000)
        copy_steps(
            (each.order, each.plan.checklist_id)
            for each in self._recorded
            if each.plan.checklist_id and each.outcome != Occurrence.Outcome.MISSED and each.order.is_open
        )
        Change.objects.bulk_create([_entry(*each) for each in self._trail], batch_size=1000)
        return raised


def _entry(order: WorkOrder, action: str, values: dict[str, list[str]], note: str) -> Change:
    """It names no user: whoever set the generator going did not decide this."""
    record = {"record_type": order._meta.label_lower, "record_id": order.pk, "record_name": str(order)[:200]}
    return Change(**record, action=action, values=values, note=note)


def _date(occurrence: Occurrence, track: Track) -> None:
    if due := track.due:
        occurrence.due_at, occurrence.due_use, occurrence.by_use = due.at, due.reading, due.by_use
    cursor = track.cursor
    occurrence.after_time, occurrence.after_use, occurrence.origin = cursor.time, cursor.use, cursor.origin
    occurrence.use_unit = track.unit
