"""Finds the dates that lie so far from the others that their year was probably mistyped."""

from itertools import pairwise

import numpy as np

from common.ragged import Bools, Floats

HOURS_A_YEAR = 8766.0
# A date with the wrong year is off by a year or more. Less than this is never queried.
FAR_HOURS = 330 * 24.0
# The most records in one stretch that can all be typing errors.
MOST_TOGETHER = 5
_NEIGHBOURS = 200
_CHANCE = 0.002
_LEAST_SPAN = 14 * 24.0


def stray_hours(times: Floats) -> Floats:
    """For each time, in hours, return how far it lies from the body of the others. That is 0 unless it is a stray.

    Silences of about a year cut the times into stretches, and the body is the stretches that hold more than a few.
    A small stretch is stray if the silence beside it is implausible at the pace of the nearest part of the body, and
    is twice the usual silence within the body. Where many times stand alone, the records are sparse and none is stray.
    """
    apart = np.zeros(len(times))
    order = np.flatnonzero(~np.isnan(times))
    order = order[np.argsort(times[order], kind="stable")]
    ordered = times[order]
    stretches = np.split(np.arange(len(order)), np.flatnonzero(np.diff(ordered) >= FAR_HOURS) + 1)
    few = np.clip(len(order) // 10, 1, MOST_TOGETHER)
    small = [each for each in stretches if len(each) <= few]
    body = [ordered[each] for each in stretches if len(each) > few]
    if not body or sum(map(len, small)) > max(min(2, len(order) // 4), len(order) // 10):
        return apart
    silences = [later[0] - earlier[-1] for earlier, later in pairwise(body)]
    for rows in small:
        first, last = ordered[rows[[0, -1]]]
        gap, near = min(
            (
                (first - each[-1], each[-_NEIGHBOURS:]) if each[-1] < first else (each[0] - last, each[:_NEIGHBOURS])
                for each in body
            ),
            key=lambda side: side[0],
        )
        span = max(near[-1] - near[0], _LEAST_SPAN)
        if (span / (span + gap)) ** (len(near) - 1) < _CHANCE and not (silences and gap < 2 * np.median(silences)):
            apart[order[rows]] = gap
    return apart


def odd_spreads(spreads: Floats) -> Bools:
    """Tell which records have dates about a year or more apart, where that is ten times what the others have.

    `spreads` are the hours between each record's dates, and NaN for a record with only one.
    """
    known = spreads[~np.isnan(spreads)]
    usual = np.median(known) if len(known) > 2 else 0.0
    return spreads >= max(FAR_HOURS, 10 * usual)


def whole_years(hours: float) -> int:
    return max(1, round(hours / HOURS_A_YEAR))
