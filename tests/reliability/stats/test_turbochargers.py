from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from reliability.stats.lives import Lives
from reliability.stats.time_on_test import TimeOnTest
from reliability.stats.trend_simulation import Windows, trend_p_value
from reliability.stats.weibull import fit_weibull

TABLE = pd.read_csv(Path(__file__).parents[2] / "data" / "turbochargers" / "lives.csv")
AGE = TABLE.to_litres - TABLE.from_litres
FAILED = ~TABLE.ending.isin(["planned", "running"])


@pytest.mark.parametrize(
    ("mode", "failures", "shape", "scale"),
    [
        (None, 210, 2.5532, 2_861_266),
        ("Fratura da roda quente", 80, 2.7471, 3_997_716),
        ("Passagem de óleo", 56, 3.8532, 3_748_394),
        ("Demais modos", 74, 1.8924, 5_442_561),
    ],
)
def test_weibull_by_mode(mode, failures, shape, scale):
    fit = fit_weibull(Lives.of(AGE, TABLE.ending == mode if mode else FAILED))
    assert_allclose([fit.failures[0], fit.shape[0], fit.scale[0]], [failures, shape, scale], rtol=3e-5)


def test_wear_out_and_planned_changes_explain_the_rising_rate():
    end = TABLE.groupby("locomotive").to_litres.max().to_numpy(float)
    windows = Windows(np.zeros(len(end), dtype=int), 0 * end, end, 0 * end)
    z = TimeOnTest.of_windows(0, windows.start, end, 1).laplace([0] * 210, TABLE.to_litres[FAILED]).z
    assert_allclose(z, 4.02, atol=0.005)
    assert (
        trend_p_value(z, fit_weibull(Lives.of(AGE, FAILED)), windows, Lives.of(AGE, TABLE.ending == "planned")) > 0.05
    )
