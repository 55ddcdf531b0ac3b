"""A case is a notification with its orders, or an order on its own. It is one failure at most."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from imports.edits import chunks
from imports.models.sap import SapRecord
from imports.sap.statuses import is_dropped
from imports.sap.times import day_of, is_day, moments
from imports.values import loose_key
from workorders.models.orders import WorkOrder

MALFUNCTION, REQUEST, ACTIVITY = "failure", "request", "not_failure"
IGNORED = "ignore"
# The type of a preventive order that changes a part.
REPLACEMENT = "replacement"
# What an order may say of the part and of its failure.
PART_FACTS = ("component", "position", "mode", "action", "downtime_hours")
# Starts the number made up for an order that has none.
UNNUMBERED = "~"

Facts = dict[str, Any]
Key = tuple[bool, str]


@dataclass(eq=False)
class Entry:
    record: SapRecord
    # The row that states it, or else the row that led to it.
    at: int
    is_stated: bool = False
    stored: tuple[Any, ...] = ()

    @property
    def facts(self) -> Facts:
        return self.record.facts

    @property
    def state(self) -> tuple[Any, ...]:
        return self.record.link, self.record.facts, self.record.failure_id, self.record.order_id

    @property
    def is_live(self) -> bool:
        return not (
            is_dropped(self.facts.get("status")) or self.facts.get("repeat") or self.facts.get("type") == IGNORED
        )

    @property
    def is_failure(self) -> bool:
        kind = self.facts.get("type")
        if self.record.is_order:
            return self.is_live and kind == WorkOrder.Type.CORRECTIVE
        if kind is None:
            return self.is_live and bool(self.facts.get("breakdown") or self.facts.get("presumed"))
        return self.is_live and (kind == MALFUNCTION or (kind == REQUEST and self.facts.get("breakdown", False)))

    @property
    def is_replacement(self) -> bool:
        return self.is_live and self.facts.get("type") == REPLACEMENT

    @property
    def texts(self) -> list[str]:
        """Where an order may name the plan that it came from."""
        return [self.facts[name] for name in ("plan", "description") if name in self.facts]

    @property
    def asset(self) -> str:
        return self.facts.get("asset") or self.facts.get("location", "")

    def why_left_out(self) -> str:
        if self.facts.get("repeat"):
            return _("They repeat another row.")
        if is_dropped(self.facts.get("status")):
            return _("They are deleted, or were closed without being done.")
        if self.record.is_order:
            return _("Their type is mapped to be left out.")
        if self.is_failure:
            return _("They wait for a file with their notifications' dates and equipment.")
        return _("They are activity reports, or requests with no breakdown.")


@dataclass(eq=False)
class Case:
    # Empty for an order on its own. The notification itself may not have been imported.
    number: str
    notification: Entry | None = None
    orders: list[Entry] = field(default_factory=list)
    failure_id: int | None = None

    @property
    def entries(self) -> list[Entry]:
        return [self.notification, *self.orders] if self.notification else self.orders

    @property
    def at(self) -> int:
        return max(self.entries, key=lambda entry: entry.is_stated).at

    @property
    def reference(self) -> str:
        own = self.orders[0].record.number if self.orders else ""
        return self.number or ("" if own.startswith(UNNUMBERED) else f"order {own}")

    def failure_facts(self, now: datetime) -> Facts | None:
        """The notification's account, completed from the order's. None if the case is no failure."""
        if not any(entry.is_failure for entry in self.entries):
            return None
        facts: Facts = {}
        for entry in reversed([entry for entry in self.entries if entry.is_live]):
            if entry.record.is_order:
                # An order is raised after the failure and worked on later still, so its first date is the nearest.
                times = sorted(moments(entry.facts, "actual_start", "start", "created"), key=day_of)
                own = {"description": entry.facts.get("description")} if entry.is_failure else {}
                times = times if entry.is_failure else []
                if entry.is_failure or entry.is_replacement:
                    own |= {name: entry.facts.get(name) for name in PART_FACTS}
            else:
                times, own = moments(entry.facts, "start", "reported", "created"), entry.facts
            # A position belongs to the component that it was named with.
            if (part := own.get("component")) and loose_key(part) != loose_key(facts.get("component", "")):
                facts.pop("position", None)
            facts |= stated({**own, "asset": entry.asset, "time": times[0] if times else None})
        # Work that is planned for later is no failure yet.
        return facts if "time" in facts and "asset" in facts and facts["time"] <= now else None


def stated(facts: Facts) -> Facts:
    return {name: value for name, value in facts.items() if value is not None and value != ""}


def _merged(old: Facts, new: Facts) -> Facts:
    """An empty cell clears nothing, and a date alone does not replace a time on that day."""
    merged = dict(old)
    for name, value in stated(new).items():
        if not isinstance(value, datetime):
            merged[name] = value
        elif not (is_day(value) and name in old and day_of(moments(old, name)[0]) == value):
            merged[name] = value.isoformat()
    return merged


def gather(is_order: bool, rows: dict[str, tuple[int, str, Facts]]) -> list[Case]:
    """The cases of these rows, each a row index, a link and facts by number, with whatever is on record about them."""
    entries: dict[Key, Entry] = {}
    for numbers in chunks(rows):
        for record in SapRecord.objects.filter(is_order=is_order, number__in=numbers):
            entries[is_order, record.number] = _entry(record, 0)
    for number, (at, link, facts) in rows.items():
        entry = entries.setdefault((is_order, number), Entry(SapRecord(is_order=is_order, number=number), at))
        entry.at, entry.is_stated = at, True
        entry.record.link, entry.record.facts = link or entry.record.link, _merged(entry.facts, facts)
    fresh = list(entries.values())
    while fresh:
        fresh = _add_related(entries, fresh)
    return _cases(entries)


def _entry(record: SapRecord, at: int) -> Entry:
    entry = Entry(record, at)
    entry.stored = entry.state
    return entry


def _add_related(entries: dict[Key, Entry], fresh: list[Entry]) -> list[Entry]:
    added = []
    for chunk in chunks(fresh, 2000):
        numbers = {each: entry.at for entry in chunk for each in (entry.record.number, entry.record.link) if each}
        failures = {entry.record.failure_id: entry.at for entry in chunk if entry.record.failure_id}
        # One query each, because a database may not use its indexes for an OR of long lists.
        for term in (Q(number__in=numbers), Q(link__in=numbers), Q(failure__in=failures)):
            found = SapRecord.objects.filter(term).values_list("pk", "is_order", "number")
            wanted = [pk for pk, is_order, number in found if (is_order, number) not in entries]
            for record in SapRecord.objects.in_bulk(wanted).values():
                at = numbers.get(record.number, numbers.get(record.link, failures.get(record.failure_id or 0, 0)))
                added.append(entries.setdefault((record.is_order, record.number), _entry(record, at)))
    return added


def _cases(entries: dict[Key, Entry]) -> list[Case]:
    cases: dict[Key, Case] = {}
    naming: dict[str, list[str]] = defaultdict(list)
    for (is_order, number), entry in sorted(entries.items()):
        if not is_order:
            cases[False, number] = Case(number, entry, failure_id=entry.record.failure_id)
            naming[entry.record.link].append(number)
            continue
        candidates = [each for each in (entry.record.link, *naming[number]) if each]
        failed = [each for each in candidates if (False, each) in entries and entries[False, each].is_failure]
        head = next(iter(failed + candidates), "")
        cases.setdefault((False, head) if head else (True, number), Case(head)).orders.append(entry)
    taken = {case.failure_id for case in cases.values()}
    for case in cases.values():
        free = [pk for entry in case.orders if (pk := entry.record.failure_id) and pk not in taken]
        if free and case.failure_id is None:
            case.failure_id = free[0]
            taken.add(free[0])
    return sorted(cases.values(), key=lambda case: case.at)
