from itertools import count, product
from math import exp, prod

import numpy as np
import pytest
from scipy import integrate, stats

from reliability.stats.block_diagram import Arrangement, Group, Part, constant_rate, mission_times, system_reliability
from reliability.stats.headcount import headcount
from reliability.stats.pareto import pareto
from reliability.stats.repair import availability
from reliability.stats.what_if import payback, what_if

KEYS = count(1)
SERIES, PARALLEL, K_OF_N, STANDBY = Arrangement


def part(reliability, copies=1):
    return Part(next(KEYS), constant_rate(reliability), copies)


def group(arrangement, *members, **options):
    return Group(next(KEYS), arrangement, members, **options)


def reliability(system):
    return system_reliability(system).curve[-1]


def test_three_system_groups_have_the_published_share_of_rail_failures():
    ranked = pareto([91, 225, np.nan, 254, 77, 50, 50, 239, 50, 41, 19])
    assert ranked.order.tolist() == [3, 7, 1, 0, 4, 5, 6, 8, 9, 10, 2]
    assert ranked.cumulative[2] == pytest.approx(0.655, abs=5e-4)
    assert np.isnan(ranked.share[-1])


def test_published_rail_scenario():
    changes = ["cut", "rate", "rate", "remove"]
    result = what_if(8648 * 1096, 1096, [195, 56, 23, 41], changes, [85, 0.45, 0.64, np.nan])
    assert (round(result.failures, 1), round(result.mtbf, -1), round(result.mtbf_gain, 3)) == (820.6, 11_550, 0.336)


def test_no_failure_left_has_no_mtbf_and_no_saving_no_payback():
    assert np.isnan(what_if(1000, 4, [4], ["remove"], [np.nan]).mtbf)
    assert payback([600, 600, 600], [400, 0, -5]) == pytest.approx([1.5, np.nan, np.nan], nan_ok=True)


def test_published_availability():
    assert availability(11_833_500, 671_300)[0] == pytest.approx(0.946, abs=5e-4)


def test_headcount_weighs_by_time_and_a_handover_is_no_dip():
    # Two units; one is out from 6 to 30, the other from 30 to 48.
    found = headcount([0, 24, 48, 72], joins=[-5, -5, 30, 48], leaves=[6, 30, 100, 100])
    assert (found.mean.tolist(), found.lowest.tolist()) == ([1.25, 1, 2], [1, 1, 2])


def test_published_traction_diagram():
    converter = group(SERIES, part(0.85, copies=5), copies=4)
    solved = system_reliability(group(PARALLEL, converter))
    assert (round(solved.reliability[converter.key], 4), round(solved.curve[-1], 4)) == (0.4437, 0.9042)


@pytest.mark.parametrize("needed", [1, 2, 3, 4])
def test_k_of_n_matches_counting_every_state(needed):
    chances = [0.9, 0.6, 0.6, 0.3]
    states = (state for state in product([0, 1], repeat=4) if sum(state) >= needed)
    expected = sum(prod(p if up else 1 - p for p, up in zip(chances, state, strict=True)) for state in states)
    assert reliability(group(K_OF_N, part(0.9), part(0.6, 2), part(0.3), needed=needed)) == pytest.approx(expected)


@pytest.mark.parametrize(("load", "switch"), [(0.1, 1), (0.7, 0.9), (3, 0.5), (1, 0)])
def test_standby_with_one_spare_matches_its_formula(load, switch):
    system = group(STANDBY, part(exp(-load), 2), switch=switch)
    assert reliability(system) == pytest.approx(exp(-load) * (1 + switch * load), rel=1e-5)


def test_standby_with_spares_is_erlang_and_unlike_lives_are_convolved():
    assert reliability(group(STANDBY, part(exp(-2), 4))) == pytest.approx(stats.poisson.cdf(3, 2), rel=1e-5)
    first, spare = stats.weibull_min(2.5, scale=80), stats.weibull_min(0.6, scale=50)
    expected = first.sf(100) + 0.9 * integrate.quad(lambda u: first.pdf(u) * spare.sf(100 - u), 0, 100)[0]
    parts = (Part(next(KEYS), life.sf(mission_times(100))) for life in (first, spare))
    assert reliability(group(STANDBY, *parts, switch=0.9)) == pytest.approx(expected, abs=2e-5)


def test_the_part_that_matters_most_is_not_the_least_reliable():
    lone, doubled = part(0.9), part(0.8, 2)
    gain = system_reliability(group(SERIES, lone, group(PARALLEL, doubled))).gain
    assert gain == pytest.approx({lone.key: 0.96 - 0.864, doubled.key: 0.9 - 0.864})
