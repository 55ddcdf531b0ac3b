"""One population's lives, in the form in which the advice corrects and cuts them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from common.ragged import Bools, Floats, Ints, is_first, ratio, take
from reliability.history.lives import Event, LeftOut
from reliability.history.populations import Populations
from reliability.stats.lattice.likelihood import FirstLives, Records, SharedFailure
from reliability.stats.lives import Lives

# What is left of a life that is cut counts as nothing under this share, which rounding could produce.
TINY = 1e-9


@dataclass(frozen=True)
class PartLives:
    """The columns of `reliability.history.lives.LIFE`, in order of position and time. `entry` is NaN where unknown.

    `position` counts within the population. A life that was `changed` ended in a planned change. `is_original` marks
    the part that a position had when new. A life is `shared` if it ends where a failure that names no position comes.
    """

    position: Ints
    mode: Ints
    started_at: Floats
    ended_at: Floats
    start: Floats
    entry: Floats
    length: Floats
    last_ok: Floats
    oldest: Floats
    unplaced: Ints
    unplaced_after: Floats
    unplaced_among: Ints
    repaired: Bools
    repeat: Bools
    failed: Bools
    changed: Bools
    running: Bools
    after_failure: Bools
    is_original: Bools
    shared: Bools

    @classmethod
    def of(cls, populations: Populations, population: int) -> Self:
        """Those that have a length and that no planner has excluded."""
        rows, positions = populations.rows_of(population)
        lives, position = populations.lives[rows], populations.position[rows] - positions.start
        failed, first = lives["ending"] == Event.FAILURE, is_first(position)
        copied = {name: np.array(lives[name]) for name in cls.__annotations__ if name in (lives.dtype.names or ())}
        found = cls(
            **copied,
            position=position,
            mode=populations.mode[rows],
            failed=failed,
            changed=lives["ending"] == Event.RENEWAL,
            running=lives["ending"] == Event.END,
            after_failure=np.roll(failed, 1) & ~first,
            is_original=first & (lives["entry"] == 0),
            shared=np.zeros(len(lives), dtype=bool),
        )
        return found.where(np.isin(lives["left_out"], [LeftOut.NO, LeftOut.UNKNOWN_AGE]) & (lives["length"] > 0))

    @property
    def age(self) -> Floats:
        return self.entry + self.length

    @property
    def known(self) -> Bools:
        return ~np.isnan(self.entry)

    def where(self, rows: Bools) -> Self:
        return self if rows.all() else take(self, np.flatnonzero(rows))

    def length_at(self, time: Floats | float) -> Floats:
        """How much of each life had passed by then, at an even rate of use."""
        passed = np.nan_to_num(ratio(time - self.started_at, self.ended_at - self.started_at))
        return self.length * np.where(time >= self.ended_at, 1, np.clip(passed, 0, 1))

    def cut(self, length: Floats, *, keep_shared: bool = False) -> Self:
        """Each life that is longer becomes a suspension at that length, or when it was last seen sound if sooner."""
        longer = self.length > length
        length = np.where(longer, np.fmin(length, self.last_ok), self.length)
        ended_at = self.started_at + (self.ended_at - self.started_at) * length / self.length
        ends = {name: getattr(self, name) & ~longer for name in ("failed", "changed", "running", "repaired")}
        ends["shared"] = self.shared & (keep_shared | ~longer)
        last_ok, ended_at = np.where(longer, np.nan, self.last_ok), np.where(longer, ended_at, self.ended_at)
        return replace(self, length=length, ended_at=ended_at, last_ok=last_ok, **ends).where(
            length > TINY * self.length
        )

    def without_first(self, length: Floats) -> Self:
        """Each life is watched only from that much use on. One that is no longer is dropped."""
        goes_on = self.length * (1 - TINY) > length
        kept, length = self.where(goes_on), length[goes_on]
        return replace(
            kept,
            started_at=kept.started_at + (kept.ended_at - kept.started_at) * length / kept.length,
            **{name: getattr(kept, name) + length for name in ("start", "entry", "oldest")},
            **{name: np.maximum(getattr(kept, name) - length, 0) for name in ("length", "last_ok", "unplaced_after")},
        )

    def until(self, time: float) -> Self:
        return self.cut(self.length_at(time))

    def since(self, time: float) -> Self:
        return self.without_first(self.length_at(time))

    def sample(self, failed: Bools | None = None) -> Lives:
        """Those of known age, as the estimators take them. With `failed`, the other failures are suspensions."""
        known = slice(None) if self.known.all() else self.known
        failed = self.failed if failed is None else failed
        last_ok = (self.entry + self.last_ok)[known]
        lives = Lives.of(self.age[known], failed[known], entry=self.entry[known], last_ok=last_ok)
        return lives if np.isnan(last_ok).all() else lives.settled()

    def records(self) -> Records:
        """For all modes together."""
        first, shared = ~self.known & ~self.shared, np.flatnonzero(self.shared & self.known)
        length = np.where(np.isnan(self.last_ok), self.length, (self.length + self.last_ok) / 2)
        shared, age = shared[np.argsort(self.unplaced[shared], kind="stable")], self.age
        events = np.split(shared, np.flatnonzero(is_first(self.unplaced[shared]))[1:]) if len(shared) else []
        return Records(
            self.sample(),
            FirstLives(length[first], self.failed[first], self.oldest[first].astype(float)),
            tuple(SharedFailure(age[rows], max(int(self.unplaced_among[rows[0]]) - len(rows), 0)) for rows in events),
        )
