"""Cox's model against lifelines 0.30.3, and the samples on which it has no answer."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reliability.stats.cox import Sample, backward_elimination, fit_cox, nelson_aalen
from reliability.stats.lives import Lives

TABLE = pd.read_csv(Path(__file__).parents[2] / "data" / "risk-factors" / "lives.csv")
ALL = {name: TABLE[name] for name in ("load", "supplier", "noise")}


def fit(covariates=ALL, age=TABLE.age, failed=TABLE.failed, cluster=None, **lives):
    return fit_cox(Sample.of(Lives.of(age, failed, **lives), covariates, cluster))


def column(found, name):
    return [getattr(effect, name) for effect in found.effects]


@pytest.mark.parametrize("factor", [1e-3, 1, 1e9])
def test_tied_ages_match_lifelines_in_any_unit(factor):
    found = fit(ALL | {"load": TABLE.load * factor}, TABLE.age * factor)
    assert [effect.column.name for effect in found.effects] == ["load", "supplier=B", "supplier=C", "noise"]
    assert column(found, "estimate") == pytest.approx([0.05644756 / factor, 0.5998137, -0.588823, 0.2299344], rel=1e-5)
    assert column(found, "p") == pytest.approx([7.882469e-06, 0.02454637, 0.096346, 0.1006123], rel=1e-4)
    assert found.likelihood_ratio == pytest.approx(27.647335)


def test_entry_ages_and_counts_match_lifelines_on_the_rows_written_out():
    found = fit(entry=TABLE.entry_age, count=TABLE["count"])
    assert column(found, "estimate") == pytest.approx([0.05902883, 0.4977198, -0.5155346, 0.2449923], rel=1e-5)
    assert column(found, "error") == pytest.approx([0.00892864, 0.1883932, 0.245227, 0.09782812], rel=1e-5)
    assert found.partial.cox_snell() @ found.sample.lives.count == pytest.approx(found.sample.events)


def test_clustered_errors_match_lifelines_and_one_unit_cannot_shrink_them():
    found = fit(age=TABLE.exact_age, cluster=TABLE.unit.to_numpy())
    assert column(found, "error") == pytest.approx([0.01057256, 0.2398301, 0.2778164, 0.1350931], rel=1e-5)
    assert fit(cluster=np.zeros(len(TABLE), dtype=int)).effects[0].error == pytest.approx(0.01263275, rel=1e-5)


def test_curves_and_residuals_match_lifelines():
    found = fit({"load": TABLE.load}, TABLE.exact_age)
    for load, expected in [(40, 0.75172), (60, 0.458167)]:
        age, reliability = found.reliability({"load": load})
        assert reliability[age == 540.258] == pytest.approx([expected], rel=1e-4)
    assert found.partial.cox_snell()[:3] == pytest.approx([0.788192, 0.466927, 1 - 0.598607], rel=1e-4)


def test_an_effect_that_reverses_with_age_is_not_proportional():
    random, group = np.random.default_rng(0), np.arange(200) % 2
    crossing = random.exponential(size=200) ** np.where(group, 0.3, 1.5)
    steady = random.exponential(size=200) * (1 + group)
    assert fit({"group": group}, crossing, True).partial.proportionality().overall < 1e-4
    assert fit({"group": group}, steady, True).partial.proportionality().overall > 0.05


def test_elimination_keeps_the_true_factors():
    kept, dropped = backward_elimination(fit(), 0.05)
    assert dropped == {"noise": pytest.approx(0.1006123, rel=1e-4)}
    assert list(kept.covariate_p()) == ["load", "supplier"]


@pytest.mark.parametrize(
    ("values", "problem"),
    [
        (TABLE.failed, "separates"),
        (-TABLE.age, "separates"),
        (np.full(120, 3.0), "constant"),
        (["same"] * 120, "constant"),
        (32 + 1.8 * TABLE.load, "repeats"),
        ([None] * 120, "unknown"),
        ([f"serial {n}" for n in range(120)], "too_many_levels"),
    ],
)
def test_a_covariate_with_no_estimate_is_named_and_the_rest_are_fitted(values, problem):
    found = fit(ALL | {"bad": values})
    assert column(found, "problem") == ["", "", "", "", problem]
    assert np.isnan(found.effects[-1].estimate)
    assert found.effects[0].estimate == pytest.approx(0.05644756, rel=1e-5)


def test_separation_by_two_covariates_together_and_samples_that_say_nothing():
    assert set(column(fit({"a": TABLE.load, "b": TABLE.load + TABLE.failed}), "problem")) == {"separates"}
    assert set(column(fit(failed=False), "problem")) == {"no_events"}
    assert column(fit({"a": [1, 2, 3]}, [1, 2, 3], [0, 0, 1]), "problem") == ["uninformative"]
    assert column(fit({"a": []}, [], []), "problem") == ["no_events"]


def test_nelson_aalen_counts_only_the_lives_that_have_entered():
    age, hazard = nelson_aalen(Lives.of([2, 4, 4, 6], [1, 1, 0, 1], entry=[0, 0, 0, 3]))
    assert (age.tolist(), hazard.tolist()) == ([2, 4, 6], pytest.approx([1 / 3, 2 / 3, 5 / 3]))
