"""Keeps each unplanned removal one failure: the one that was logged, or else one made from the removal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import datetime, time, timedelta

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.forest import MOST_IDS
from assets.logbook import load_logbook
from assets.models.rotables import Movement
from assets.models.tree import GROUP_LEVELS
from common.text import fold
from common.validation import EARLIEST
from tenants import audit
from workorders.models.failures import KEEPS_PART, Failure
from workorders.models.removals import RemovalFailure
from workorders.services.failures import add_failures, known_modes, save_failure, void_failure

DAY = timedelta(days=1)
# How long a failed part may wait for its removal, unless the failure's downtime says more.
WAITS = timedelta(days=7)
_matching: ContextVar[bool] = ContextVar("matching", default=False)


@contextmanager
def _own_writes() -> Iterator[None]:
    token = _matching.set(True)
    try:
        yield
    finally:
        _matching.reset(token)


def match_removals(movements: Sequence[Movement], corrected: Movement | None = None) -> list[Failure]:
    """Give these movements the failure that each should have, or none. Returns the failures that were made.

    `corrected` is one of them as it was before an edit, which its own failure then follows.
    """
    removals = [each for each in movements if each.action == Movement.Action.REMOVE]
    links: dict[int, RemovalFailure] = {}
    for start in range(0, len(removals), 5000):
        found = RemovalFailure.objects.filter(removal__in=removals[start : start + 5000])
        links |= {link.removal_id: link for link in found.select_related("failure__failure_code")}
    with _own_writes():
        for removal in removals:
            if not removal.is_failure and (link := links.pop(removal.pk, None)):
                _unlink(link, _("Its removal was voided, or turned out to be planned."))
        unplanned = [each for each in removals if each.is_failure]
        if not unplanned:
            return []
        logbook = load_logbook({each.rotable_id for each in unplanned})
        since = {
            stint.removal.pk: stint.install.time if stint.install else EARLIEST
            for stints in logbook.stints.values()
            for stint in stints
            if stint.removal
        }
        seeking = []
        for removal in unplanned:
            link = links.get(removal.pk)
            if link and not link.stands_in and not _is_same(link.failure, removal, since[removal.pk]):
                links.pop(removal.pk).delete()
            elif link and not link.stands_in:
                continue
            elif link and corrected and corrected.pk == removal.pk:
                _follow(link.failure, corrected, removal)
            seeking.append(removal)
        logged = _logged(seeking, since)
        for removal in seeking:
            if failure := logged.get(removal.pk):
                _adopt(removal, failure, links.get(removal.pk))
        return _make([each for each in seeking if each.pk not in logged and each.pk not in links])


def follow_failures(failures: Sequence[Failure]) -> None:
    """Match anew the removals that these failures, just logged, changed or voided, may bear on."""
    if _matching.get() or not failures:
        return
    near = Q(is_own=True, removal__time__gte=min(each.time for each in failures) - DAY)
    links = RemovalFailure.objects.filter(near | Q(failure=failures[0]) if len(failures) == 1 else near)
    ids, assets = {each.pk for each in failures}, {each.asset_id for each in failures}
    concerned = [
        link.removal
        for link in links.select_related("removal__position")
        if (place := link.removal.position)
        and (link.failure_id in ids or not assets.isdisjoint([place.pk, *place.ancestor_ids]))
    ]
    if concerned:
        match_removals(concerned)
        if len(failures) == 1:
            failures[0].refresh_from_db(fields=["asset", "component", "mode", "failure_code", "cause", "updated_at"])


def _is_same(failure: Failure, removal: Movement, installed: datetime) -> bool:
    place = removal.position
    if place is None or failure.voided_at or failure.asset_id not in (place.pk, *place.ancestor_ids):
        return False
    # A removal with only a date may have been at any time of that day.
    after = DAY if timezone.localtime(removal.time).time() == time.min else DAY / 2
    if not installed <= failure.time < removal.time + after:
        return False
    waited = removal.time - failure.time
    if failure.component_id != place.component_id:
        same_mode = not failure.mode or fold(failure.mode) == fold(removal.reason)
        return failure.component_id is None and failure.is_counted and same_mode and waited < DAY
    if failure.restored_at:
        return failure.restored_at > removal.time - DAY
    # A part that was mended or found sound went on working, so a removal days later is another failure.
    return failure.is_open or waited <= (DAY if failure.action in KEEPS_PART else WAITS)


def _logged(removals: list[Movement], since: dict[int, datetime]) -> dict[int, Failure]:
    """By removal id. Each failure goes to the removal that it names most closely, and then to the nearest in time."""
    lines = {each.pk: [each.position.pk, *each.position.ancestor_ids] for each in removals if each.position}
    assets = {pk for line in lines.values() for pk in line}
    free = Failure.objects.filter(voided_at=None, link=None).exclude(asset__level__in=GROUP_LEVELS)
    by_asset = defaultdict(list)
    for failure in (free if len(assets) > MOST_IDS else free.filter(asset__in=assets)).select_related("failure_code"):
        by_asset[failure.asset_id].append(failure)
    offers = sorted(
        (failure.component_id is None, depth, abs(failure.time - removal.time), removal.pk, failure.pk, failure)
        for removal in removals
        for depth, pk in enumerate([lines[removal.pk][0], *reversed(lines[removal.pk][1:])])
        for failure in by_asset[pk]
        if _is_same(failure, removal, since[removal.pk])
    )
    found: dict[int, Failure] = {}
    taken = set()
    for *_order, removal_id, failure_id, failure in offers:
        if removal_id not in found and failure_id not in taken:
            found[removal_id] = failure
            taken.add(failure_id)
    return found


def _adopt(removal: Movement, failure: Failure, link: RemovalFailure | None) -> None:
    assert removal.position
    if link:
        _unlink(link, _("It is the same failure as %(other)s, which was logged.") % {"other": failure})
        for name in ("mode", "cause", "failure_code_id"):
            setattr(failure, name, getattr(failure, name) or getattr(link.failure, name))
    if link or failure.asset_id != removal.position_id or (removal.reason and not failure.mode):
        failure.asset, failure.component_id = removal.position, removal.position.component_id
        failure.mode = failure.mode or removal.reason
        save_failure(failure)
    audit.note(failure, _("Taken to be the failure for which %(part)s was removed.") % {"part": removal.rotable})
    RemovalFailure.objects.create(removal=removal, failure=failure, is_own=False)


def _unlink(link: RemovalFailure, reason: str) -> None:
    if link.stands_in and not link.failure.voided_at:
        void_failure(link.failure, reason[:200])
    link.delete()


def _follow(failure: Failure, before: Movement, removal: Movement) -> None:
    """Only what was corrected, so that a planner's changes to the failure stay."""
    if not failure.voided_at:
        for own, theirs in (("time", "time"), ("position", "asset"), ("reason", "mode")):
            if getattr(before, own) != getattr(removal, own):
                setattr(failure, theirs, getattr(removal, own))
        save_failure(failure)


def _make(removals: list[Movement]) -> list[Failure]:
    if not removals:
        return []
    failures = [
        Failure(
            asset=each.position,
            component_id=each.rotable.component_id,
            time=each.time,
            mode=each.reason,
            description=_("Unplanned removal of %(part)s.") % {"part": each.rotable},
        )
        for each in removals
        if each.position
    ]
    add_failures(failures, known_modes())
    links = (RemovalFailure(removal=r, failure=f, is_own=True) for r, f in zip(removals, failures, strict=True))
    RemovalFailure.objects.bulk_create(links, batch_size=2000)
    return failures


failure_followers = [follow_failures]
