"""The studies of repairable units and risk factors on the organisation's own records, and `--covariates`."""

from pathlib import Path

import numpy as np
import pytest
from django.core.exceptions import ValidationError

from assets.models.tree import Asset
from cmms.analysis.sections import cox
from common.links import link
from imports.services.importing import import_files
from reliability.forms.risk import LIVES_COLUMN
from reliability.history.gaps import covariates_of, find_gaps
from reliability.history.subjects import load_subjects
from reliability.models.lives import ImportedLife
from reliability.models.studies import Study
from reliability.services.recompute import recompute
from reliability.services.studies import run_study, save_study
from reliability.studies.risk import factors
from tenants.models.custom import CustomField
from tests import factories
from tests.reliability.histories import day, fail, machine, period, renew
from workorders.models.failures import Failure
from workorders.services.failures import add_failures

pytestmark = pytest.mark.usefixtures("org")
LIVES = Path(__file__).parents[1] / "data" / "risk-factors" / "lives.csv"


def study(kind, **inputs):
    return run_study(save_study(Study(kind=kind, inputs=inputs)))


def text_of(client, study):
    return client.get(study.get_absolute_url()).content.decode()


def test_a_gap_knows_only_what_came_before_it():
    CustomField.objects.create(subject="failure", key="crew", label="Crew")
    unit = machine(days=100)
    pump, fan = factories.position(unit, "PUMP"), factories.position(unit, "FAN")
    fail(pump, 10, custom={"crew": "day"})
    fail(fan, 30, 30, 80)
    fail(pump, 35)
    period(unit, 40, 60, kind="unobserved")
    fail(machine(days=50, in_service_from=None), 20)
    subjects = load_subjects(None, None, None)
    gaps, left_out = find_gaps(subjects)
    # Left out: the gap of no length, the one after the unobserved period, and the second unit's first.
    assert ((gaps["length"] / 24).tolist(), left_out) == (pytest.approx([10, 20, 5, 5, 20, 30]), 3)
    assert gaps["failed"].tolist() == [True, True, True, False, False, False]
    assert gaps["system"][:3].tolist() == ["PUMP", "FAN", "PUMP"]
    known = covariates_of(subjects, gaps, ["age", "last_system", "failure.crew"])
    assert known["age"] / 24 == pytest.approx([0, 10, 30, 35, 60, 20])
    assert known["last_system"] == ["(none)", "PUMP", "FAN", "PUMP", "FAN", "(not named)"]
    assert known["failure.crew"] == [None, "day", None, None, None, None]

    renew(pump, 20)
    lives, _ = find_gaps(load_subjects(unit, None, pump.component))
    assert ((lives["length"] / 24).tolist(), lives["failed"].tolist()) == (pytest.approx([10, 10, 15, 5]), [1, 0, 1, 0])


def test_a_planted_risk_is_found_explained_and_exported(login):
    random, failures = np.random.default_rng(3), []
    for key in ("duty", "paint"):
        CustomField.objects.create(subject="asset", key=key, label=key.title())
    for number in range(12):
        unit = machine(days=300)
        Asset.objects.filter(pk=unit.pk).update(custom={"duty": "<heavy>" if number < 5 else "light", "paint": "red"})
        parts = [factories.position(unit, code) for code in ("PUMP", "FAN")]
        days = random.uniform(0, 300, random.poisson(30 if number < 5 else 10))
        failures += [
            Failure(asset=(p := parts[int(random.random() < 0.25)]), component=p.component, time=day(d)) for d in days
        ]
    add_failures(failures, {})
    done = study("risk_factors", covariates=["age", "asset.duty", "asset.paint"], curve_values="0 5000")
    (duty,) = done.result["kept"]["effects"]
    assert (duty["level"], duty["reference"]) == ("light", "<heavy>")
    assert duty["lower"] < 1 / 3 < duty["upper"] < 0.6
    pumps = sum(failure.component.code == "PUMP" for failure in failures)
    assert [done.result["systems"][0][name] for name in ("system", "rate")] == [
        "PUMP",
        pytest.approx(pumps / (12 * 7200)),
    ]
    client = login("viewer")
    page = text_of(client, done)
    assert "Duty: light against &lt;heavy&gt; lowers the risk" in page
    assert "<heavy>" not in page
    assert "Paint is left out: it is constant" in page
    table = client.get(link("study-figures", done.pk, table="systems", export="csv")).getvalue().decode()
    assert f"PUMP,{pumps}," in table


def test_an_overhaul_is_compared_across_the_restart_of_the_statistics(login):
    unit = machine(days=210)
    fail(unit, *range(5, 100, 5), 130, 150, 170, 190)
    period(unit, 100, 110, kind="overhaul", restarts_window=True)
    done = study("repairable", asset=unit.code, days=50)
    change = done.result["change"]["steady"]
    assert (change["failures_before"], change["failures_after"], change["ratio"]) == (19, 4, pytest.approx(4 / 19))
    assert (done.result["failures"], done.result["trend"]) == (4, "constant")
    assert done.result["forecast"]["expected"] == pytest.approx(2)
    assert "The failure rate fell, to 0.21 times" in text_of(login("viewer"), done)
    late = study("repairable", change_on="2025-01-01")
    assert "Nothing to compare" in text_of(login("viewer"), late)


def test_too_little_data_says_what_to_supply(login):
    with pytest.raises(ValidationError, match="add the assets first"):
        study("repairable")
    unit = machine()
    with pytest.raises(ValidationError, match="Log or import their failures"):
        study("repairable")
    assert "ended by a failure: 0" in text_of(login("viewer"), study("risk_factors"))
    fail(unit, 10)
    assert "A trend takes 4 failures" in text_of(login("viewer"), study("repairable"))


def test_covariates_of_a_lives_file_match_lifelines(login, capsys):
    assert cox.value({"covariates": None}) is None
    with pytest.raises(ValidationError, match="There are no lives"):
        cox.value({"covariates": "load"})
    import_files([LIVES])
    expected = {"load": 0.05902883, "supplier=B": 0.4977198, "supplier=C": -0.5155346, "Noise": 0.2449923}
    found = cox.value({"covariates": "load, supplier,Noise,LOAD"})
    assert found["coefficients"].pop("LOAD") is None
    assert found["coefficients"] == pytest.approx(expected, rel=1e-5)
    assert found["reasons"] == {"LOAD": "repeats"}
    assert "LOAD is left out" in capsys.readouterr().err
    assert "0.05903" in "\n".join(cox.as_text(found))
    with pytest.raises(ValidationError, match=r"“speed”. The covariates are: .*load"):
        cox.value({"covariates": "load,speed"})
    done = study("risk_factors", component="PUMP", covariates=["lives.load", "lives.supplier", "lives.noise"])
    assert done.result["full"]["effects"][0]["estimate"] == pytest.approx(expected["load"], rel=1e-5)
    assert "load: each 10 more raises the risk" in text_of(login("viewer"), done)


def test_imported_lives_that_name_no_unit_are_in_the_components_own():
    pump = factories.position(machine()).component
    for age, unit in enumerate(["", "h", "H", "km"], 1):
        ImportedLife.objects.create(component=pump, age=age, failed=True, unit=unit, covariates={"load": age})
    recompute(full=True)
    given = {"component": pump, "covariates": [f"{LIVES_COLUMN}load"]}
    data = factors.gather(given | {"unit": "h"})
    assert (data["age"], data["left_out"]) == ([1, 2, 3], 1)
    with pytest.raises(ValidationError, match="measured in cycles"):
        factors.gather(given | {"unit": "cycles"})
