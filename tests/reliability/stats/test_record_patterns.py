"""Inspection rounds, groups that differ and bad units: found where they are, and seldom where they are not."""

import numpy as np
import pytest

from reliability.stats.differences import BY_CHANCE, Sums, bad_units, groups_differ
from reliability.stats.lives import Lives
from reliability.stats.rounds import find_rounds


def failures(random, shape=3, units=20, found=lambda unit, day: day):
    """Synthetic times in hours over five years, and their units."""
    rows = []
    for unit in range(units):
        day = 0
        while (day := found(unit, day + 500 * random.weibull(shape))) < 1826:
            rows.append((day * 24, unit))
    return (np.array(column) for column in zip(*rows, strict=True))


@pytest.mark.parametrize(("staggered", "late_by"), [(0, 0), (7, 0), (0, 6)])
def test_rounds_are_found_with_their_period(staggered, late_by):
    random = np.random.default_rng(1)

    def found(unit, day):
        return np.ceil((day - staggered * unit) / 150) * 150 + staggered * unit + random.uniform(0, late_by)

    time, unit = failures(random, found=found)
    rounds = find_rounds(time, unit)
    assert rounds.period / 24 == pytest.approx(150, abs=2)
    assert time - rounds.previous == pytest.approx(rounds.period)


def test_irregular_rounds_are_found_by_their_dates():
    days = np.cumsum([0, 95, 170, 130, 210, 115, 160, 245, 140, 185, 120, 200, 5000])
    time, unit = failures(np.random.default_rng(2), units=40, found=lambda unit, day: days[np.searchsorted(days, day)])
    previous = find_rounds(time, unit).previous
    assert set(previous[time == days[5] * 24]) == {days[4] * 24}


@pytest.mark.parametrize(("shape", "units"), [(1, 20), (4, 3), (4, 20), (9, 20)])
def test_ordinary_lives_dated_to_the_day_are_not_taken_for_rounds(shape, units):
    random = np.random.default_rng(3)
    found = [find_rounds(*failures(random, shape, units, lambda unit, day: np.ceil(day))) for _ in range(100)]
    assert sum(each is not None for each in found) <= 1


def sums(random, scales, lives=6):
    unit = np.repeat(np.arange(len(scales)), lives)
    return Sums.of(Lives.of(np.array(scales)[unit] * random.weibull(3, len(unit))), unit, len(scales))


def test_groups_differ_only_where_it_matters():
    random = np.random.default_rng(4)
    assert groups_differ(sums(random, [1, 0.5], 20)) < BY_CHANCE
    assert groups_differ(sums(random, [1, 0.92], 5000)) == 1
    assert sum(groups_differ(sums(random, [1, 1, 1], 20)) < BY_CHANCE for _ in range(300)) <= 1


def test_two_bad_units_in_twenty_are_named():
    random, together = np.random.default_rng(5), np.zeros(20, dtype=int)
    named, _chance, share = bad_units(sums(random, [1] * 18 + [0.25] * 2, 10), together)
    assert (sorted(named), share) == ([18, 19], pytest.approx(0.25, rel=0.3))
    assert sum(len(bad_units(sums(random, [1] * 20), together)[0]) > 0 for _ in range(200)) <= 2
