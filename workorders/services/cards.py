"""A card is all that the page behind a label shows of one asset. A pack holds the cards that a phone keeps."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from assets.models.meters import Meter, Reading
from assets.models.tree import GROUP_LEVELS, Asset, Level, ancestor_ids
from common.formatting import figure
from common.validation import moment
from tenants.models.members import Member
from workorders.models.failures import Failure
from workorders.models.orders import UNFINISHED, WorkOrder
from workorders.services.kits import Kits

MOST_CARDS = 3000
MOST_BYTES = 1_500_000
MOST_ORDERS = 30
WORK_SHOWN = 8
RECENT = 300


def orders_to_keep(member: Member) -> QuerySet[WorkOrder]:
    started = Case(When(state=WorkOrder.State.IN_PROGRESS, then=0), default=1)
    mine = WorkOrder.objects.filter(state__in=UNFINISHED, assignees=member)
    return mine.order_by(started, F("scheduled_on").asc(nulls_last=True), F("due_on").asc(nulls_last=True), "number")


def pack_of_one(asset: Asset) -> dict[str, Any]:
    return _pack([asset], asset)


def pack_for(member: Member) -> dict[str, Any]:
    """The assets of the member's own work and reports, then the units, then their parts, for as long as they fit."""
    failures = Failure.objects.filter(voided_at=None)
    near: list[int] = []
    for rows in (orders_to_keep(member), failures.filter(reported_by=member.user), failures):
        for pk, path in rows.values_list("asset", "asset__path")[:RECENT]:
            near += [*ancestor_ids(path), pk]
    ranks = {pk: rank for rank, pk in enumerate(list(dict.fromkeys(near))[: MOST_CARDS // 3])}
    kind = Case(When(pk__in=ranks, then=0), When(level=Level.UNIT, then=1), When(component=None, then=2), default=3)
    assets = Asset.objects.filter(retired_at=None).exclude(level__in=GROUP_LEVELS).order_by(kind, "pk")[:MOST_CARDS]
    return _pack(sorted(assets, key=lambda asset: ranks.get(asset.pk, len(ranks))), None)


def _pack(assets: Sequence[Asset], root: Asset | None) -> dict[str, Any]:
    kits = Kits(assets, Q() if root is None else Q(pk=None) if root.is_group else root.subtree())
    within = root.subtree("asset") if root else Q()
    meters, work = _meters(assets), _open_work(assets, within)
    cards: list[dict[str, Any]] = []
    size = kits_used = 0
    for asset in assets:
        card = {
            "id": asset.pk,
            "code": asset.code,
            "name": asset.name,
            "kit": kits.number_of(asset),
            "in_use": not (asset.retired_at or asset.is_group),
            "meters": meters[asset.pk],
            "work": work[asset.pk][:WORK_SHOWN],
            "more_work": len(work[asset.pk]) > WORK_SHOWN,
        }
        size += len(json.dumps([card, kits.made[kits_used:]]))
        if cards and size > MOST_BYTES:
            break
        cards.append(card)
        kits_used = len(kits.made)
    return {"cards": cards, "kits": kits.made[:kits_used]}


def _meters(assets: Sequence[Asset]) -> dict[int, list[dict[str, Any]]]:
    """For each asset the nearest meter in each unit of measure that is read by hand, its clock first."""
    last = Reading.objects.filter(meter=OuterRef("pk"), total__isnull=False)
    holders = {pk for asset in assets for pk in (asset.pk, *asset.ancestor_ids)}
    meters = Meter.objects.filter(asset__in=holders).annotate(
        last_value=Subquery(last.values("value")[:1]), last_time=Subquery(last.values("time")[:1])
    )
    own: dict[int, list[tuple[str, dict[str, Any] | None]]] = defaultdict(list)
    for meter in meters.order_by("-is_clock", "pk"):
        shown = {"unit": meter.unit, "last": meter.last_value, "hint": ""}
        if meter.last_time:
            names = {"value": figure(meter.last_value, meter.unit, digits=9), "time": moment(meter.last_time)}
            shown["hint"] = _("Last read: %(value)s on %(time)s.") % names
        own[meter.asset_id].append((meter.unit.lower(), None if meter.source_id else shown))
    found = {}
    for asset in assets:
        nearest: dict[str, dict[str, Any] | None] = {}
        for pk in (asset.pk, *reversed(asset.ancestor_ids)):
            for unit, readable in own[pk]:
                nearest.setdefault(unit, readable)
        found[asset.pk] = [each for each in nearest.values() if each]
    return found


def _open_work(assets: Sequence[Asset], within: Q) -> dict[int, list[dict[str, Any]]]:
    """What is still down, then the unfinished orders by due day, on each asset or below it."""
    found: dict[int, list[dict[str, Any]]] = {asset.pk: [] for asset in assets}
    down = Failure.objects.filter(within, is_open=True, voided_at=None)
    orders = WorkOrder.objects.filter(within, state__in=UNFINISHED).order_by(F("due_on").asc(nulls_last=True), "number")
    for rows, describe in ((down, _failure_line), (orders, _order_line)):
        for row in rows.select_related("asset").iterator():
            lists = [found[pk] for pk in (row.asset_id, *row.asset.ancestor_ids) if pk in found]
            if lists := [each for each in lists if len(each) <= WORK_SHOWN]:
                line = {"url": row.get_absolute_url(), **describe(row)}
                for each in lists:
                    each.append(line)
    return found


def _failure_line(failure: Any) -> dict[str, str]:
    return {"title": " · ".join(filter(None, [_("Still down"), failure.mode])), "detail": str(failure)}


def _order_line(order: Any) -> dict[str, str]:
    due = _("due %(day)s") % {"day": date_format(order.due_on)} if order.due_on else ""
    return {"title": str(order), "detail": " · ".join(filter(None, [order.asset.code, order.get_state_display(), due]))}
