"""From what one meter's dial showed to use on an unbroken scale, and which readings cannot be believed."""

from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import Any

# With no stated limit, a jump is use at over ten times the meter's mean pace and three times its fastest.
TIMES_MEAN, TIMES_FASTEST = 10, 3
HISTORY_READINGS, HISTORY_DAYS = 3, 7
# A date with no time may stand for any moment of that day.
SLACK_DAYS = 1.0


class Doubt(Enum):
    CLASH = auto()
    DROP = auto()
    AHEAD = auto()
    SPIKE = auto()
    JUMP = auto()
    FOLLOWS = auto()


@dataclass(slots=True, eq=False)
class Entry:
    """At a rollover or replacement the old scale ended at `final` and the new one began at `initial`.

    An entry that was `believed` at a total is `standing`, and the others are judged against it, unless a change to an
    earlier event has given it another total.
    """

    day: float
    value: float
    final: float | None = None
    initial: float = 0.0
    confirmed: bool = False
    believed: float | None = None
    record: Any = None
    standing: bool = False
    total: float = 0.0
    # The most that an earlier entry's total can be.
    ceiling: float = 0.0
    doubt: Doubt | None = None
    against: "Entry | None" = None

    @property
    def is_event(self) -> bool:
        return self.final is not None


def settle(entries: list[Entry], daily_limit: float | None) -> None:
    """Sort the entries, and give each its `total` and any `doubt`. The caller must refuse an event that is in doubt."""
    entries.sort(key=lambda entry: (entry.day, entry.is_event, entry.believed is None))
    offset = 0.0
    for entry in entries:
        entry.ceiling = offset + (entry.value if entry.final is None else entry.final)
        offset += 0 if entry.final is None else entry.final - entry.initial
        entry.total = entry.value + offset
        entry.standing = entry.believed == entry.total or (entry.is_event and entry.believed is not None)
    fixed = [entry for entry in reversed(entries) if entry.standing or entry.is_event]
    counted: list[Entry] = []
    doubted: list[Entry] = []
    for index, entry in enumerate(entries):
        if fixed and fixed[-1] is entry:
            fixed.pop()
        if entry.is_event or not entry.standing:
            following = entries[index + 1 : index + 3]
            found = _disorder(entry, counted, fixed)
            if not (found or entry.confirmed or entry.standing):
                found = _implausible(entry, counted, doubted, following, fixed, daily_limit)
            entry.doubt, entry.against = found or (None, None)
        if entry.doubt:
            doubted.append(entry)
        else:
            counted.append(entry)
            doubted = []


def _disorder(entry: Entry, counted: list[Entry], fixed: list[Entry]) -> tuple[Doubt, Entry] | None:
    if counted and counted[-1].day == entry.day and not entry.is_event:
        return Doubt.CLASH, counted[-1]
    if counted and _exceeds(counted[-1].total, entry.ceiling):
        return Doubt.DROP, counted[-1]
    if fixed and not entry.is_event and _exceeds(entry.total, fixed[-1].ceiling):
        return Doubt.AHEAD, fixed[-1]
    return None


def _exceeds(total: float, other: float) -> bool:
    """Offsets leave rounding in the totals."""
    return total - other > 1e-13 * abs(total)


def _implausible(
    entry: Entry,
    counted: list[Entry],
    doubted: list[Entry],
    following: list[Entry],
    fixed: list[Entry],
    limit: float | None,
) -> tuple[Doubt, Entry] | None:
    if not counted:
        is_far_below = fixed and _is_jump(entry, fixed[-1], fixed[::-1], [], limit)
        return (Doubt.JUMP, fixed[-1]) if is_far_below else None
    earlier = counted[-1]
    if len(following) == 2 and earlier.total <= following[0].total <= following[1].total < entry.total:
        return Doubt.SPIKE, following[0]
    if _is_jump(earlier, entry, counted, following[:1], limit):
        return Doubt.JUMP, earlier
    if doubted and not entry.is_event and _carries_on(entry, counted, doubted):
        return Doubt.FOLLOWS, doubted[0]
    return None


def _pace(earlier: Entry, later: Entry) -> float:
    return (later.total - earlier.total) / max(later.day - earlier.day, SLACK_DAYS)


def _is_jump(earlier: Entry, later: Entry, history: list[Entry], after: list[Entry], limit: float | None) -> bool:
    """A new pace that the next reading keeps up is a change of duty, not a jump."""
    pace = (later.total - earlier.total) / (later.day - earlier.day + SLACK_DAYS)
    if limit is not None:
        return pace > limit
    if len(history) < HISTORY_READINGS or history[-1].day - history[0].day < HISTORY_DAYS:
        return False
    if not 0 < TIMES_MEAN * _pace(history[0], history[-1]) < pace:
        return False
    pairs = [*pairwise(history), *((later, each) for each in after)]
    return pace > TIMES_FASTEST * max(_pace(*pair) for pair in pairs)


def _carries_on(entry: Entry, counted: list[Entry], doubted: list[Entry]) -> bool:
    """Time alone makes a jump look plausible, and lets a new dial climb past the old one. Neither explains it."""
    last, earlier = doubted[-1], counted[-1]
    if entry.total < last.total:
        return False
    if doubted[0].doubt is Doubt.JUMP:
        return last.total >= doubted[0].total
    if doubted[0].doubt is not Doubt.DROP or len(doubted) < 2 or len(counted) < 2:
        return False
    usual = _pace(counted[0], earlier)
    return abs(_pace(last, entry) - usual) < abs(_pace(earlier, entry) - usual)
