"""When a drawn failure would have been found, had its part been inspected as the real ones were.

The records give only the two inspections around each failure, so the others are inferred:

- Where no part was seen sound before it was found failed, each part is inspected once, at its real age.
- Where several failures share an interval and no two intervals overlap, all parts are inspected at those ages.
- Otherwise a part is inspected at its real age, and at even steps before and after. The step is its own interval, or
  else that of another failure. A failure of exact age has a step of 0, which leaves the drawn age exact.

The inspections never depend on the drawn age, which is what the likelihood assumes of the real ones.
"""

import numpy as np

from common.ragged import Floats, Ints, keys
from reliability.stats.lives import Lives


def as_inspected(
    lives: Lives, rows: Ints, life: Floats, limit: Floats, random: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Return the ages at which each part was last sound and found failed, and the age to which it was watched.

    `life` and `limit` have a column for each of these `rows` of the settled `lives`. A part that outlasts its limit,
    or whose age stays exact, keeps its `life` and has no last sound age.
    """
    age, entry = lives.age[rows], lives.entry[rows]
    shows_step = lives.failed & (lives.sound_until > lives.entry)
    if not shows_step.any():
        return np.where(life <= age, entry, np.nan), np.maximum(life, age), np.broadcast_to(age, life.shape)

    steps, parts = lives.age - lives.sound_until, lives.count[shows_step]
    borrowed = random.choice(steps[shows_step], life.shape, p=parts / parts.sum())
    step = np.where(shows_step[rows], steps[rows], borrowed)
    # A part that was first seen after it had failed had no earlier inspection.
    unseen = (lives.failed & ~shows_step)[rows] & (life <= age)
    found = age + step * np.ceil((life - age) / np.where(step > 0, step, np.nan))
    sound, found = np.where(unseen, entry, found - step), np.where(unseen, age, found)
    if len(common := _common_ages(lives)):
        at = np.searchsorted(common, life).clip(1, len(common) - 1)
        within = (life <= common[-1]) & (step > 0)
        sound, found = (
            np.where(within, common[at - 1], np.maximum(sound, common[-1])),
            np.where(within, common[at], found),
        )
    between = (life <= limit) & ~np.isnan(found)
    return np.where(between, np.maximum(sound, entry), np.nan), np.where(between, np.minimum(found, limit), life), limit


def _common_ages(lives: Lives) -> Floats:
    """The ages at which all parts were inspected, from 0; none if they had no common schedule."""
    between = lives.in_interval
    intervals = np.unique(keys(lives.last_ok[between], lives.age[between]))
    shared = len(intervals) < lives.total(between)[0]
    if not shared or (intervals.real[1:] < intervals.imag[:-1]).any():
        return np.empty(0)
    ends = np.unique([0, *intervals.real, *intervals.imag])
    # Even steps from a part's own age describe a regular schedule better, since they fill the gaps with no failure.
    return ends if np.ptp(intervals.imag - intervals.real) > 1e-6 * ends[-1] else np.empty(0)
