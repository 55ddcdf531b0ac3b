from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reliability.stats.crow_amsaa import crow_amsaa, crow_factors, overhaul_interval
from reliability.stats.false_discovery import discoveries
from reliability.stats.laplace import fleet_laplace, laplace, laplace_from_sums
from reliability.stats.mtbf import mtbf
from reliability.stats.repair import availability, repair_times
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.unit_advice import advise_units

PUBLISHED = Path(__file__).parents[2] / "data" / "published"


def published(name):
    table = pd.read_csv(PUBLISHED / f"{name}-laplace.csv")
    return table, laplace_from_sums(table.failures, table.sum_of_failure_km, table.km)


def test_mtbf_and_bound_of_the_average_railcar():
    result = mtbf([220_353], [26])
    assert_allclose([result.value, result.lower], [[8475], [6512]], atol=0.5)


def test_no_failures_gives_only_a_bound_and_no_exposure_nothing():
    result = mtbf([1000, 0, np.nan], [0, 3, 3])
    assert_allclose(result.value, [np.nan] * 3)
    assert_allclose(result.lower, [1000 / np.log(10), np.nan, np.nan])


@pytest.mark.parametrize(("name", "rows"), [("rail", 42), ("bus", 14)])
def test_laplace_matches_the_published_tables(name, rows):
    table, test = published(name)
    assert len(table) == rows
    assert_allclose(test.z, table.z, atol=0.0051)


def test_rail_fleet_trends_and_pooled_figures():
    table, test = published("rail")
    assert Counter(test.trend(alpha=0.10)) == {"decreasing": 8, "constant": 34}
    assert_allclose(fleet_laplace(0, test, 1).z, -2.092, atol=5e-4)
    assert_allclose(mtbf(table.km.sum(), table.failures.sum()).value, 8648, atol=0.5)


def test_laplace_drops_the_failure_that_ends_observation_and_needs_four():
    test = laplace([0] * 5 + [1] * 3, [10, 20, 30, 40, 100, 1, 2, 3], [100, 100, 0])
    assert_allclose(test.z, [np.sqrt(48) * (0.25 - 0.5), np.nan, np.nan])
    assert list(test.trend()) == ["constant", "too_few_data", "too_few_data"]


def test_time_on_test_of_staggered_windows():
    on_test = TimeOnTest.of_windows([1, 0, 1], [0, 7, 500], [2500, 1e12, 3300], 2)
    assert_allclose(on_test.at([1, 1, 1, 0], [615, 2600, 3300, 9]), [730, 4600, 5300, 2])


def test_crow_amsaa_leaves_out_failures_at_zero():
    fit = crow_amsaa([0, 0, 0, 1], [0, 100 / np.e, 100 / np.e**3, 50], [100, 50, 10])
    assert_allclose(fit.shape, [0.5, np.nan, np.nan])
    assert_allclose([fit.intensity[0], fit.current_mtbf[0]], [0.2, 100])


def test_crow_factors_match_the_handbook():
    lower, upper = crow_factors([30, 14, 1, 14])
    assert_allclose(lower, [0.651, 0.533, np.nan, 0.533], atol=6e-4)
    assert_allclose(upper, [1.631, 2.153, np.nan, 2.153], atol=6e-4)


def test_crow_factors_approach_their_normal_limit():
    half_width = 1.644854 / np.sqrt(2e6)
    assert_allclose(np.ravel(crow_factors([1_000_000])), [(1 + half_width) ** -2, (1 - half_width) ** -2], atol=1e-5)


def test_overhaul_interval():
    found = overhaul_interval([2, 1, 0.5, 2], 1e-6**-0.5, [20, 20, 20, 0], 1)
    assert_allclose(found, [4472.1, np.nan, np.nan, np.nan], atol=0.05)


def test_benjamini_hochberg_matches_the_example_of_their_paper():
    p = [1e-4, 4e-4, 0.0019, 0.0095, 0.0201, 0.0278, 0.0298, 0.0344, 0.0459, 0.324, 0.4262, 0.5719, 0.6528, 0.759, 1]
    assert list(np.flatnonzero(discoveries(p + [np.nan] * 50))) == [0, 1, 2, 3]
    assert not discoveries([np.nan]).any()


def test_open_failures_are_not_repairs_of_no_length():
    times = repair_times([0, 0, 0, 1], [1, 3, np.nan, np.nan], [0.5, np.nan, np.nan, np.nan], 2)
    assert_allclose([times.mttr, times.mwt], [[2, np.nan], [0.5, np.nan]])
    assert_allclose(availability([99, 0], [1, 0]), [0.99, np.nan])


def test_unit_advice():
    late, early, even = [80, 85, 90, 95, 99], [1, 2, 3, 4, 5], [10, 30, 50, 70, 90]
    series = [late, late, early, even, [50], [], []]
    group, time = np.repeat(np.arange(7), [len(s) for s in series]), np.concatenate(series)
    exposure = [100] * 6 + [0]
    test, growth = laplace(group, time, exposure), crow_amsaa(group, time, exposure)
    result = advise_units(exposure, test, growth, overhaul_cost=[20, np.nan, 20, 20, 20, 20, 20], failure_cost=1)
    assert list(zip(result.advice, result.reason, strict=True)) == [
        ("overhaul", "overhaul_pays"),
        ("investigate", "increasing_rate"),
        ("keep", "decreasing_rate"),
        ("keep", "constant_rate"),
        ("too_few_data", "too_few_failures"),
        ("too_few_data", "no_failures"),
        ("too_few_data", "no_exposure"),
    ]
    ages = np.linspace(50, 150, 10_001)
    costs = (20 + 5 * (ages / 100) ** growth.shape[0]) / ages
    assert_allclose([result.interval[0], result.cost_rate[0]], [ages[costs.argmin()], costs.min()], rtol=1e-4)
    assert np.isnan(result.interval[1:]).all()
