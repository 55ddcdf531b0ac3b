"""Installing, removing, repairing and scrapping rotables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Min
from django.utils import timezone
from django.utils.translation import gettext as _

from assets.logbook import Logbook, Stint, in_order, load_logbook
from assets.models.periods import Renewal
from assets.models.rotables import Movement
from assets.services.periods import save_renewal
from assets.services.rotables import check_movement, last_position
from assets.services.stamps import stamp
from tenants import audit
from tenants.scoping import lock_organisation
from workorders.models.failures import Failure
from workorders.models.orders import UNFINISHED, WorkOrder
from workorders.models.plans import Plan
from workorders.services.removals import match_removals

Action = Movement.Action
# A change of parts and its paperwork can be this far apart.
SWAP = timedelta(days=3)
Outcome = Movement | ValidationError | None


@transaction.atomic
def record_movements(movements: Sequence[Movement]) -> list[Movement]:
    """Save new movements together, or none. One that is on record already gives that record back."""
    lock_organisation()
    for movement in movements:
        movement.clean_fields(exclude=["organisation"])
        if movement.action == Action.REMOVE and movement.position is None:
            movement.position = last_position(movement, movements)
        check_movement(movement, timezone.now())
        _take_over_from_order(movement)
    logbook = _logbook_for(movements)
    saved = [_twin(logbook, each) or each for each in movements]
    new = [each for each in saved if each.pk is None]
    for step in _steps(logbook, new):
        logbook.change(step[0].rotable_id, step)
    for movement in new:
        audit.save(movement)
    _finish(logbook, new)
    return saved


@transaction.atomic
def save_movement(movement: Movement) -> Movement:
    if movement.pk is None:
        return record_movements([movement])[0]
    lock_organisation()
    before = audit.lock(movement)
    if before.voided_at:
        raise ValidationError(_("A void movement cannot be changed."))
    if (before.rotable_id, before.action) != (movement.rotable_id, movement.action):
        raise ValidationError(_("A movement keeps its part and its action. Void it and record another."))
    check_movement(movement, timezone.now())
    logbook = _logbook_for([before, movement])
    logbook.change(movement.rotable_id, [movement], [movement.pk])
    audit.save(movement)
    _finish(logbook, [movement], before)
    return movement


@transaction.atomic
def void_movement(movement: Movement, reason: str) -> Movement:
    """An installation takes its removal with it."""
    lock_organisation()
    logbook = _logbook_for([movement])
    removals = [each.removal for each in logbook.stints[movement.rotable_id] if each.install == movement]
    voided = [audit.void(each, reason) for each in (movement, *removals) if each]
    logbook.change(movement.rotable_id, drop=[each.pk for each in voided])
    _finish(logbook, voided)
    return voided[0]


@transaction.atomic
def add_movements(movements: Sequence[Movement]) -> tuple[list[Outcome], list[Failure]]:
    """Save many new movements, in any order, each of which passed `check_movement`.

    Gives for each the movement, its refusal, or None if it was there already; and the failures that were made.
    """
    lock_organisation()
    logbook = _logbook_for(movements)
    outcomes: dict[int, Outcome] = {}
    first: dict[tuple[object, ...], Movement] = {}
    for movement in movements:
        earlier = first.setdefault(
            (movement.rotable_id, movement.time, movement.action, movement.position_id), movement
        )
        try:
            repeats = _twin(logbook, movement) or (earlier is not movement and _check_repeat(earlier, movement))
            outcomes[id(movement)] = None if repeats else movement
        except ValidationError as error:
            outcomes[id(movement)] = error
    for step in _steps(logbook, [each for each in movements if outcomes[id(each)] is each]):
        with suppress(ValidationError):
            logbook.change(step[0].rotable_id, step)
            continue
        for movement in step:
            try:
                logbook.change(movement.rotable_id, [movement])
            except ValidationError as error:
                outcomes[id(movement)] = error
    new = Movement.objects.bulk_create([each for each in movements if outcomes[id(each)] is each], batch_size=2000)
    return [outcomes[id(each)] for each in movements], _finish(logbook, new)


def _logbook_for(movements: Sequence[Movement]) -> Logbook:
    """With every position that these parts have been in, since a change can lengthen any of their stints."""
    rotables = {each.rotable_id for each in movements}
    places = {each.position_id for each in movements if each.position_id}
    return load_logbook(rotables, places | set(load_logbook(rotables).in_position))


def _twin(logbook: Logbook, movement: Movement) -> Movement | None:
    for other in logbook.movements[movement.rotable_id]:
        if (other.time, other.action, other.position_id) == (movement.time, movement.action, movement.position_id):
            return _check_repeat(other, movement)
    return None


def _check_repeat(first: Movement, second: Movement) -> Movement:
    for name in ("planned", "as_new"):
        if getattr(first, name) != getattr(second, name):
            raise ValidationError({name: _("This movement is on record already, and says otherwise here.")})
    return first


def _steps(logbook: Logbook, new: Sequence[Movement]) -> list[list[Movement]]:
    """In order of time. An installation goes with its removal: alone, it would run into whatever came later."""
    by_rotable = defaultdict(list)
    for movement in new:
        by_rotable[movement.rotable_id].append(movement)
    steps = [step for pk, own in by_rotable.items() for step in _paired(in_order([*logbook.movements[pk], *own]))]
    return sorted(steps, key=lambda step: (step[0].time, step[-1].action != Action.REMOVE, step[-1].time))


def _paired(ordered: list[Movement]) -> Iterator[list[Movement]]:
    left = ordered[::-1]
    while left:
        step = [left.pop()]
        if step[0].action == Action.INSTALL and left and left[-1].action == Action.REMOVE:
            step.append(left.pop())
        if step := [each for each in step if each.pk is None]:
            yield step


def _finish(logbook: Logbook, changed: Sequence[Movement], before: Movement | None = None) -> list[Failure]:
    own = [logbook.movements[pk] for pk in {each.rotable_id for each in changed}]
    renumbered = []
    for ordered in own:
        for earlier, movement in zip([None, *ordered], ordered, strict=False):
            sequence = earlier.sequence + 1 if earlier and earlier.time == movement.time else 0
            if movement.sequence != sequence:
                movement.sequence = sequence
                renumbered.append(movement)
    Movement.objects.bulk_update(renumbered, ["sequence"], batch_size=500)
    touched = [*changed, *filter(None, [before]), *(each for ordered in own for each in ordered)]
    stamp(each.position_id for each in touched if each.position_id)
    return match_removals(changed, before)


def _take_over_from_order(movement: Movement) -> None:
    """Completing an order removed the part; a technician who then records the change knows better when and why."""
    if movement.position is None:
        return
    near = (movement.time - SWAP, movement.time + SWAP)
    assumed = Movement.objects.filter(voided_at=None, position=movement.position, time__range=near)
    if (removal := assumed.exclude(renewal=None).first()) is None:
        return
    renewal = removal.renewal
    if movement.action == Action.REMOVE and movement.rotable_id == removal.rotable_id:
        # It is the technician's record from here on, which reopening the order must not undo.
        removal.renewal = None
        removal.planned, removal.reason = movement.planned, movement.reason or removal.reason
    elif movement.action != Action.INSTALL or movement.time >= removal.time:
        return
    removal.time = movement.time
    save_movement(removal)
    if renewal and not renewal.voided_at:
        renewal.time = removal.time
        save_renewal(renewal)


def follow_renewal(renewal: Renewal) -> None:
    """A planned replacement of a position that holds a rotable takes that part out, unless it is the new one."""
    if removal := Movement.objects.filter(renewal=renewal, voided_at=None).first():
        if not renewal.voided_at and removal.position_id == renewal.asset_id:
            if removal.time != renewal.time:
                removal.time = renewal.time
                save_movement(removal)
            return
        try:
            void_movement(removal, renewal.void_reason or _("Its replacement was of another position."))
        except ValidationError:
            audit.note(removal, _("Its replacement was undone. The removal stays, as later movements rest on it."))
    if renewal.voided_at:
        return
    logbook = load_logbook(positions=[renewal.asset_id])
    stint = logbook.holder(renewal.asset_id, renewal.time)
    if stint is None or stint.install is None:
        return
    if stint.removal or _is_new_part(stint.install, logbook.in_position[renewal.asset_id], renewal):
        message = _("The movements of %(part)s are on record, and they decide the age in this position.")
        audit.note(renewal, message % {"part": stint.install.rotable})
        return
    removal = Movement(rotable=stint.install.rotable, action=Action.REMOVE, time=renewal.time, planned=True)
    removal.position, removal.renewal, removal.reason = renewal.asset, renewal, renewal.reason[:100]
    record_movements([removal])


def _is_new_part(install: Movement, stints: list[Stint], renewal: Renewal) -> bool:
    if renewal.time - install.time < timedelta(days=1):
        return True
    orders = WorkOrder.objects.filter(
        asset__in=[renewal.asset_id, *renewal.asset.ancestor_ids],
        state__in=UNFINISHED,
        plan__kind=Plan.Kind.REPLACEMENT,
    )
    raised = orders.aggregate(first=Min("created_at"))["first"]
    if raised is None:
        return renewal.time - install.time <= SWAP
    return install.time >= raised or (install.created_at > raised and len(stints) > 1)


def follow_renewals(renewals: Sequence[Renewal]) -> None:
    """Of many new replacements, only the first of a serialised part that is still fitted needs `follow_renewal`."""
    if len(renewals) > 1:
        logbook = load_logbook(positions={each.asset_id for each in renewals})
        first: dict[int, Renewal] = {}
        for renewal in sorted(renewals, key=lambda each: each.time):
            stint = logbook.holder(renewal.asset_id, renewal.time)
            if renewal.asset_id in first or stint is None or stint.install is None or stint.removal:
                continue
            if not _is_new_part(stint.install, logbook.in_position[renewal.asset_id], renewal):
                first[renewal.asset_id] = renewal
        renewals = list(first.values())
    for renewal in renewals:
        follow_renewal(renewal)


renewal_followers = [follow_renewals]
