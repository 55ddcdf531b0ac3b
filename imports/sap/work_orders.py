"""The work order that stands for an SAP order."""

from datetime import datetime
from decimal import Decimal

from imports.sap import statuses
from imports.sap.cases import REPLACEMENT, UNNUMBERED, Entry, Facts, stated
from imports.sap.times import day_of, moments
from workorders.models.orders import WorkOrder

_STATES = {statuses.OPEN: WorkOrder.State.OPEN, statuses.IN_PROGRESS: WorkOrder.State.IN_PROGRESS}


def order_values(entry: Entry, now: datetime) -> Facts:
    facts, number = entry.facts, entry.record.number
    if not entry.is_live:
        return {"state": WorkOrder.State.CANCELLED}
    reference, text = "" if number.startswith(UNNUMBERED) else number, facts.get("description", "")
    planned = moments(facts, "finish", "start")
    worked = moments(facts, "actual_finish", "finish", "actual_start", "start", "created")
    past = [time for time in worked if time <= now]
    # A list with no statuses is a history, except for what it plans for later.
    unstated = WorkOrder.State.OPEN if planned and min(planned) > now else WorkOrder.State.DONE
    state = _STATES.get(facts["status"], WorkOrder.State.DONE) if "status" in facts else unstated
    cost, kind = facts.get("cost"), WorkOrder.Type.PREVENTIVE if facts["type"] == REPLACEMENT else facts["type"]
    values = {
        "reference": reference,
        "title": " ".join(text.split())[:200] or reference or str(WorkOrder.Type(kind).label),
        "description": text if len(text) > 200 else None,
        "type": kind,
        "state": state,
        "due_on": day_of(planned[0]).date() if planned else None,
        "total_cost": None if cost is None or cost < 0 else Decimal(f"{cost:.2f}"),
    }
    return stated(values) | {"completed_at": past[0] if past and state == WorkOrder.State.DONE else None}
