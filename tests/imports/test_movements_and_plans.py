from pathlib import Path

import pytest
from django.core.exceptions import ValidationError

from assets.models.rotables import Movement, Rotable
from imports.models.runs import ImportRun
from imports.services.undoing import undo_import
from reliability.models.settings import AnalysisSettings
from reliability.services.recompute import recompute
from tests import factories
from tests.imports.helpers import causes, counts
from tests.reliability import histories
from workorders.models.failures import Failure
from workorders.models.plans import Plan

EXCERPT = Path(__file__).parents[1] / "data" / "turbochargers" / "movements-excerpt.csv"


def test_the_synthetic_locomotives_give_their_known_answers(org):
    AnalysisSettings.objects.create(cost_preventive=19320, cost_failure=33310)
    histories.load("locomotives")
    recompute(full=True)
    for mode, failures, shape, scale in [
        ("", 210, 2.5532, 2_861_266),
        ("Fratura da roda quente", 80, 2.7471, 3_997_716),
        ("Passagem de óleo", 56, 3.8532, 3_748_394),
        ("Demais modos", 74, 1.8924, 5_442_561),
    ]:
        fit = histories.part("TURBO", mode)
        assert (fit.failures, fit.suspensions, round(fit.shape, 4)) == (failures, 556 - failures, shape)
        assert fit.scale == pytest.approx(scale, abs=1)
    fit = histories.part("TURBO")
    assert (fit.advice, round(fit.laplace_z, 2), fit.weibull_interval) == (
        "replace",
        4.02,
        pytest.approx(2_870_796, abs=1),
    )
    assert fit.interval == pytest.approx(2_900_000, rel=0.1)


def test_the_published_report_imports_alone_and_only_once(load):
    assert counts(load(EXCERPT.read_bytes(), create_assets=True)) == (23, 0, 0, 0)
    assert counts(load(EXCERPT.read_bytes().replace(b"0000000", b""))) == (0, 0, 23, 0)
    assert (Rotable.objects.count(), Rotable.objects.first().serial, Failure.objects.count()) == (14, "000000012", 5)
    assert Failure.objects.get(asset__parent__code="903424").mode == "Vazamento de óleo"


def test_movements_of_one_day_in_any_order_with_the_impossible_ones_rejected(load):
    lines = [
        "2,2024-03-01,install,A,,,",
        "2,2024-03-01,remove,B,,yes,",
        "1,2024-03-01,remove,A,Leak,no,",
        "3,2024-03-01,remove,A,Dead on arrival,no,",
        "3,2024-03-01,install,A,,,",
        "1,2024-03-01,repair,,,,yes",
        "1,2024-01-01,install,A,,,",
        "4,2024-04-01,install,A,,,",
        "2,2024-05-01,remove,A,,,",
    ]
    run = load("serial,time,action,asset,reason,planned,as_new\n" + "\n".join(lines), create_assets=True)
    assert counts(run) == (7, 0, 0, 2)
    assert "A/ROTABLE holds ROTABLE 2" in causes(run)[9]
    assert "whether the removal was planned" in causes(run)[10]
    assert any("no installation on record" in note for note in run.notes)
    latest = {each.serial: each.movements.first().action for each in Rotable.objects.all()}
    assert latest == {"1": "repair", "2": "install", "3": "remove"}


@pytest.mark.parametrize(("step", "time"), [(1, "2024-03-01"), (-1, "2024-02-28 10:00")])
def test_a_removal_that_is_also_in_the_failure_log_counts_once(load, step, time):
    files = [
        f"asset,time,component,position,mode,downtime_hours\nA,{time},PUMP,2,Seized,50\n",
        "serial,time,action,asset,component,position,reason,planned\n1,2024-01-01,install,A,PUMP,1,,\n"
        "2,2024-01-01,install,A,PUMP,2,,\n2,2024-03-01,remove,A,,,Noise,no\n",
    ]
    for content in files[::step] * 2:
        assert load(content, create_assets=True).rejected == 0
    failure = Failure.objects.get(voided_at=None)
    assert (failure.downtime_hours, failure.link.removal) == (50, Movement.objects.get(action="remove"))

    first, second = ImportRun.objects.order_by("pk")[:2]
    with pytest.raises(ValidationError, match="Undo that first"):
        undo_import(first)
    undo_import(second)
    assert Failure.objects.get(voided_at=None).mode == ("Seized" if step == 1 else "Noise")
    undo_import(first)
    assert (Failure.objects.count(), Rotable.objects.count()) == (0, 0)


def test_plans_by_calendar_and_by_meter(load):
    factories.asset("A", meter="km")
    factories.asset("H", meter="h")
    content = (
        "code,asset,every,unit,first_due,name,lead_days,included_in\nM,A,1,Month,2026-01-31,Wash,3,\n"
        "V1,A,10000,KM,15000,,,V2\nV2,A,20000,km,,,,\nOIL,H,250,hours,,,,\n"
        "M,H,1,months,2026-01-31,,,\nX,A,1.5,weeks,,,,\nY,A,5,litres,,,,\nZ,B,1,days,,,,\n"
    )
    run = load(content)
    assert [cause.split(":")[0] for cause in causes(run).values()] == ["code", "every", "unit", "asset"]
    plans = {plan.code: plan for plan in Plan.objects.all()}
    assert (plans["M"].period, plans["M"].first_due, plans["M"].lead_days) == ("months", factories.at("2026-01-31"), 3)
    assert (plans["V1"].first_due, plans["V1"].first_due_use, plans["V1"].included_in) == (None, 15000, plans["V2"])
    assert (plans["OIL"].interval, plans["OIL"].interval_unit, plans["OIL"].period) == (250, "h", "")
    assert counts(load(content.replace("250", "300"))) == (0, 1, 3, 4)
