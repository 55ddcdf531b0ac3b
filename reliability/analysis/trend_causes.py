"""What in a population's records would explain a trend that its life distribution does not."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import chdtrc

from common.frames import to_times
from common.ragged import ints, smallest
from reliability.history.part_lives import PartLives
from reliability.notes import Note
from reliability.stats.differences import Sums
from reliability.stats.hazard_drift import drift_p_value
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull

FEWEST, MOST_FAILURES = 5, 800
# Merged positions: the first failure comes this much later than the gaps that follow, whose shape is near 1.
LATER, NEARLY_RANDOM, BY_CHANCE = 1.35, 1.5, 0.001
# A cause is named if it adds this much to the log-likelihood, and a mode if it holds this share of the change.
PLAIN, MOST = 3.5, 0.7


def drift_chance(lives: PartLives) -> float:
    """The chance of so much drift in the hazard at a given age, if there were none. 1 where that cannot be tested."""
    sample = lives.sample().midway()
    return float(np.nan_to_num(drift_p_value(sample, lives.start[lives.known], fit_weibull(sample))[0], nan=1))


def seem_merged(lives: PartLives) -> bool:
    """Whether several like parts seem to be logged as one position.

    From new they run for a long time without a failure. Once their ages have mixed, failures come at random.
    """
    first, later = lives.where(lives.is_original), lives.where(lives.known & lives.after_failure & ~lives.repaired)
    if min(first.failed.sum(), later.failed.sum()) < FEWEST or lives.repaired.any():
        return False
    usual = first.length.sum() / first.failed.sum()
    if usual < LATER * later.length.sum() / later.failed.sum():
        return False
    samples = [first.sample(), later.sample()]
    own, rest = map(Sums.of, samples)
    pooled = Sums.of(Lives.joined(samples, 1))
    differ = chdtrc(2, max(2 * (own.log_likelihood + rest.log_likelihood - pooled.log_likelihood), 0)) < BY_CHANCE
    if not (differ and rest.shape < NEARLY_RANDOM < own.shape):
        return False
    began = smallest(lives.position, lives.start, int(lives.position.max()) + 1)
    mixed = later.where(later.start - began[later.position] > usual)
    # Repairs that leave a part as old as it was, or parts that got worse, raise the rate further still.
    return mixed.failed.sum() < FEWEST or drift_chance(mixed) > 0.01


def likely_cause(lives: PartLives, modes: dict[int, str]) -> list[dict[str, Any]]:
    """A note on the explanation that fits best, if any fits plainly better than one life for all parts."""
    # Every few positions are enough to tell, where there are very many.
    lives = lives.where(lives.known & (lives.position % (int(lives.failed.sum()) // MOST_FAILURES + 1) == 0))
    if lives.failed.sum() < 2 * FEWEST:
        return []
    base = Sums.of(lives.sample()).log_likelihood
    dates = np.quantile(
        lives.ended_at[lives.failed], np.linspace(0.1, 0.9, 9 if len(lives.length) > MOST_FAILURES / 2 else 17)
    )
    tried = [*(_changed_at(lives, date, modes) for date in dates.tolist()), _not_renewed(lives), _worse_spares(lives)]
    fit, note = max(tried, key=lambda each: each[0])
    if fit - base < PLAIN:
        return []
    return [note, {"code": Note.CAUSE_MODE.value, "mode": note.pop("mode")}] if "mode" in note else [note]


def _compared(before: PartLives, after: PartLives) -> tuple[float, float]:
    """The log-likelihood with a scale for each, less 1 for that freedom, and the ratio of the later to the earlier."""
    if not (len(before.length) and len(after.length)):
        return -np.inf, np.nan
    both = Lives.joined([before.sample(), after.sample()], 1)
    sums = Sums.of(both, ints(np.arange(len(both.age)) >= len(before.length)), 2)
    return sums.log_likelihood - 1, float(sums.scales[1] / sums.scales[0])


def _changed_at(lives: PartLives, date: float, modes: dict[int, str]) -> tuple[float, dict[str, Any]]:
    """Either all parts changed then, as with their duty, or those fitted from then on, as with their supplier."""
    fitted_since, day = lives.started_at >= date, to_times(date)[0]
    splits = [(lives.until(date), lives.since(date)), (lives.where(~fitted_since), lives.where(fitted_since))]
    (fit, share), (before, after) = max(((_compared(*each), each) for each in splits), key=lambda each: each[0][0])
    code = Note.CAUSE_SHORTER_SINCE if share < 1 else Note.CAUSE_LONGER_SINCE
    note = {"code": code.value, "start": day and day.isoformat(), "share": share}
    if np.isfinite(fit) and len(modes) > 1:
        rates = [np.bincount(each.mode, each.failed, max(modes) + 1) / each.length.sum() for each in (before, after)]
        change = (rates[1] - rates[0]) * np.sign(1 - share)
        if change.max() >= MOST * change.sum() > 0 and modes.get(int(change.argmax())):
            note["mode"] = modes[int(change.argmax())]
    return fit - 1, note


def _not_renewed(lives: PartLives) -> tuple[float, dict[str, Any]]:
    """Every failure was really a repair, so that a part's age runs on from its last planned change."""
    renewed = np.maximum.accumulate(np.where(lives.after_failure, 0, np.arange(len(lives.length))))
    reached = np.cumsum(lives.length) - lives.length
    aged = replace(lives, entry=lives.entry[renewed] + reached - reached[renewed])
    return Sums.of(aged.sample()).log_likelihood, {"code": Note.CAUSE_NOT_RENEWED.value}


def _worse_spares(lives: PartLives) -> tuple[float, dict[str, Any]]:
    fit, share = _compared(lives.where(lives.is_original), lives.where(~lives.is_original))
    return fit if share < 1 else -np.inf, {"code": Note.CAUSE_SPARES.value, "share": share}
