"""A replacement plan that works lowers the rate of failures. That must not be taken for an unexplained trend."""

import numpy as np
import pytest
from scipy import optimize, stats

from assets.models.periods import Renewal
from reliability.services.recompute import recompute
from reliability.stats.hazard_drift import drift_p_value
from reliability.stats.lives import Lives
from reliability.stats.weibull import fit_weibull
from tests.factories import position
from tests.reliability.histories import day, machine, part
from workorders.models.failures import Failure

PLAN_FROM, WATCHED, INTERVAL = 1000, 2000, 115


def history(random, positions=12, later_scale=250):
    """Synthetic (position, start, hours, failed): run to failure at first, and then changed at an age."""
    for number in range(positions):
        now = 0
        while now < WATCHED:
            fails = now + (250 if now < PLAN_FROM else later_scale) * random.weibull(3)
            end = min(fails, max(now + INTERVAL, PLAN_FROM), WATCHED)
            yield number, now, end - now, end == fails
            now = end


@pytest.mark.parametrize(("later_scale", "advice"), [(250, "replace"), (60, "investigate")])
def test_the_advice_stands_while_it_is_followed_unless_the_parts_change(org, later_scale, advice):
    pumps = [position(machine(days=WATCHED / 24)) for _ in range(12)]
    lives = [life for life in history(np.random.default_rng(1), 12, later_scale) if life[1] + life[2] < WATCHED - 1e-6]
    for model, ends_so in ((Failure, True), (Renewal, False)):
        ends = [(number, start + length) for number, start, length, failed in lives if failed == ends_so]
        model.objects.bulk_create(model(asset=pumps[number], time=day(end / 24)) for number, end in ends)
    recompute(full=True)
    assert (abs(part().laplace_z) > 3, part().advice) == (True, advice)


def test_drift_is_found_by_chance_as_often_as_its_level():
    random = np.random.default_rng(2)
    rows = [(group, *life[1:]) for group in range(400) for life in history(random, 4)]
    group, start, length, failed = map(np.array, zip(*rows, strict=True))
    lives = Lives.of(length, failed, group=group)
    assert 0.02 < np.mean(drift_p_value(lives, start, fit_weibull(lives)) < 0.05) < 0.08


def test_drift_agrees_with_a_likelihood_ratio_worked_out_by_quadrature():
    _, start, age, failed = map(np.array, zip(*history(np.random.default_rng(3), 30, 235), strict=True))
    entry = age * np.resize([0, 0.3], len(age))
    steps = entry[:, None] + (age - entry)[:, None] * (np.arange(200) + 0.5) / 200

    def cost(shape, log_scale, drift=0):
        def hazard(at, new):
            return shape * at ** (shape - 1) * np.exp(drift * (new + at) / WATCHED - shape * log_scale)

        return (hazard(steps, start[:, None]).mean(axis=1) * (age - entry)).sum() - np.log(hazard(age, start))[
            failed
        ].sum()

    steady, drifting = (
        optimize.minimize(lambda p: cost(*p), p, method="Nelder-Mead").fun for p in ([3, 5.5], [3, 5.5, 0.1])
    )
    lives = Lives.of(age, failed, entry=entry)
    (p_value,) = drift_p_value(lives, start + entry, fit_weibull(lives))
    assert stats.chi2.isf(p_value, 1) == pytest.approx(2 * (steady - drifting), rel=0.05)
