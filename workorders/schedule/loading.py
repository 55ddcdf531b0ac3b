"""Reads the tracks of many plans, in a number of queries that depends on neither plans nor assets."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Max, OuterRef, Q, Subquery
from django.utils import timezone

from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from common.frames import Among
from workorders.clocks import AssetClocks, load_clocks
from workorders.models.orders import NOT_STARTED, UNFINISHED, Occurrence, StateChange, WorkOrder
from workorders.models.plans import Plan
from workorders.schedule.ages import find_ages
from workorders.schedule.dates import work_out
from workorders.schedule.targets import HOURS, Within, among, assets_of, with_nested
from workorders.schedule.tracks import STALE_AFTER, Cursor, Track, Visit

Tracks = dict[tuple[int | None, int], Track]
Outcome = Occurrence.Outcome


@dataclass(frozen=True)
class Schedule:
    tracks: list[Track]
    clocks: AssetClocks | None
    # Unfinished orders of plans that are paused, or no longer cover their asset, or whose position stands empty.
    strays: list[WorkOrder]


def upcoming(plans: Sequence[Plan] | None = None, within: Asset | None = None) -> list[Track]:
    """The tracks of these plans (or all) on an asset and all below it (or everywhere): undated first, then by date."""
    now = timezone.now()
    schedule = load_schedule(plans, within, now)
    if schedule.clocks:
        work_out(schedule.tracks, schedule.clocks, now)
    wanted = [track for track in schedule.tracks if plans is None or track.plan in plans]
    return sorted(wanted, key=lambda track: (track.due_on or date.min, track.asset.code, track.plan.code))


def load_schedule(plans: Sequence[Plan] | None, within: Within, now: datetime) -> Schedule:
    family, larger = with_nested(plans)
    active = [plan for plan in family if plan.is_active]
    assets = assets_of(active, within)
    tracks: Tracks = {(plan.pk, asset.pk): Track(plan, asset) for plan in active for asset in assets[plan.pk]}
    own = (Q() if plans is None else Q(plan__in=family)) & among(within, "asset")
    orders = WorkOrder.objects.filter(own, state__in=UNFINISHED).exclude(plan=None).order_by("pk").in_bulk()
    strays: list[WorkOrder] = []
    for order in orders.values():
        found = tracks.get((order.plan_id, order.asset_id))
        (found.open_orders if found else strays).append(order)
    _wait_for_started(tracks, strays, family)
    if not tracks:
        return Schedule([], None, strays)

    listed = list(tracks.values())
    ids = [track.asset.pk for track in listed]
    clocks = load_clocks({track.asset for track in listed}, timezone.now())
    meters = clocks.unit(ids), clocks.is_metered(ids), clocks.is_projected(ids, now - STALE_AFTER)
    unread = clocks.unread_meter[clocks.forest.rows(ids)]
    for track, unit, is_metered, is_stale, unread_meter in zip(listed, *meters, unread, strict=True):
        track.meter_is_unread = bool(unread_meter)
        track.unit, track.is_metered, track.meter_is_stale = unit, bool(is_metered), bool(is_stale)
        track.larger = [tracks[key] for pk in larger[track.plan.pk] if (key := (pk, track.asset.pk)) in tracks]
    _fall_back(listed)
    empty: set[Track] = set()
    for fallback in {track.fallback for track in listed}:
        alike = [track for track in listed if track.fallback is fallback]
        empty |= find_ages([track for track in alike if track.plan.is_by_age], fallback or clocks, now)
    for track in empty:
        strays += tracks.pop((track.plan.pk, track.asset.pk)).open_orders
    listed = [track for track in listed if track not in empty]
    _read_occurrences(tracks, own, orders)
    _place_cursors(listed, own, larger)
    _read_first_readings([t for t in listed if t.is_metered and t.follows_use and not t.plan.is_by_age], clocks)
    return Schedule(listed, clocks, strays)


def _wait_for_started(tracks: Tracks, strays: list[WorkOrder], plans: list[Plan]) -> None:
    """Where a change was started under the plan that a position followed before, its new plan raises no second."""
    replacing = {plan.pk for plan in plans if plan.kind == Plan.Kind.REPLACEMENT and plan.component_id}
    started = {
        order.asset_id: order for order in strays if order.plan_id in replacing and order.state not in NOT_STARTED
    }
    for (plan, asset), track in tracks.items() if started else ():
        if plan in replacing and asset in started and not track.open_orders:
            track.open_orders.append(started[asset])


def _fall_back(tracks: list[Track]) -> None:
    """Put the tracks of plans in calendar hours on the calendar where their assets' meters are unread."""
    if unread := [track for track in tracks if track.meter_is_unread and track.plan.calendar_hours]:
        clocks = load_clocks({track.asset for track in unread}, timezone.now(), calendar_if_unread=True)
        for track in unread:
            track.fallback, track.unit, track.is_metered, track.meter_is_stale = clocks, HOURS, False, False


