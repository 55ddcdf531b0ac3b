from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from common.ragged import Bools, Floats, Ints, bools, floats, ints, total


@dataclass(frozen=True)
class Lives:
    """Samples of lives, sorted by group. Each was watched from age `entry` to `age`, and stands for `count` parts."""

    group: Ints
    age: Floats
    failed: Bools
    entry: Floats
    count: Floats
    size: int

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
    ) -> Self:
        age = floats(age)
        n = len(age)
        group = ints(group, n)
        rows = np.argsort(group, kind="stable") if (np.diff(group) < 0).any() else slice(None)
        size = int(group.max(initial=0)) + 1 if size is None else size
        return cls(group[rows], age[rows], bools(failed, n)[rows], floats(entry, n)[rows], floats(count, n)[rows], size)

    @classmethod
    def joined(cls, samples: Sequence["Lives"], size: int) -> Self:
        """Each group gets its lives from all the samples."""
        group, age, failed, entry, count = (
            np.concatenate([getattr(each, name) for each in samples])
            for name in ("group", "age", "failed", "entry", "count")
        )
        return cls.of(age, failed, entry=entry, count=count, group=group, size=size)

    def where(self, rows: Bools) -> Self:
        return type(self)(
            self.group[rows], self.age[rows], self.failed[rows], self.entry[rows], self.count[rows], self.size
        )

    def of_groups(self, wanted: Bools) -> Self:
        """Only the wanted groups, numbered again from 0."""
        if wanted.all():
            return self
        kept = self.where(wanted[self.group])
        group = (np.cumsum(wanted) - 1)[kept.group]
        return type(self)(group, kept.age, kept.failed, kept.entry, kept.count, int(wanted.sum()))

    def total(self, values: ArrayLike) -> Floats:
        """The sum over each group's parts."""
        return total(self.group, self.count * floats(values), self.size)

    def without_empty(self) -> Self:
        """A life of no length was never at risk, so it says nothing about the distribution."""
        empty = (self.age == self.entry) | (self.count == 0)
        return self.where(~empty) if empty.any() else self
