"""What a sample must be before surpyval sees it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from common.ragged import ints
from reliability.stats.codes import NoFit, Reason
from reliability.stats.lives import TIED, Lives
from reliability.stats.weibull import longest_survived


@dataclass(frozen=True)
class Sample:
    """`lives` have their ages divided by `unit`, the mean age at failure, so that the unit of age cannot matter."""

    lives: Lives
    unit: float

    @property
    def arguments(self) -> dict[str, Any]:
        """Failures between two ages are given midway, so what surpyval makes of them is only a start for a search."""
        lives = self.lives.midway()
        found = {"x": lives.age, "c": ints(~lives.failed), "n": ints(np.rint(lives.count))}
        return found | {"tl": np.where(lives.entry > 0, lives.entry, -np.inf)} if lives.entry.any() else found


def checked(lives: Lives, *, needs_spread: bool = True) -> Sample:
    """One group of lives. Those of no length are set aside. With `needs_spread`, a failure must precede the longest."""
    finite = np.isfinite(lives.age + lives.entry + lives.count)
    if not (finite & (lives.entry >= 0) & (lives.age >= lives.entry) & (lives.count >= 0)).all():
        raise NoFit(Reason.INVALID_AGES)
    lives = lives.settled()
    if not len(lives.age):
        raise NoFit(Reason.NO_LIVES)
    if not lives.failed.any():
        raise NoFit(Reason.NO_FAILED_LIVES)
    longest = longest_survived(lives)[0] * (1 - TIED)
    if needs_spread and lives.age[lives.failed].min() >= longest:
        if lives.in_interval.any():
            raise NoFit(Reason.FAILURES_IN_ONE_INTERVAL)
        all_equal = lives.age.min() >= longest and lives.count.sum() > 1
        raise NoFit(Reason.ALL_LIVES_EQUAL if all_equal else Reason.FAILURES_AT_LONGEST_LIFE)
    unit = float(np.average(lives.age[lives.failed], weights=lives.count[lives.failed]))
    return Sample(replace(lives, age=lives.age / unit, entry=lives.entry / unit, last_ok=lives.last_ok / unit), unit)
