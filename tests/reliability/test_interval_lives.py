"""Failures between two ages, rounds, repairs and repeat visits: from files and the log to fits, studies and pages."""

import numpy as np
import pytest
from scipy import stats

from common.links import link
from imports.services.undoing import undo_import
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.studies import Study
from reliability.services.life_models import adopt_study
from reliability.services.recompute import recompute
from reliability.studies.risk.factors import lives_as_columns
from tests import factories
from tests.reliability.histories import day, fail, machine, part, worn_pumps
from tests.reliability.life_studies import compared, study, text

pytestmark = pytest.mark.usefixtures("short_bootstraps")

# Nelson, Applied Life Data Analysis (1982), p. 415. SciPy fits them with a shape of 1.4854 and a scale of 71.690.
CRACKS = """component,age (months),failed,last_ok_age,count
PUMP,6.12,1,0,5
PUMP,19.92,1,6.12,16
PUMP,29.64,1,19.92,12
PUMP,35.40,1,29.64,18
PUMP,39.72,1,35.40,18
PUMP,45.24,1,39.72,2
PUMP,52.32,1,45.24,6
PUMP,63.48,1,52.32,17
PUMP,63.48,0,,73
"""
CRACKS_FIT = pytest.approx((1.4854, 71.690), rel=1e-4)


def without_last_ok(csv):
    return "\n".join(",".join(line.split(",")[:3] + line.split(",")[4:]) for line in csv.splitlines())


def weibull_of(saved):
    fit = next(fit for fit in saved.result["fits"] if fit["model"]["family"] == "weibull")
    return fit["model"]["parameters"]["shape"], fit["model"]["parameters"]["scale"]


def found_on_rounds(units, say_so, parent=None, seed=1):
    """Synthetic pumps that fail at random and are changed at a round every 60 days. Returns their lives in hours."""
    random, low, high = np.random.default_rng(seed), [], []
    for _ in range(units):
        pump, now = factories.position(machine(days=720, parent=parent)), 0
        while now + (age := 60 * int(np.ceil(random.exponential(130) / 60))) <= 720:
            now += age
            fail(pump, now, last_ok_at=day(now - 60) if say_so else None)
            low, high = [*low, age - 60], [*high, age]
        if now < 720:
            low, high = [*low, 720 - now], [*high, np.inf]
    return stats.CensoredData.interval_censored(24.0 * np.array(low), 24 * np.array(high))


def test_nelsons_cracked_parts_are_fitted_studied_and_plotted(table, login):
    table(CRACKS)
    saved, viewer = study(method="likelihood"), login("viewer")
    assert (part().shape, part().scale) == CRACKS_FIT
    assert weibull_of(saved) == CRACKS_FIT
    assert (part().failures, saved.result["failures"], saved.result["suspensions"]) == (94, 94, 73)
    assert saved.result["turnbull"]["survival"][-1] == pytest.approx(73 / 167)
    page = text(viewer.get(saved.get_absolute_url()))
    assert "94 failures are known only to lie between two ages" in page
    assert "Age when last sound" in page
    assert "each point is the share failed by its age" in text(viewer.get(part().get_absolute_url()))
    for route, arguments in (("study-lives", [saved.pk]), ("importedlife-list", [])):
        header, first, *_ = viewer.get(link(route, *arguments, export="csv")).getvalue().decode().splitlines()
        assert float(dict(zip(header.split(","), first.split(","), strict=True))["Age when last sound"]) == 0


def test_rank_regression_says_that_it_cannot_take_intervals(table, login):
    table(CRACKS)
    assert "Rank regression needs the age of every failure" in text(login("viewer").get(study().get_absolute_url()))


def test_failures_in_one_interval_have_no_fit_and_pages_that_say_so(table, login):
    table("component,age,failed,last_ok_age,count\nPUMP,20,1,0,9\n")
    saved, viewer = study(method="likelihood"), login("viewer")
    assert (part().shape, saved.result["fits"]) == (None, [])
    assert "all could have come at one age" in text(viewer.get(saved.get_absolute_url()))
    assert "Weibull plot" in text(viewer.get(part().get_absolute_url()))


def test_the_last_sound_age_is_read_or_rejected_with_its_cause(table):
    rows = ["P;10;F;2,5;", "P;10;F;0;4", "P;10;F;;", "P;10;F;10;", "P;10;S;5;", "P;10;F;11;", "P;10;F;-1;", "P;10;F;x;"]
    run = table("\n".join(["Component;Age;F or S;Age when last sound;Entry age", *rows]))
    assert [(row.row, row.column) for row in run.rejections.all()] == [(at, "Age when last sound") for at in (7, 8, 9)]
    assert list(ImportedLife.objects.values_list("last_ok_age", flat=True)) == [2.5, 0, None, None, None]
    run = table("component,age (h),failed,last_ok_age (days)\nQ,100,1,2\n")
    assert "in days and the age in h" in run.rejections.get().cause


def test_a_file_that_adds_the_column_completes_the_lives_on_record(table):
    table(without_last_ok(CRACKS))
    run = table(CRACKS)
    assert (run.created, run.updated, run.unchanged) == (0, 8, 1)
    recompute()
    assert (part().shape, part().scale) == CRACKS_FIT
    assert [table(again).unchanged for again in (CRACKS, without_last_ok(CRACKS))] == [9, 9]
    undo_import(run)
    assert set(ImportedLife.objects.values_list("last_ok_age", flat=True)) == {None}


