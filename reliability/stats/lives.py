from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, bools, floats, ints, total

_COLUMNS = ("group", "age", "failed", "entry", "count", "last_ok")


@dataclass(frozen=True)
class Lives:
    """Samples of lives, sorted by group. Each was watched from age `entry` to `age`, and stands for `count` parts.

    A failure with a `last_ok` came at some age between that and `age`. It is NaN where the age is exact.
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

    def where(self, rows: Bools) -> Self:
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
