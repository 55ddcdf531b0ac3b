"""The log-likelihood of one population's records under every form, at every scale.

Ages are counted on the grid, so that for exact ages it is a matrix product whose cost does not grow with the lives.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from common.ragged import Bools, Floats, Ints, bools, floats, ints, total
from reliability.stats.lattice.forms import STEP, Table, between_rows, rows, steps_of, tables
from reliability.stats.lives import Lives

# Ages under e^-7 of the shortest scale tried count as that age.
YOUNGEST = round(7 / STEP)
# A failure between two ages this close is taken at their middle.
NARROW = 1.15
# Records that need a term of their own are merged, or sampled, down to this many.
MOST_TERMS = 60
# A unit this many mean lives old holds parts of any age.
OLD_UNIT = 3


@dataclass(frozen=True)
class FirstLives:
    """Parts of unknown age, watched for `length`. `oldest` is the most that each can have been, or NaN if unknown."""

    length: Floats = field(default_factory=lambda: floats([]))
    failed: Bools = field(default_factory=lambda: bools([]))
    oldest: Floats = field(default_factory=lambda: floats([]))


@dataclass(frozen=True)
class SharedFailure:
    """A failure of one of several parts: the ages of those that are known, and how many `others` there are."""

    ages: Floats
    others: int


@dataclass(frozen=True)
class Records:
    """One population. Each part in a shared failure is also among the `lives`, as a suspension at that age."""

    lives: Lives
    first: FirstLives = field(default_factory=FirstLives)
    shared: tuple[SharedFailure, ...] = ()

    @property
    def failures(self) -> float:
        return float(self.lives.count[self.lives.failed].sum() + self.first.failed.sum() + len(self.shared))

    @property
    def mean_life(self) -> float:
        """Exposure over failures, with at least one."""
        exposure = self.lives.count @ (self.lives.age - self.lives.entry) + self.first.length.sum()
        return float(exposure) / max(self.failures, 1)

    def longest(self, rank: int = 1) -> float:
        """The age that `rank` parts are known to have reached, or 0 if there are fewer."""
        ages = np.concatenate((self.lives.midway().age, self.first.length))
        counts = np.concatenate((self.lives.count, np.ones(len(self.first.length))))
        top = np.argpartition(-ages, rank - 1)[:rank] if len(ages) > rank else np.arange(len(ages))
        top = top[np.argsort(-ages[top])]
        return float(np.append(ages[top], 0)[np.searchsorted(np.cumsum(counts[top]), rank)])


def log_likelihood(records: Records, scales: Ints) -> Table:
    """A row for each of the scales, which are consecutive steps of the grid, and a column for each form."""
    lives, table = records.lives, tables()
    wide = lives.failed & (lives.last_ok * NARROW < lives.age)
    exact = lives.failed & ~wide
    age = np.where(wide, lives.last_ok, lives.midway().age)
    found = _summed(table.log_hazard, age[exact], lives.count[exact], scales)
    found -= cumulative_hazard(lives.entry, age, lives.count, scales)
    for (young, old), parts in _merged([lives.last_ok[wide], lives.age[wide]], lives.count[wide]):
        gained = _hazard_at(old, scales) - _hazard_at(young, scales)
        found += parts * np.log(np.maximum(-np.expm1(-gained), 1e-30))
    if len(records.first.length):
        found += _first_lives(records.first, OLD_UNIT * records.mean_life, scales)
    sampled = records.shared[:: len(records.shared) // MOST_TERMS + 1]
    for shared in sampled:
        found += len(records.shared) / len(sampled) * _shared(shared, scales)
    return found


def cumulative_hazard(entry: Floats, age: Floats, count: Floats, scales: Ints) -> Table:
    """The failures that each model expects of these lives."""
    ages, weights = np.concatenate((age, entry)), np.concatenate((count, -count))
    start, counts = _counted(ages[ages > 0], weights[ages > 0], scales)
    # Parts at risk times the hazard gained is a sum of positive terms, which single precision can hold.
    at_risk = np.maximum(np.cumsum(counts[::-1])[::-1], 0)
    before = np.float32(at_risk[0]) * rows(tables().hazard, start - 1 - scales)
    return before + _shifted(tables().gained, start, np.where(at_risk > 1e-9, at_risk, 0), scales)


def _counted(ages: Floats, weights: Floats, scales: Ints) -> tuple[int, Floats]:
    """The first step, and the weight at each step from it. An age is shared between the steps on either side."""
    if not len(ages):
        return int(scales[0]), np.zeros(1)
    steps = np.maximum(steps_of(ages), scales[0] - YOUNGEST)
    start = int(np.floor(steps.min()))
    whole, part = np.divmod(steps - start, 1)
    both = ints(np.concatenate((whole, whole + 1)))
    return start, total(both, np.concatenate((weights * (1 - part), weights * part)), 0)


def _shifted(table: Table, start: int, counts: Floats, scales: Ints) -> Table:
    """Σ counts[i] · table[start + i - scale] for each scale."""
    width = len(counts) + len(scales) - 1
    padded = np.zeros(width + len(scales) - 1, dtype=np.float32)
    padded[len(scales) - 1 : width] = counts
    return np.ascontiguousarray(sliding_window_view(padded, width)) @ rows(table, start - scales[-1] + np.arange(width))


def _summed(table: Table, ages: Floats, weights: Floats, scales: Ints) -> Table:
    return _shifted(table, *_counted(ages, weights, scales), scales)


def _hazard_at(age: float, scales: Ints) -> Table | float:
    return between_rows(tables().hazard, steps_of(age)[0], scales) if age > 0 else 0.0


def _merged(columns: list[Floats], count: Floats) -> Iterator[tuple[list[float], float]]:
    """Rows that are nearly the same as one, with their means and their total count."""
    if not len(count):
        return
    logs = np.log(np.maximum(np.column_stack(columns), 1e-300))
    for width in STEP * 2.0 ** np.arange(-1, 8):
        _cells, cell = np.unique(np.rint(logs / width), axis=0, return_inverse=True)
        if (size := int(cell.max()) + 1) <= MOST_TERMS:
            break
    parts = total(cell.ravel(), count, size)
    means = np.column_stack([total(cell.ravel(), count * column, size) / parts for column in columns])
    yield from zip(means.tolist(), parts.tolist(), strict=True)


def _first_lives(first: FirstLives, old: float, scales: Ints) -> Table:
    """In an old unit the rest of a life has the density R(t) / mean. A unit of unknown age may be old or new."""

    def in_old_units(which: Bools) -> Table:
        ended, lasted = first.length[which & first.failed], first.length[which & ~first.failed]
        found = _summed(tables().log_residual_density, ended, np.ones(len(ended)), scales)
        return found + _summed(tables().log_residual_survival, lasted, np.ones(len(lasted)), scales)

    found = in_old_units(first.oldest >= old)
    if (unknown := np.isnan(first.oldest)).any():
        new = Records(Lives.of(first.length[unknown], first.failed[unknown]))
        found += np.logaddexp(in_old_units(unknown), log_likelihood(new, scales))
    for failed in (True, False):
        young = (first.oldest < old) & (first.failed == failed)
        for (length, oldest), parts in _merged([first.length[young], first.oldest[young]], np.ones(young.sum())):
            found += parts * _in_young_unit(length, max(oldest, length / 100), failed, scales)
    return found


def _in_young_unit(length: float, oldest: float, failed: bool, scales: Ints) -> Table:
    """The part is the original one, or else a later one whose age is as in an old unit, but under `oldest`."""
    table, end = tables(), length + oldest

    def at(values: Table, age: float) -> Table:
        return between_rows(values, steps_of(age)[0], scales)

    later = -np.expm1(-at(table.hazard, oldest)) / np.maximum(-np.expm1(at(table.log_residual_survival, oldest)), 1e-6)
    if failed:
        original = np.exp(at(table.log_hazard, end) - at(table.hazard, end)) * (length / end)
        rest = np.exp(at(table.log_residual_density, length)) - np.exp(at(table.log_residual_density, end)) * (
            length / end
        )
    else:
        original = np.exp(-at(table.hazard, end))
        rest = np.exp(at(table.log_residual_survival, length)) - np.exp(at(table.log_residual_survival, end))
    return np.log(np.maximum(original + later * rest, 1e-30))


def _shared(shared: SharedFailure, scales: Ints) -> Table:
    """The sum of the parts' hazards. One of unknown age fails at the rate 1 / mean."""
    table, oldest = tables(), float(shared.ages.max())
    found = np.zeros((len(scales), table.hazard.shape[1]), dtype=np.float32)
    for step, parts in zip(*np.unique(np.rint(steps_of(shared.ages)), return_counts=True), strict=True):
        found += np.exp(rows(table.log_hazard, step - scales)) * float(parts * oldest / np.exp(step * STEP))
    if shared.others:
        # At an age near 0 the residual density is 1 / mean.
        young = -2 * YOUNGEST
        per_mean = np.exp(rows(table.log_residual_density, young) - young * STEP)
        found += per_mean * (shared.others * oldest / np.exp(scales * STEP))[:, None].astype(np.float32)
    return np.log(np.maximum(found, 1e-30))
