"""Where rotables have been. A part is in one place at a time, and a position holds one part."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from assets.forest import MOST_IDS
from assets.models.rotables import Movement
from common.frames import Among
from common.validation import LATEST, moment

Action = Movement.Action
STANDING = Movement.objects.filter(voided_at=None).select_related("rotable__component", "position")


@dataclass(eq=False)
class Stint:
    """A part's time in one position. It has no `install` if the part was there before the records begin."""

    rotable_id: int
    position_id: int
    install: Movement | None
    removal: Movement | None = None

    @property
    def start(self) -> datetime:
        """With no installation, only the moment of the removal is known."""
        return self.install.time if self.install else self.end

    @property
    def end(self) -> datetime:
        return self.removal.time if self.removal else LATEST

    def covers(self, time: datetime) -> bool:
        return self.start <= time < self.end


def in_order(movements: Iterable[Movement]) -> list[Movement]:
    """One part's movements. Dates often have no time, so those of one moment are put in the order that can be true."""
    ordered: list[Movement] = []
    for _time, group in groupby(sorted(movements, key=lambda each: each.time), key=lambda each: each.time):
        left = list(group)
        while left:
            ordered.append(min(left, key=lambda each: _turn(each, left, ordered[-1] if ordered else None)))
            left = [each for each in left if each is not ordered[-1]]
    return ordered


def _turn(movement: Movement, alike: list[Movement], last: Movement | None) -> int:
    is_undone = len({each.action for each in alike if each.position_id == movement.position_id}) > 1
    if movement.action == Action.REMOVE:
        ends_stint = (
            last.action == Action.INSTALL and last.position_id == movement.position_id if last else not is_undone
        )
        return 0 if ends_stint else 4
    if movement.action == Action.INSTALL:
        return 2 if is_undone else 3
    return 1 if movement.action == Action.REPAIR else 5


def stints_of(ordered: Sequence[Movement]) -> list[Stint]:
    stints: list[Stint] = []
    for each in ordered:
        fitted = stints[-1] if stints and stints[-1].removal is None else None
        if each.action == Action.REMOVE and fitted:
            fitted.removal = each
        elif each.position_id:
            install, removal = (each, None) if each.action == Action.INSTALL else (None, each)
            stints.append(Stint(each.rotable_id, each.position_id, install, removal))
    return stints


class Logbook:
    """The whole history of some parts."""

    def __init__(self, movements: Iterable[Movement]) -> None:
        self.movements: dict[int, list[Movement]] = defaultdict(list)
        self.stints: dict[int, list[Stint]] = defaultdict(list)
        self.in_position: dict[int, list[Stint]] = defaultdict(list)
        own = defaultdict(list)
        for movement in movements:
            own[movement.rotable_id].append(movement)
        for rotable_id, each in own.items():
            ordered = in_order(each)
            self._set(rotable_id, ordered, stints_of(ordered))

    def holder(self, position_id: int, time: datetime) -> Stint | None:
        return next((stint for stint in self.in_position[position_id] if stint.covers(time)), None)

    def change(self, rotable_id: int, add: Sequence[Movement] = (), drop: Sequence[int] = ()) -> None:
        """Add movements of one part and drop others by id. If that cannot be true, raise and change nothing."""
        ordered = in_order([*(each for each in self.movements[rotable_id] if each.pk not in drop), *add])
        for earlier, later in zip([None, *ordered], ordered, strict=False):
            _check_step(earlier, later)
        stints = stints_of(ordered)
        for stint in stints:
            for other in self.in_position[stint.position_id]:
                if other.rotable_id != rotable_id and stint.start < other.end and other.start < stint.end:
                    raise ValidationError({"position": _occupied(other)})
        self._set(rotable_id, ordered, stints)

    def _set(self, rotable_id: int, ordered: list[Movement], stints: list[Stint]) -> None:
        for stint in self.stints[rotable_id]:
            self.in_position[stint.position_id].remove(stint)
        self.movements[rotable_id], self.stints[rotable_id] = ordered, stints
        for stint in stints:
            self.in_position[stint.position_id].append(stint)


def load_logbook(rotables: Iterable[int] = (), positions: Iterable[int] = ()) -> Logbook:
    """Of these parts and of all that have been in these positions."""
    return Logbook(_standing(list(rotables), list(positions)).order_by("pk"))


def _standing(rotables: list[int], positions: list[int]) -> QuerySet[Movement]:
    if len(rotables) + len(positions) > MOST_IDS:
        return STANDING.all()
    visitors = Movement.objects.filter(Among("position", positions)).values("rotable")
    return STANDING.filter(Q(rotable__in=rotables) | Q(rotable__in=visitors))


def _check_step(earlier: Movement | None, later: Movement) -> None:
    if earlier is None:
        return
    if earlier.action == Action.SCRAP:
        message = _("%(part)s is scrapped on %(since)s, so nothing can happen to it on %(time)s.")
    elif earlier.action != Action.INSTALL:
        if later.action != Action.REMOVE:
            return
        message = _("%(part)s is in the store from %(since)s, so it cannot be removed on %(time)s.")
    elif later.action != Action.REMOVE:
        message = _("%(part)s is in %(place)s from %(since)s, and is not removed from there by %(time)s.")
    elif later.position_id != earlier.position_id:
        message = _("%(part)s is in %(place)s from %(since)s, so it cannot be removed from elsewhere on %(time)s.")
    else:
        return
    place = earlier.position.code if earlier.position else ""
    names = {"part": later.rotable, "place": place, "since": moment(earlier.time), "time": moment(later.time)}
    raise ValidationError({"time": message % names})


def _occupied(stint: Stint) -> str:
    movement = stint.install or stint.removal
    assert movement
    names = {"place": getattr(movement.position, "code", ""), "part": movement.rotable, "since": moment(stint.start)}
    if stint.removal is None:
        return _("%(place)s holds %(part)s from %(since)s. A position holds one part at a time.") % names
    if stint.install is None:
        return _("%(place)s holds %(part)s until %(since)s. A position holds one part at a time.") % names
    message = _("%(place)s holds %(part)s from %(since)s until %(until)s. A position holds one part at a time.")
    return message % (names | {"until": moment(stint.end)})
