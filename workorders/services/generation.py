"""Turns what plans have brought due into work orders, and keeps the open ones true to their plans."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.models.tree import Asset
from tenants.scoping import lock_organisation
from workorders.clocks import AssetClocks
from workorders.models.orders import NOT_STARTED, Occurrence, WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.calendar import start_of
from workorders.schedule.dates import work_out
from workorders.schedule.loading import load_schedule
from workorders.schedule.targets import Within
from workorders.schedule.tracks import Due, Track, Visit
from workorders.services.generation_ledger import Ledger

# The most occurrences of one plan on one asset that a run catches up on. The next run goes on from there.
MOST_STEPS = 1000
Outcome = Occurrence.Outcome


def generate_work(today: date | None = None, *, plans: Sequence[Plan] | None = None) -> list[WorkOrder]:
    """Raise the orders that are due by `today` (the organisation's) or within their lead time."""
    now = timezone.now() if today is None or today == timezone.localdate() else start_of(today)
    return _run(plans, None, now, raises=True)


def keep_up() -> list[WorkOrder]:
    """`generate_work` for the timetable, where most runs find little to do.

    It looks without the organisation's lock, and then takes it to go again over only the assets that need something.
    """
    assets = _decide(None, None, timezone.now(), raises=True).assets()
    return _run(None, assets, timezone.now(), raises=True) if assets else []


def revise_orders(plans: Sequence[Plan], within: Asset | None = None) -> None:
    """Move or withdraw these plans' open orders where their dates no longer hold, and raise none."""
    _run(plans, within, timezone.now(), raises=False)


@transaction.atomic
def _run(plans: Sequence[Plan] | None, within: Within, now: datetime, *, raises: bool) -> list[WorkOrder]:
    lock_organisation()
    return _decide(plans, within, now, raises=raises).save()


def _decide(plans: Sequence[Plan] | None, within: Within, now: datetime, *, raises: bool) -> Ledger:
    """It writes nothing. What it decides for one asset does not depend on any other's work."""
    schedule, ledger = load_schedule(plans, within, now), Ledger()
    for order in schedule.strays:
        if order.state in NOT_STARTED:
            ledger.withdraw(order, _("Its plan is paused or no longer covers this asset."))
    if schedule.clocks:
        run = _Run(schedule.clocks, ledger, now)
        # Larger visits first, so that the smaller ones find them.
        for depth in sorted({len(track.larger) for track in schedule.tracks}):
            tracks = [track for track in schedule.tracks if len(track.larger) == depth]
            run.revise(tracks)
            if raises:
                run.advance(tracks)
    return ledger


class _Run:
    def __init__(self, clocks: AssetClocks, ledger: Ledger, now: datetime) -> None:
        self.clocks, self.ledger, self.now, self.today = clocks, ledger, now, timezone.localdate(now)

    def revise(self, tracks: list[Track]) -> None:
        """Work the date of each open order out again. Every track ends with its next `due`."""
        current = {track: track.last for track in tracks if track.last and self._is_current(track, track.last)}
        for track, occurrence in current.items():
            if track.plan.is_fixed:
                track.cursor = track.counted_from(occurrence)
        work_out(list(current), self.clocks, self.now)
        for track, occurrence in current.items():
            if self._stands(track, occurrence):
                if track.plan.is_fixed:
                    track.cursor = track.following(occurrence)
            else:
                self.ledger.drop(occurrence)
                track.last, track.open_orders, track.visits = None, [], []
        work_out(tracks, self.clocks, self.now)

    def _is_current(self, track: Track, last: Occurrence) -> bool:
        if last.outcome == Outcome.INCLUDED:
            return last.order.is_open or self.ledger.has_withdrawn(last.order)
        # While an earlier order is open again, the later one waits for it.
        return last.outcome == Outcome.RAISED and track.open_orders == [last.order]

    def _stands(self, track: Track, occurrence: Occurrence) -> bool:
        order, due = occurrence.order, track.due
        if occurrence.outcome == Outcome.INCLUDED:
            host = track.host() or self._overtaking(track)
            return order.is_open and (order.state not in NOT_STARTED or bool(host and host.order is order))
        renewed = not track.plan.is_fixed and _is_later(track.cursor.time, occurrence.after_time)
        moved = due is None or due.day != timezone.localdate(occurrence.due_at)
        replanned = moved and track.plan.updated_at > order.created_at and due is not None
        if order.state in NOT_STARTED and (reason := self._why_withdrawn(track, renewed, replanned)):
            self.ledger.withdraw(order, reason)
            return False
        if due or renewed:
            moved_by_hand = order.due_on != timezone.localdate(occurrence.due_at)
            if renewed or not moved_by_hand:
                self.ledger.redate(order, due.day if due else None)
            self.ledger.update(occurrence, track)
            track.visits = [Visit(track, occurrence.due_at, order)]
        return True

    def _why_withdrawn(self, track: Track, renewed: bool, replanned: bool) -> str:
        if (host := track.host() or self._overtaking(track)) and host.order:
            return _("The larger visit %(plan)s replaces it.") % {"plan": host.track.plan.code}
        if track.due and self._is_ready(track, track.due):
            return ""
        if renewed and track.plan.kind == Plan.Kind.REPLACEMENT:
            return _("The part has failed or been renewed since, so its age starts again.")
        if renewed:
            return _("The work has been done since, under another order.")
        return _("The plan has changed, and this is no longer due.") if replanned else ""

    def advance(self, tracks: list[Track]) -> None:
        for _step in range(MOST_STEPS):
            tracks = [track for track in tracks if track.due and self._settle(track, track.due)]
            if not tracks:
                return
            work_out(tracks, self.clocks, self.now)

    def _settle(self, track: Track, due: Due) -> bool:
        """Deal with the track's next occurrence if its time has come. True if there may be another after it."""
        is_fixed, blocking = track.plan.is_fixed, track.open_order
        host = track.host()
        if (blocking and not is_fixed) or not (self._is_ready(track, due) or (host and host.order)):
            return False
        if host and host.order:
            self._record(track, Outcome.INCLUDED, host.order)
        elif (overtaking := self._overtaking(track)) and overtaking.order:
            was_missed = is_fixed and not due.is_forecast
            self._record(track, Outcome.MISSED if was_missed else Outcome.INCLUDED, overtaking.order)
        elif blocking:
            if not self._passed(due, self.now):
                return False
            self._record(track, Outcome.MISSED, blocking)
        elif is_fixed and track.last and self._passed_while_open(track, due):
            self._record(track, Outcome.MISSED, track.last.order)
        elif host:
            # The larger visit takes on the lead time of a smaller one that it includes.
            self._record(track, Outcome.INCLUDED, self._raise(host.track))
        else:
            self._raise(track)
        return is_fixed

    def _is_ready(self, track: Track, due: Due) -> bool:
        return (due.day - self.today).days <= track.plan.lead_days

    def _passed(self, due: Due, time: datetime) -> bool:
        """Work is in time all through its day, unless it recurs within the day. A forecast is no proof."""
        is_daily = not timedelta() < due.cycle < timedelta(days=1)
        return not due.is_forecast and (due.day < timezone.localdate(time) if is_daily else due.at < time)

    def _passed_while_open(self, track: Track, due: Due) -> bool:
        closed = track.last_closed_at
        return closed is not None and closed <= self.now and self._passed(due, closed)

    def _overtaking(self, track: Track) -> Visit | None:
        """A larger visit that has come due while this one was still to be done."""
        for visit in (visit for larger in track.larger for visit in larger.visits):
            if track.due is None or visit.order is None or visit.at < track.due.at:
                continue
            if timezone.localdate(visit.at) <= self.today if visit.order.is_open else track.plan.is_fixed:
                return visit
        return None

    def _raise(self, track: Track) -> WorkOrder:
        order = self.ledger.raise_order(track)
        occurrence = self._record(track, Outcome.RAISED, order)
        track.open_orders.append(order)
        track.visits.append(Visit(track, occurrence.due_at, order))
        return order

    def _record(self, track: Track, outcome: str, order: WorkOrder) -> Occurrence:
        if track.last is None or track.last.order is not order:
            track.last_closed_at = order.completed_at
        track.last = self.ledger.record(track, outcome, order)
        if track.plan.is_fixed:
            track.cursor = track.following(track.last)
        return track.last


def _is_later(time: datetime | None, than: datetime | None) -> bool:
    return time is not None and (than is None or time > than)