def test_a_column_that_release_one_kept_as_a_covariate_is_recognised(table):
    ImportedLife.objects.create(component=factories.component(), age=9, failed=True, covariates={"last_ok_age": 4})
    table("component,age,failed,last_ok_age\nPUMP,9,1,4\n")
    assert list(ImportedLife.objects.values_list("last_ok_age", "covariates")) == [(4, {})]


def test_lives_with_other_intervals_are_other_lives(table):
    table("component,age,failed,last_ok_age\nPUMP,9,1,4\nPUMP,8,1,4\n")
    assert table("component,age,failed,last_ok_age\nPUMP,9,1,0\nPUMP,8,1,0\n").created == 2


def test_the_form_and_the_api_take_the_last_sound_age(login, api):
    life = {"component": factories.component().code, "age": 10, "failed": True, "entry_age": 0, "count": 1}
    planner, client = login("planner"), api("planner")
    assert "lies between 0 and the age" in text(planner.post(link("importedlife-add"), life | {"last_ok_age": 11}))
    assert "4" in text(planner.post(link("importedlife-add"), life | {"last_ok_age": 4}, follow=True))
    url = link("api:importedlife-list")
    assert "last_ok_age" in client.post(url, life | {"last_ok_age": 11}, format="json").json()
    assert client.post(url, life | {"last_ok_age": 0}, format="json").json()["last_ok_age"] == 0
    assert list(ImportedLife.objects.values_list("last_ok_age", flat=True)) == [4, 0]


def test_another_modes_failure_between_two_ages_is_suspended_midway(table):
    rows = ["PUMP,30,1,,wear", "PUMP,55,1,,wear", "PUMP,70,1,,wear", "PUMP,100,1,20,leak"]
    table("\n".join(["component,age,failed,last_ok_age,mode", *rows]))
    saved = study(method="likelihood", modes=["wear"])
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData([30, 55, 70], right=[60]), floc=0)
    assert (part(mode="wear").shape, part(mode="wear").scale) == pytest.approx((shape, scale), rel=1e-4)
    assert weibull_of(saved) == pytest.approx((shape, scale), rel=1e-4)


def test_coxs_model_is_given_the_age_midway(table):
    table("component,age,failed,last_ok_age,entry_age,count\nPUMP,30,1,0,10,3\nPUMP,50,1,,,\n")
    columns = lives_as_columns(list(ImportedLife.objects.all()), [])
    assert (columns["age"], columns["midway"]) == ([20, 50], 3)


@pytest.mark.parametrize("say_so", [True, False])
def test_failures_found_on_rounds_are_not_taken_for_wear_out(login, say_so):
    shape, _, scale = stats.weibull_min.fit(found_on_rounds(16, say_so), 1, floc=0, scale=3000)
    saved = study(method="likelihood")
    assert weibull_of(saved) == pytest.approx((shape, scale), rel=1e-3)
    assert saved.result["wear_out_p"] > 0.05
    page = text(login("viewer").get(saved.get_absolute_url()))
    assert ("dated by inspection rounds, about every 60 days" in page) != say_so


def test_one_site_of_two_may_have_rounds(login):
    site = factories.asset("NORTH", level="site")
    found_on_rounds(6, False, site)
    random = np.random.default_rng(2)
    for _ in range(6):
        times = random.exponential(130, 30).cumsum()
        fail(factories.position(machine(days=720)), *times[times < 720])
    saved = compared(a_within="NORTH")
    assert [side["in_intervals"] for side in saved.result["sides"]] == [True, False]
    page = text(login("viewer").get(saved.get_absolute_url()))
    assert "dated by inspection rounds" in page
    assert "no difference beyond chance" in page


def test_a_study_says_that_it_holds_repairs_and_repeat_visits(login):
    worn_pumps([machine() for _ in range(3)])
    repaired, repeated = (factories.position(machine(days=400)) for _ in range(2))
    fail(repaired, 40, action="repaired")
    fail(repeated, 150, 151)
    saved = study()
    assert sorted(filter(None, saved.data["lives"]["entry_age"])) == pytest.approx([40 * 24])
    page = text(login("viewer").get(saved.get_absolute_url()))
    assert "1 failure was repaired" in page
    assert "1 failure is a repeat visit" in page


def test_studies_of_release_one_still_open_and_can_be_adopted(table, login):
    table("component,age,failed,supplier\n" + "".join(f"PUMP,{age},1,{age % 2}\n" for age in range(20, 90, 7)))
    single, viewer = study(), login("viewer")
    for saved in (single, compared(a_supplier="1")):
        for name in ("last_ok_age", "round_period", "repaired", "repeat"):
            del saved.data["lives"][name]
        for part_of_result in (saved.result, *saved.result.get("sides", [])):
            part_of_result.pop("in_intervals", None)
            part_of_result.pop("turnbull", None)
        Study.objects.filter(pk=saved.pk).update(data=saved.data, result=saved.result, method_version=1)
        assert "The lives" in text(viewer.get(saved.get_absolute_url()))
        assert len(viewer.get(link("study-lives", saved.pk)).getvalue().splitlines()) == 11
    adopt_study(Study.objects.get(pk=single.pk), "weibull")
    assert AdoptedModel.objects.get().study == single
