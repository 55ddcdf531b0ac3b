"""The share of parts that survive to each age, with no distribution assumed.

This is the non-parametric maximum likelihood estimate: Kaplan and Meier's where every failure has an exact age, and
Turnbull's where some lie between two ages. A part is at risk only from its entry. The estimate can fall only in the
spans that run from an age at which a part was last seen sound to the very next failure or entry (Frydman). The
log-likelihood is concave in the hazards of those spans, and each round of the search takes a Newton step in each.
"""

from dataclasses import dataclass

import numpy as np

from common.ragged import Floats, Ints, ints, ratio, running_total, total
from reliability.stats.lives import Lives
from reliability.stats.weibull_intervals import interval_terms

# The search ends when no cumulative hazard moves by this much, or after as many rounds as the work allows.
SETTLED = 1e-8
ROUNDS = (60, 5000)
INTERVALS_IN_ALL = 10_000_000
NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Steps:
    """One row a fall, sorted by group and age. Somewhere after `start` and by `age`, the share falls to `survival`.

    For a failure of exact age, `start` equals `age`.
    """

    group: Ints
    start: Floats
    age: Floats
    survival: Floats


def observed_survival(lives: Lives) -> tuple[Floats, Floats]:
    """Return the rising ages by which the survival of one sample has fallen, and the share that survives each.

    The share is 1 at age 0, which is not listed. With no failure, both arrays are empty.
    """
    steps = survival_steps(lives)
    return steps.age, steps.survival


def survival_steps(lives: Lives, further_survivors: float = 0.0) -> Steps:
    """Estimate the survival of each group. `further_survivors` are imagined parts that outlive all the real ones."""
    lives = lives.settled()
    group, start, age, (entered, first, last) = _spans(lives)
    size = len(age)
    survivors = _covering(entered, first, lives.count, size) + further_survivors
    pairs, which = np.unique((first * (size + 1) + last)[lives.failed], return_inverse=True)
    failures = total(which, lives.count[lives.failed], len(pairs))
    hazard = _hazards(pairs // (size + 1), pairs % (size + 1), failures, survivors)
    falls = hazard > NEGLIGIBLE / max(lives.count.sum() / max(lives.size, 1), 1)
    return Steps(group[falls], start[falls], age[falls], np.exp(-running_total(group[falls], hazard[falls])))


def _spans(lives: Lives) -> tuple[Ints, Floats, Floats, Ints]:
    """Each span's group, start and end; and how many spans end by each life's entry, last sound age and last age."""
    n = len(lives.age)
    ages = np.concatenate([lives.entry, lives.sound_until, lives.age])
    # At one age, an exact failure opens its span, then spans close, and then those of parts still sound open.
    exact = lives.failed & ~lives.in_interval
    turn = np.concatenate([np.ones(n), np.where(exact, 0, 2), np.where(lives.failed, 1, 2)])
    group = np.tile(lives.group, 3)
    order = np.lexsort((turn, ages, group))
    group, ages, closes = group[order], ages[order], turn[order] == 1
    ends = np.zeros(3 * n, dtype=bool)
    ends[1:] = closes[1:] & ~closes[:-1] & (group[1:] == group[:-1])
    passed = np.empty(3 * n, dtype=np.int64)
    passed[order] = np.cumsum(ends)
    at = np.flatnonzero(ends)
    return group[at], ages[at - 1], ages[at], ints(passed.reshape(3, n))


def _covering(first: Ints, last: Ints, values: Floats, size: int) -> Floats:
    """For each span, the sum of the values whose range of spans, from `first` to before `last`, holds it."""
    return np.maximum(np.cumsum(total(first, values, size + 1) - total(last, values, size + 1))[:-1], 0)


def _hazards(first: Ints, last: Ints, failures: Floats, survivors: Floats) -> Floats:
    """The cumulative hazard gained in each span, given the failures in each range of spans."""
    size = len(survivors)
    # Where parts may have failed and none is known to have survived, all fail. That explains those failures in full.
    fatal = (survivors < 1e-9) & (_covering(first, last, np.ones(len(first)), size) > 0)
    passed = np.append(0, np.cumsum(fatal))
    first, last, failures = (values[passed[first] == passed[last]] for values in (first, last, failures))
    used = _covering(first, last, np.ones(len(first)), size) > 0
    survivors = np.where(used, survivors, 1)
    # This start is the answer itself where no failure has a choice of spans.
    hazard = np.log1p(_covering(first, last, failures / (last - first), size) / survivors) * used
    for _ in range(int(np.clip(INTERVALS_IN_ALL // max(len(first), 1), *ROUNDS)) if (last - first > 1).any() else 0):
        cumulative = np.append(0, np.cumsum(hazard))
        gained = np.maximum(cumulative[last] - cumulative[first], 1e-12)
        slope, kept = (_covering(first, last, failures * term / gained, size) for term in interval_terms(gained))
        change = hazard * (ratio(kept, survivors + np.maximum(kept - slope, 0)) - 1)
        hazard = hazard + change
        if np.abs(np.cumsum(change)).max() < SETTLED:
            break
    return np.where(fatal, np.inf, hazard)