def _read_occurrences(tracks: Tracks, own: Q, open_orders: dict[int, WorkOrder]) -> None:
    standing = Occurrence.objects.filter(own).exclude(outcome=Outcome.WITHDRAWN).order_by()
    last, last_raised = (
        rows.values("plan", "asset").annotate(last=Max("pk")).values("last")
        for rows in (standing, standing.filter(outcome=Outcome.RAISED))
    )
    changed = StateChange.objects.filter(order=OuterRef("order")).order_by("-pk").values("time")[:1]
    rows = standing.filter(Q(pk__in=last) | Q(pk__in=last_raised)).annotate(changed_at=Subquery(changed))
    for occurrence in rows.select_related("order").order_by("pk"):
        if track := tracks.get((occurrence.plan_id, occurrence.asset_id)):
            order = occurrence.order = open_orders.get(occurrence.order_id, occurrence.order)
            track.last, track.last_closed_at = occurrence, None if order.is_open else occurrence.changed_at
            if occurrence.outcome == Outcome.RAISED and order.state != WorkOrder.State.CANCELLED:
                track.visits = [Visit(track, occurrence.due_at, order)]


def _place_cursors(tracks: list[Track], own: Q, larger: dict[int, list[int]]) -> None:
    done = WorkOrder.objects.filter(own, state=WorkOrder.State.DONE).exclude(plan=None).order_by()
    completed = {
        (plan, asset): at for plan, asset, at in done.values_list("plan", "asset").annotate(Max("completed_at"))
    }
    dropped = Occurrence.objects.filter(own, outcome=Outcome.RAISED, order__state=WorkOrder.State.CANCELLED).order_by()
    times = dropped.values_list("plan", "asset").annotate(Max("order__state_changes__time"))
    cancelled = {(plan, asset): at for plan, asset, at in times}
    for track in tracks:
        plan, asset = track.plan.pk, track.asset.pk
        if track.plan.is_fixed:
            track.cursor = track.following(track.last) if track.last else Cursor()
            continue
        ends = [completed.get((pk, asset)) for pk in [plan, *larger[plan]]]
        since = track.birth.time if track.birth else max(filter(None, ends), default=None)
        skipped = cancelled.get((plan, asset))
        track.was_skipped = skipped is not None and (since is None or skipped > since)
        track.cursor = Cursor(skipped if track.was_skipped else since)


def _read_first_readings(tracks: list[Track], clocks: AssetClocks) -> None:
    """The highest reading entered by each track's start: one entered later, though backdated, brings it due."""
    if not tracks:
        return
    earliest, latest = min(track.start for track in tracks), max(track.start for track in tracks)
    readings = Reading.objects.filter(total__isnull=False, created_at__lte=latest).order_by()
    meters = Meter.objects.filter(is_clock=True).values_list("asset", "pk", "source", "factor")
    owners = list(meters if clocks.forest.whole else meters.filter(Among("asset", clocks.forest.ids)))
    if not clocks.forest.whole:
        readings = readings.filter(Among("meter", [source or pk for _asset, pk, source, _factor in owners]))
    early = readings.filter(created_at__lte=earliest).values_list("meter")
    rows = list(early.annotate(Max("created_at"), Max("total")))
    rows += readings.filter(created_at__gt=earliest).values_list("meter", "created_at", "total")
    by_meter = defaultdict(list)
    for meter_id, time, total in rows:
        by_meter[meter_id].append((time, total))
    entered = {
        row: [(time, total * (factor or 1)) for time, total in by_meter[source or pk]]
        for row, (_asset, pk, source, factor) in zip(clocks.forest.rows([o[0] for o in owners]), owners, strict=True)
    }
    for track, meter in zip(tracks, clocks.meter[clocks.forest.rows([t.asset.pk for t in tracks])], strict=True):
        start = track.start
        track.first_reading = max((total for time, total in entered.get(meter, ()) if time <= start), default=None)
