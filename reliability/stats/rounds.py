"""Whether failures are dated by the inspection rounds that found them, and not by when they happened.

Rounds show as gaps that are whole multiples of one period: between the failures of one unit, or between the dates on
which any unit had one. Irregular rounds show as a few dates, weeks apart, that hold nearly all the failures.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from common.ragged import Bools, Floats, Ints, count, is_first, order_by

DAY = 24.0
# More frequent rounds date a failure well enough.
SHORTEST = 14 * DAY
# The share of the gaps that must fit, and how unlikely that must be by chance for one of the periods tried.
PLAINLY, BY_CHANCE = 0.6, 5e-6
# How far from a multiple a gap may lie, as a share of the period, and at most how often one of wear-out does so.
TOLERANCES = ((0.015, 0.05), (0.07, 0.22))
MOST_GAPS, GAPS_TRIED, MOST_MULTIPLE = 200, 16, 8
FAILURES_A_DATE = 3


@dataclass(frozen=True)
class Rounds:
    """`period` is in hours. `previous` is the time of the round before each failure; NaN for one between rounds."""

    period: float
    previous: Floats


def find_rounds(time: Floats, unit: Ints) -> Rounds | None:
    """From the time of each failure of one component type, in hours, and the unit that it was on."""
    if len(time) < 6:
        return None
    return _by_period(time, unit) or _by_period(time, np.zeros_like(unit)) or _by_date(time)


def _by_period(time: Floats, unit: Ints) -> Rounds | None:
    rows = order_by(unit, time)
    # Failures a few days apart were found on one round.
    opens = is_first(unit[rows]) | (np.diff(time[rows], prepend=0) >= SHORTEST / 2)
    visit, start, own = np.cumsum(opens) - 1, time[rows][opens], unit[rows][opens]
    follows = np.flatnonzero(~is_first(own))
    gaps = start[follows] - start[follows - 1]
    if (found := _period(gaps[:: len(gaps) // MOST_GAPS + 1])) is None:
        return None
    period, slack = found
    fits = _fits(gaps, period, slack)
    on_round = np.full(len(start), fits.mean() > 0.85)
    on_round[follows[fits]] = on_round[follows[fits] - 1] = True
    previous = np.empty(len(time))
    previous[rows] = np.where(on_round[visit], time[rows] - period, np.nan)
    return Rounds(period, previous) if np.mean(~np.isnan(previous)) >= PLAINLY else None


def _period(gaps: Floats) -> tuple[float, float] | None:
    """The longest period that the gaps are plainly multiples of, and the hours by which they may miss."""
    if len(gaps) < 5:
        return None
    tried = np.quantile(gaps, np.linspace(0, 0.8, GAPS_TRIED), method="nearest")[:, None]
    periods = (tried / np.arange(1, MOST_MULTIPLE + 1)).ravel()
    periods = periods[periods >= SHORTEST, None]
    multiple = np.rint(gaps / periods) * _fits(gaps, periods, 0.15 * periods)
    periods = (multiple @ gaps / np.maximum((multiple**2).sum(axis=1), 1))[:, None]
    periods = periods[periods[:, 0] >= SHORTEST]
    for tolerance, chance in TOLERANCES:
        slack = np.maximum(tolerance * periods, DAY)
        fits = _fits(gaps, periods, slack)
        hits, multiple = fits.sum(axis=1), np.rint(gaps / periods)
        plain = (hits >= PLAINLY * len(gaps)) & (hits >= hits.max(initial=0) * 0.9)
        plain &= bdtrc(hits - 1, len(gaps), np.maximum(chance, 3.2 * DAY / periods[:, 0])) < BY_CHANCE
        if (tolerance, chance) != TOLERANCES[0]:
            # Gaps that are all about one length may be steep wear-out.
            commonest = np.max([(fits & (multiple == each)).sum(axis=1) for each in range(1, MOST_MULTIPLE)], axis=0)
            plain &= (commonest < 0.9 * hits) | (hits >= 0.95 * len(gaps)) & (len(gaps) >= 30)
        if plain.any():
            longest = plain & (periods[:, 0] > 0.8 * periods[plain].max())
            period = float(periods[np.argmax(hits * longest), 0])
            return period, max(TOLERANCES[-1][0] * period, DAY)
    return None


def _fits(gaps: Floats, period: Floats | float, slack: Floats | float) -> Bools:
    return np.abs(gaps - np.maximum(np.rint(gaps / period), 1) * period) <= slack


def _by_date(time: Floats) -> Rounds | None:
    days, date = np.unique(time // DAY, return_inverse=True)
    busy = days[count(date, len(days)) >= FAILURES_A_DATE] * DAY
    on_round = np.isin(days[date] * DAY, busy)
    if len(busy) < 4 or on_round.mean() < 0.75 or (period := float(np.median(np.diff(busy)))) < SHORTEST:
        return None
    before = np.append(busy[0] - period, busy)[np.searchsorted(busy, days[date] * DAY)]
    return Rounds(period, np.where(on_round, before, np.nan))
