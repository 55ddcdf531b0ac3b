from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, bools, floats, ints, total

_COLUMNS = ("group", "age", "failed", "entry", "count", "last_ok")
# Ages that differ by less than this share are one age.
TIED = 1e-9


@dataclass(frozen=True)
class Lives:
    """Samples of lives, sorted by group. Each was watched from age `entry` to `age`, and stands for `count` parts.

    A failure with a `last_ok` came at some age between that and `age`. It is NaN where the age is exact. A life
    that has a `last_ok` and has not `failed` ended between the two ages for another cause, such as another mode.
    """

    group: Ints
    age: Floats
    failed: Bools
    entry: Floats
    count: Floats
    size: int
    last_ok: Floats = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        if len(self.age) and not len(self.last_ok):
            object.__setattr__(self, "last_ok", floats(np.nan, len(self.age)))

    @classmethod
    def of(
        cls,
        age: ArrayLike,
        failed: ArrayLike = True,
        *,
        entry: ArrayLike = 0.0,
        count: ArrayLike = 1.0,
        group: ArrayLike = 0,
        size: int | None = None,
        last_ok: ArrayLike = np.nan,
    ) -> Self:
        age = floats(age)
        n = len(age)
        group = ints(group, n)
        rows = np.argsort(group, kind="stable") if (np.diff(group) < 0).any() else slice(None)
        size = int(group.max(initial=0)) + 1 if size is None else size
        entry, count, last_ok = (floats(values, n)[rows] for values in (entry, count, last_ok))
        return cls(group[rows], age[rows], bools(failed, n)[rows], entry, count, size, last_ok)

    @classmethod
    def joined(cls, samples: Sequence["Lives"], size: int) -> Self:
        """Each group gets its lives from all the samples."""
        columns = {name: np.concatenate([getattr(each, name) for each in samples]) for name in _COLUMNS}
        return cls.of(**columns, size=size)

    def where(self, rows: Bools | Ints) -> Self:
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    def of_groups(self, wanted: Bools) -> Self:
        """Only the wanted groups, numbered again from 0."""
        if wanted.all():
            return self
        kept = self.where(wanted[self.group])
        return replace(kept, group=(np.cumsum(wanted) - 1)[kept.group], size=int(wanted.sum()))

    def total(self, values: ArrayLike) -> Floats:
        """The sum over each group's parts."""
        return total(self.group, self.count * floats(values), self.size)

    def without_empty(self) -> Self:
        """A life of no length was never at risk, so it says nothing about the distribution."""
        empty = (self.age == self.entry) | (self.count == 0)
        return self.where(~empty) if empty.any() else self

    @property
    def in_interval(self) -> Bools:
        """Marks the failures that are known only to lie between two ages."""
        return self.failed & (self.last_ok < self.age * (1 - TIED))

    @property
    def sound_until(self) -> Floats:
        """The last age at which each part is known to have worked."""
        return np.where(self.in_interval, np.maximum(self.last_ok, self.entry), self.age)

    def settled(self) -> Self:
        """Return the lives as estimators take them: none is empty, and only failures `in_interval` have a `last_ok`.

        A life that another cause ended between two ages is suspended midway, as in an actuarial table. Suspending it
        at the first age would overstate the hazard of this sample's failures, and at the second understate it.
        """
        lives = self.without_empty()
        if np.isnan(lives.last_ok).all():
            return lives
        last_ok = np.where(lives.in_interval, lives.sound_until, np.nan)
        return replace(lives, age=np.where(lives.failed, lives.age, lives.midway().age), last_ok=last_ok)

    def midway(self) -> Self:
        """Return the lives with each that ended between two ages given the age midway, as if that were exact."""
        middle = (np.maximum(self.last_ok, self.entry) + self.age) / 2
        return replace(self, age=np.fmin(middle, self.age), last_ok=floats(np.nan, len(self.age)))

    def groups_with_intervals(self) -> Bools:
        return np.bincount(self.group[self.in_interval], minlength=self.size) > 0
