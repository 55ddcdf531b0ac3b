"""A track is one plan on one asset: where it stands, and when it is next due."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from workorders.clocks import AssetClocks
from workorders.models.orders import Occurrence, WorkOrder
from workorders.models.plans import Plan

# Shares of its own cycle by which a visit is brought forward, or put off, to be done with a larger one.
EARLIER, LATER = 0.5, 0.1
STALE_AFTER = timedelta(days=90)


@dataclass(frozen=True)
class Cursor:
    """What the next occurrence is counted from. With no `time`, there has been none yet."""

    time: datetime | None = None
    # On a fixed schedule: the reading at which the last one was due, and when use last restarted the calendar.
    use: float | None = None
    origin: datetime | None = None


@dataclass(frozen=True)
class Birth:
    """At `time` a part or unit had the use `age`; if that is not `known`, it had at least that."""

    time: datetime
    age: float = 0.0
    known: bool = True


@dataclass(frozen=True)
class Due:
    at: datetime
    by_use: bool = False
    reading: float | None = None
    is_forecast: bool = False
    cycle: timedelta = timedelta()

    @cached_property
    def day(self) -> date:
        return timezone.localdate(self.at)


@dataclass(frozen=True)
class Visit:
    """An occurrence of a larger plan. It has no `order` until it is raised."""

    track: "Track"
    at: datetime
    order: WorkOrder | None = None


@dataclass(eq=False)
class Track:
    plan: Plan
    asset: Asset
    unit: str = ""
    is_metered: bool = False
    meter_is_stale: bool = False
    cursor: Cursor = Cursor()
    birth: Birth | None = None
    # The meter's reading when the plan began to cover the asset.
    first_reading: float | None = None
    was_skipped: bool = False
    last: Occurrence | None = None
    last_closed_at: datetime | None = None
    open_orders: list[WorkOrder] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    larger: list["Track"] = field(default_factory=list)
    due: Due | None = None
    use_is_undated: bool = False
    age: float | None = None
    meter_is_unread: bool = False
    # Where a plan in calendar hours meets an unread meter: the clocks that count those hours instead.
    fallback: AssetClocks | None = None

    @property
    def start(self) -> datetime:
        return max(self.plan.created_at, self.asset.created_at)

    @property
    def follows_use(self) -> bool:
        if self.plan.calendar_hours and self.is_metered:
            return False
        return self.plan.interval is not None and self.plan.interval_unit == self.unit

    @property
    def age_is_unknown(self) -> bool:
        return self.birth is not None and not self.birth.known

    @property
    def open_order(self) -> WorkOrder | None:
        """Its own, or that of the larger visit which stands in for it."""
        if self.open_orders:
            return self.open_orders[0]
        return self.last.order if self.last and self.last.order.is_open else None

    @property
    def due_on(self) -> date | None:
        """The date that its next order gets. Unless the schedule is fixed, that order may be the open one."""
        if not self.plan.is_fixed and self.open_order:
            return self.open_order.due_on
        if host := self.host():
            return timezone.localdate(host.at)
        return self.due.day if self.due else None

    @property
    def note(self) -> str:
        """What a planner should know about the date, or why there is none."""
        notes = []
        if self.plan.calendar_hours and self.is_metered:
            notes.append(_("Its meter has readings, so this plan in calendar hours does not apply to it."))
        elif self.plan.interval is not None and not self.follows_use:
            message = _("It is measured in %(unit)s, not in %(wanted)s.")
            notes.append(message % {"unit": self.unit, "wanted": self.plan.interval_unit})
        elif self.fallback:
            notes.append(_("Its meter has no readings, or only one, so calendar hours are counted."))
        elif self.use_is_undated and self.meter_is_unread:
            notes.append(_("Its meter has no readings, or only one: too few readings for a forecast."))
        elif self.use_is_undated:
            notes.append(_("Its meter has too few readings for a forecast, or is standing still."))
        elif self.follows_use and self.meter_is_stale:
            message = _("Its meter has not been read for over %(days)s days, so the date may be far out.")
            notes.append(message % {"days": STALE_AFTER.days})
        elif self.due and self.due.is_forecast:
            notes.append(_("Forecast from recent use."))
        if self.age_is_unknown:
            notes.append(_("Its age is unknown and counted from when its records begin, so it may be due sooner."))
        if self.was_skipped:
            notes.append(_("Counted from when its last order was cancelled."))
        if host := self.host():
            notes.append(_("Done as part of %(plan)s.") % {"plan": host.track.plan.code})
        return " ".join(notes)

    def host(self) -> Visit | None:
        """The largest visit that is due with this one."""
        if (due := self.due) is None:
            return None
        for larger in self.larger:
            coming = [Visit(larger, larger.due.at)] if larger.due and not larger.open_order else []
            for visit in larger.visits + coming:
                # One that is done has restarted a floating plan already.
                if visit.order and not visit.order.is_open and not self.plan.is_fixed:
                    continue
                same_day = timezone.localdate(visit.at) == due.day and due.cycle >= timedelta(days=1)
                early = due.at - visit.at
                if same_day or not early or -due.cycle * LATER <= early < due.cycle * EARLIER:
                    return visit
        return None

    def counted_from(self, occurrence: Occurrence) -> Cursor:
        use = occurrence.after_use if occurrence.use_unit == self.unit else None
        return Cursor(occurrence.after_time, use, occurrence.origin)

    def following(self, occurrence: Occurrence) -> Cursor:
        """Whichever limit came first keeps its schedule, and the other starts again."""
        if not occurrence.by_use:
            return Cursor(occurrence.due_at, None, occurrence.origin)
        use = occurrence.due_use if occurrence.use_unit == self.unit else None
        return Cursor(occurrence.due_at, use, occurrence.due_at)
