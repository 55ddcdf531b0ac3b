"""Corrections to one population's lives for the way in which its records were kept."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from common.ragged import Ints, largest, ratio
from reliability.history.part_lives import PartLives
from reliability.notes import Note
from reliability.stats.rounds import DAY, Rounds, find_rounds

# Above this share of lives that end in a planned change, or of failures repaired, the first parts' ages are not
# those of parts that run to failure.
SELDOM = 0.1


@dataclass(frozen=True)
class Tidied:
    """`renewed` is the share of failures that ended in a new part. `differs` if the plain fit took other lives."""

    lives: PartLives
    renewed: float
    differs: bool
    notes: list[dict[str, Any]] = field(default_factory=list)


def tidy(lives: PartLives, unit: Ints, *, is_selected: bool = False) -> Tidied:
    """`unit` has the id of each position's top unit.

    If `is_selected`, a position exists only because its first life ended in a failure, so that life tells nothing.
    """
    logged, notes = lives, list[dict[str, Any]]()
    faults = lives.failed & ~lives.repeat
    if rounds := find_rounds(lives.ended_at[faults], unit[lives.position[faults]]):
        notes.append({"code": Note.ROUNDS.value, "days": round(rounds.period / DAY)})
        lives = _found_on_rounds(lives, rounds, unit)
    if between := int((logged.failed & ~np.isnan(logged.last_ok)).sum()):
        notes.append({"code": Note.BETWEEN_TIMES.value, "count": between})
    if lives.repeat.any():
        # Dropping only the repeats would leave the days after a failure looking safe, so no life counts in them.
        lives = lives.without_first(lives.after_failure * lives.length[lives.repeat].max())
        lives = lives.where(~lives.repeat)

    failures, repairs = int(lives.failed.sum()), int(lives.repaired.sum())
    if repairs:
        notes.append({"code": Note.REPAIRS.value, "count": repairs, "failures": failures})
    if (in_doubt := lives.unplaced >= 0).any():
        # After such a failure nobody knows which part is new, until the position's next failure or change.
        shared = in_doubt & (lives.unplaced_after > 0) & ~(lives.last_ok < lives.unplaced_after)
        until = np.where(in_doubt, np.minimum(lives.unplaced_after, lives.length * (1 - 1e-9)), np.inf)
        lives = replace(lives, shared=shared).cut(until, keep_shared=True)

    unknown, ended = int((~lives.known).sum()), failures + lives.changed.sum()
    if unknown and (is_selected or lives.changed.sum() > SELDOM * ended or repairs > SELDOM * failures):
        notes.append({"code": Note.UNKNOWN_AGE.value, "count": unknown})
        lives = lives.where(lives.known)
    elif unknown:
        notes.append({"code": Note.FIRST_LIVES.value, "count": unknown})
    return Tidied(lives, 1 - repairs / max(failures, 1), lives is not logged, notes)


def _found_on_rounds(lives: PartLives, rounds: Rounds, unit: Ints) -> PartLives:
    """Each failure came since the round before, and a running part was last seen on its unit's last round."""
    faults, previous = lives.failed & ~lives.repeat, np.full(len(lives.length), np.nan)
    previous[faults] = rounds.previous
    # A failure found on the first round after a fitting came at any age before it.
    previous = np.where(previous - lives.started_at < 0.1 * rounds.period, lives.started_at, previous)
    inferred = np.where(np.isnan(previous), np.nan, lives.length_at(np.nan_to_num(previous)))
    lives = replace(lives, last_ok=np.where(np.isnan(lives.last_ok), inferred, lives.last_ok))
    _ids, own = np.unique(unit[lives.position], return_inverse=True)
    a_round = largest(own, np.where(np.isnan(previous), np.nan, lives.ended_at), own.max() + 1)[own]
    unseen = np.nan_to_num((lives.ended_at - a_round) % rounds.period, nan=rounds.period / 2)
    rate = np.nan_to_num(ratio(lives.length, lives.ended_at - lives.started_at))
    return lives.cut(np.where(lives.running, lives.length - unseen * rate, np.inf))
