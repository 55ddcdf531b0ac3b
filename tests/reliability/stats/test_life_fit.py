import doctest
import math
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import stats

from reliability.stats import fit_life, life_fit


def test_the_worked_example_runs():
    outcome = doctest.testmod(life_fit)
    assert outcome.attempted
    assert not outcome.failed


def test_plain_lists_match_scipy():
    fit = fit_life([410, 760, 980, 1150, 1420, 1500, 1500], [1, 1, 1, 1, 1, 0, 0])
    data = stats.CensoredData([410, 760, 980, 1150, 1420], right=[1500, 1500])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale), rel=1e-4)
    assert type(fit.shape) is type(fit.scale) is type(fit.scale_upper) is float
    assert fit.shape_lower < shape < fit.shape_upper
    assert fit.scale_lower < scale < fit.scale_upper
    assert (fit.failures, fit.suspensions, fit.reason) == (5, 2, "")


def test_it_loads_no_django():
    code = "import sys; from reliability.stats import fit_life; fit_life([1, 2, 4], [1, 1, 0]); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[3], capture_output=True, check=True)
    assert b"numpy" in run.stdout.split()
    assert b"django" not in run.stdout.split()


def test_the_last_sound_age_of_a_working_part_changes_nothing():
    assert fit_life([3, 5, 9], [1, 1, 0], last_ok=[None, None, 0]) == fit_life([3, 5, 9], [1, 1, 0])


@pytest.mark.parametrize(("ages", "failed", "reason"), [([], [], "no_lives"), ([4, 5], [0, 0], "no_failed_lives")])
def test_no_estimate_is_nan_with_a_reason(ages, failed, reason):
    fit = fit_life(ages, failed)
    assert math.isnan(fit.shape)
    assert math.isnan(fit.scale_lower)
    assert fit.reason == reason


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"ages": [1, -2]}, "not negative: see the life at index 1"),
        ({"ages": [1, None]}, "ages must be finite"),
        ({"ages": 3}, "flat list"),
        ({"failed": [1]}, "failed has 1 values for 2 ages"),
        ({"failed": ["F", "S"]}, "failed must hold only numbers"),
        ({"failed": [1, 2]}, "true or false"),
        ({"entry": [0, 3]}, "entry must lie"),
        ({"last_ok": [2, None]}, "last_ok must lie"),
        ({"confidence": 90}, "confidence"),
    ],
)
def test_bad_input_is_named(given, cause):
    with pytest.raises(ValueError, match=cause):
        fit_life(**{"ages": [1, 2], **given})
