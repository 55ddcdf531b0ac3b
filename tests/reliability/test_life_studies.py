"""Studies, adopted models and imported lives, through the pages and the API."""

from pathlib import Path

import pandas as pd
import pytest
from django.core.exceptions import ValidationError
from scipy import stats

from assets.models.rotables import Rotable
from assets.models.tree import Asset
from assets.services.stamps import stamp
from common.links import link
from imports.services.importing import import_files
from reliability import sentences
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife
from reliability.models.results import ComponentResult
from reliability.models.settings import AnalysisSettings, ComponentPolicy
from reliability.models.studies import Study
from reliability.models.suggestions import Suggestion
from reliability.services.decisions import accept
from reliability.services.life_models import models_of, save_adopted_model
from reliability.services.recompute import recompute
from reliability.services.settings import save_component_policy, save_settings
from reliability.services.studies import checked_form
from reliability.stats.component_advice import Basis
from reliability.stats.life_models import LifeModel
from reliability.studies.life.single import gather
from tests import factories
from tests.reliability.histories import day, fail, load, machine, noted, part, result_of, worn_pumps
from tests.reliability.life_studies import compared, study, text
from workorders.models.plans import Plan
from workorders.services.plans import save_plan

MIXTURE = {"share": 0.061, "shape": 1.248, "scale": 987_397, "shape2": 5.461, "scale2": 3_536_763}
pytestmark = pytest.mark.usefixtures("short_bootstraps")


def ages(failed, suspended=(), component="PUMP"):
    rows = [f"{component},{age},{int(ended)}" for group, ended in ((failed, 1), (suspended, 0)) for age in group]
    return "\n".join(["component,age,failed", *rows])


def adopt(model, **fields):
    return save_adopted_model(
        AdoptedModel(component=factories.component(), model=model.as_json(), source="Supplier", **fields)
    )


def test_a_study_is_run_reopened_printed_adopted_and_rerun(login, run_jobs):
    load("press-parts")
    save_settings(AnalysisSettings(new_at_start=True, cost_preventive=100, cost_failure=1000))
    planner = login("planner")
    with run_jobs():
        planner.post(link("study-add", kind="life"), {"component": "pin", "method": "likelihood"})
    saved = Study.objects.get()
    weibull = next(fit for fit in saved.result["fits"] if fit["model"]["family"] == "weibull")
    assert weibull["model"]["parameters"] == pytest.approx({"shape": 2.545, "scale": 13_969}, rel=2e-4)
    assert weibull["distance"] == pytest.approx(0.245, abs=0.001)
    assert weibull["parameters"]["shape"]["lower"] == pytest.approx([part("PIN").shape_lower])
    for route in ("study-detail", "study-print"):
        page = text(planner.get(link(route, saved.pk, model="weibull")))
        assert "4,986 h" in page
        assert link("failure-detail", next(filter(None, saved.data["lives"]["failure"]))) in page
    assert len(planner.get(link("study-lives", saved.pk)).getvalue().splitlines()) == 1 + 13

    save_component_policy(ComponentPolicy(component=part("PIN").component, reliability_target=0.95))
    recompute()
    by_own_bound = part("PIN").interval
    with run_jobs():
        planner.post(link("study-adopt", saved.pk), {"family": "weibull"})
    assert "adopted" in noted(part("PIN"))
    assert part("PIN").interval == pytest.approx(by_own_bound, rel=0.002)
    assert "adopted life models" in text(planner.post(link("study-delete", saved.pk)))

    fail(part("PIN").component.positions.first(), -7400)
    with run_jobs():
        planner.post(link("study-rerun", saved.pk))
    assert [each.result["failures"] for each in Study.objects.order_by("pk")] == [7, 8]


def test_the_published_turbocharger_mixture_needs_no_failure_on_record(login, run_jobs):
    locomotive = machine(meter="L", days=365.25)
    factories.reading(locomotive, day(0), 0)
    factories.reading(locomotive, day(365.25), 1_000_000)
    turbo = factories.position(locomotive, "TURBO")
    save_component_policy(ComponentPolicy(component=turbo.component, cost_preventive=19_320, cost_failure=33_310))
    save_plan(Plan(code="T", name="T", kind="replacement", asset=turbo, interval=2_530_000, interval_unit="L"))
    recompute()
    planner, typed = login("planner"), {"component": "TURBO", "source": "Vieira", "family": "mixture", **MIXTURE}
    assert "between 0 and 1" in text(planner.post(link("adoptedmodel-add"), typed | {"share": 6.1}))
    assert "ages in L" in text(planner.post(link("adoptedmodel-add"), typed | {"unit": "km"}))
    with run_jobs():
        planner.post(link("adoptedmodel-add"), typed)

    result = part("TURBO")
    assert (result.failures, result.advice, result.present_interval) == (0, "replace", 2_530_000)
    assert result.yearly_saving == pytest.approx((0.0093048 - 0.0090349) * 1_000_000, abs=0.1)
    page = text(planner.get(result.get_absolute_url()))
    assert all(words in page for words in ("2,900,000 L", "2,530,000 L", "270 EUR", "Cost curve", "Vieira"))
    assert result_of(turbo).interval == Suggestion.objects.get().interval == result.interval
    assert "2,900,000 L" in text(planner.get(Suggestion.objects.get().get_absolute_url()))
    assert models_of([result]) == [LifeModel.of("mixture", **MIXTURE)]

    planner.post(link("adoptedmodel-remove", AdoptedModel.objects.get().pk))
    recompute()
    assert (part("TURBO").advice, models_of([part("TURBO")])) == ("too_few_data", [None])


def test_adopted_modes_compete_and_costs_reach_a_component_with_no_position(org):
    # Two modes of one shape are the Weibull of β 2.5 and η 1,000, whose optimum at costs 1 and 5 is 493.05.
    for mode in ("crack", "wear"):
        adopt(LifeModel.weibull(2.5, 1000 * 2 ** (1 / 2.5)), mode=mode, unit="h")
    recompute()
    assert part().interval == 500
    assert Basis.from_json(part().life_model, 1).curve.optimum().interval == pytest.approx(493.05, abs=0.01)
    save_component_policy(ComponentPolicy(component=factories.component(), cost_preventive=10, cost_failure=10))
    recompute()
    assert (part().reason_code, part().yearly_use) == ("failure_not_dearer", None)


def test_records_that_contradict_an_adopted_model_say_so(org):
    worn_pumps([machine() for _ in range(3)])
    adopt(LifeModel.of("exponential", mean=50_000))
    recompute()
    assert (part().advice, part().reason_code) == ("run_to_failure", "adopted_no_wear_out")
    assert "adopted_contradicted" in noted(part())


def test_each_position_is_set_against_its_own_plan(org):
    pumps = [factories.position(machine()) for _ in range(4)]
    adopt(LifeModel.weibull(2.5, 1000))
    save_settings(AnalysisSettings(cost_preventive=1, cost_failure=5))
    save_plan(Plan(code="P", name="P", kind="replacement", asset=pumps[0], interval=100, interval_unit="h"))
    recompute()
    life = stats.weibull_min(2.5, scale=1000)
    planned = (life.sf(100) + 5 * life.cdf(100)) / life.expect(lambda age: min(age, 100))
    assert part().present_cost_rate == pytest.approx((planned + 3 * 5 / life.mean()) / 4, rel=1e-4)
    assert part().present_interval is None
    assert "plans_differ" in noted(part())


def test_a_table_of_turbocharger_ages_gives_the_fit_of_each_mode(table, api):
    lives = pd.read_csv(Path(__file__).parents[1] / "data" / "turbochargers" / "lives.csv")
    failed = ~lives.ending.isin(["planned", "running"])
    columns = {"Age (L)": lives.to_litres - lives.from_litres, "failed": failed, "mode": lives.ending}
    written = pd.DataFrame({"component": "TURBO", **columns, "asset": lives.locomotive}).to_csv(index=False)
    assert (table(written).created, table(written, "again.csv").created) == (556, 0)
    recompute()
    rows = api("viewer").get(link("api:componentresult-list")).json()["results"]
    assert {row["mode"]: (row["unit"], row["failures"], round(row["shape"], 3)) for row in rows} == {
        None: ("L", 210, 2.553),
        "Fratura da roda quente": ("L", 80, 2.747),
        "Passagem de óleo": ("L", 56, 3.853),
        "Demais modos": ("L", 74, 1.892),
    }
    assert study(component="TURBO", modes=["Passagem de óleo", "Demais modos"]).result["failures"] == 56 + 74


def test_rows_of_lives_are_read_or_rejected_with_their_cause(table):
    run = table(
        "Component;Age;F or S;Entry age;Count;Load;Supplier\n"
        "P;10,5;F;;;1,5;A\nP;20;S;5;3;;B\nP;0;F;;;2;A\nP;-1;F;;;2;A\nP;5;F;6;;2;A\nP;5;F;;0,5;2;A\nP;5;?;;;2;A\n"
    )
    assert [(row.row, row.column) for row in run.rejections.all()] == [
        *[(5, "Age"), (6, "Entry age"), (7, "Count"), (8, "F or S")]
    ]
    assert list(ImportedLife.objects.values_list("age", "failed", "entry_age", "count", "covariates"))[:2] == [
        (10.5, True, 0, 1, {"Load": 1.5, "Supplier": "A"}),
        (20, False, 5, 3, {"Supplier": "B"}),
    ]
    recompute()
    assert (part("P").failures, part("P").suspensions, noted(part("P"))["zero_lives"]) == (1, 3, 1)
    run = table("component,age,failed,make,load\nQ,1,T,Acme,1\nQ,2,F,ACME.,n/k\nR,3,T,Acme,2\n")
    assert {life.covariates["make"] for life in ImportedLife.objects.exclude(component__code="P")} == {"Acme"}
    assert any("“load” is kept as text because of row 3" in note for note in run.notes)
    assert list(ImportedLife.objects.filter(component__code="Q").values_list("failed", flat=True)) == [True, False]


def test_imported_lives_join_the_log_unless_they_repeat_it(table, login):
    pump = factories.position(machine())
    fail(pump, 10, 30, 60, mode="leak")
    table(ages([100, 300], [900]))
    recompute()
    censored = stats.CensoredData([240, 480, 720, 100, 300], right=[960, 900])
    assert part().shape == pytest.approx(stats.weibull_min.fit(censored, floc=0)[0], rel=1e-4)
    assert (part(mode="leak").failures, part(mode="leak").suspensions) == (3, 4)
    stamp([pump.pk])
    assert (recompute().full, part().failures) == (False, 5)
    planner = login("planner")
    assert "Imported lives" in text(planner.get(part().get_absolute_url()))

    planner.post(link("importedlife-void-all", pump.component_id), {"reason": "Superseded"})
    table(ages([240, 480], [500]))
    recompute()
    assert (part().failures, part().suspensions, "imported_repeat_log" in noted(part())) == (3, 1, True)
    table(ages([720, 55, 66]), "older.csv")
    recompute()
    assert (part().failures, part().suspensions, "log_repeats_imported" in noted(part())) == (5, 1, True)
    assert study().result["failures"] == 5
    save_component_policy(ComponentPolicy(component=pump.component, lives_from="both"))
    recompute()
    assert (part().failures, part().suspensions) == (8, 2)


def test_filters_pick_lives_by_site_period_supplier_and_field(table, tmp_path):
    north = factories.asset("NORTH", level="site")
    Asset.objects.filter(pk=north.pk).update(custom={"climate": "wet"})
    worn_pumps([machine(parent=north), machine(), machine()])
    for serial, supplier in enumerate(["Acme", "Other"]):
        Rotable.objects.create(component=factories.component(), serial=serial, supplier=supplier)
    factories.position(machine("SWAPS"))
    moves = tmp_path / "movements.csv"
    steps = [(0, "01-01", "install", ""), (0, "02-01", "remove", "no"), (1, "02-01", "install", "")]
    steps += [(1, "03-01", "remove", "no")]
    lines = [f"{serial},2024-{when},{action},SWAPS,PUMP,{planned}" for serial, when, action, planned in steps]
    moves.write_text("\n".join(["serial,time,action,asset,component,planned", *lines]))
    assert [(run.error, run.rejected) for run in import_files([moves])] == [("", 0)]
    table("component,age,failed,Supplier\nPUMP,33,1,acme\nPUMP,44,1,Other\n")
    filters = [{}, {"within": "NORTH"}, {"supplier": "ACME"}, {"field": "climate", "value": "wet"}]
    filters += [{"fitted_until": "2024-01-01"}, {"fitted_from": "2024-01-02"}]
    assert [sum(failed_among(given)) for given in filters] == [13, 3, 2, 3, 4, 7]


def failed_among(given):

    form = checked_form(Study(kind="life", inputs={"component": "PUMP", **given}))
    return gather(form.cleaned_data)["lives"]["failed"]


def test_two_suppliers_are_compared(table, login):
    draws = {"A": stats.weibull_min(3, scale=100).rvs(20, 1), "B": stats.weibull_min(3, scale=200).rvs(20, 2)}
    rows = [f"PUMP,{age},1,{name}" for name, drawn in draws.items() for age in drawn]
    table("\n".join(["component,age,failed,supplier", *rows]))
    saved = compared(a_supplier="A")
    samples = [*draws.values(), [*draws["A"], *draws["B"]]]
    first, second, both = (-stats.weibull_min.nnlf(stats.weibull_min.fit(each, floc=0), each) for each in samples)
    assert saved.result["test"]["statistic"] == pytest.approx(2 * (first + second - both), rel=1e-5)
    assert "have different lives" in text(login("viewer").get(saved.get_absolute_url()))


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"a_supplier": "Nobody"}, "The values on record: A, B."),
        ({"a_supplier": "A", "b_supplier": "a"}, "lives in common"),
        ({"a_supplier": "A"}, "Population B has no Weibull fit. No part of this type has failed"),
    ],
)
def test_a_study_that_cannot_be_made_says_why(table, api, run_jobs, inputs, cause):
    table("component,age,failed,supplier\nPUMP,1,1,A\nPUMP,2,1,A\nPUMP,3,0,B\n")
    planner, asked = api("planner"), {"kind": "life_comparison", "inputs": {"component": "PUMP", **inputs}}
    with run_jobs():
        made = planner.post(link("api:study-list"), asked, format="json").json()
    found = planner.get(link("api:study-detail", made["id"])).json()
    assert found["state"] == "failed"
    assert cause in found["error"]


def test_the_api_refuses_bad_inputs_and_models(table, api):
    table(ages([20], [10, 30, 40]))
    planner, few = api("planner"), study(method="likelihood")
    model = {"component": "PUMP", "source": "Supplier"}
    for route, sent, cause in [
        ("study-list", {"kind": "life", "inputs": {"component": "NONE"}}, "Nothing has the code"),
        ("study-list", {"kind": "life", "inputs": {"component": "PUMP", "site": "X"}}, "Not an input"),
        ("study-list", {"kind": "life", "inputs": [1]}, "an object"),
        ("adoptedmodel-adopt", {"study": few.pk, "family": "weibull"}, "at least 5"),
        ("adoptedmodel-list", model | {"model": {"family": "weibull", "parameters": {"shape": 2}}}, "scale"),
        ("adoptedmodel-list", model | {"model": "weibull"}, "family"),
        ("importedlife-list", {"component": "PUMP", "age": 5, "failed": True, "entry_age": 6}, "age at entry"),
    ]:
        response = planner.post(link(f"api:{route}"), sent, format="json")
        assert (response.status_code, cause in response.content.decode()) == (400, True), cause


@pytest.mark.parametrize(
    ("failed", "suspended", "words"),
    [
        ([], [10, 20], "No part of this type has failed"),
        ([20], [10, 30, 40], "too uncertain to act on"),
        ([13760], [13467, 12011, 7798, 7928], "failed only at the longest age"),
    ],
)
def test_the_page_of_a_thin_sample_names_what_is_missing(table, login, failed, suspended, words):
    table(ages(failed, suspended))
    assert words in text(login("viewer").get(study(method="likelihood").get_absolute_url()))
    assert ComponentResult.objects.get().advice == "too_few_data"


def replacement_plan(**target):
    return save_plan(Plan(code="OLD", name="Old", kind="replacement", interval=100, interval_unit="h", **target))


def test_an_adopted_model_with_no_wear_out_suggests_stopping_the_plan(org):
    replacement_plan(component=factories.position(machine(days=30)).component)
    adopt(LifeModel.weibull(1, 5000), unit="h")
    recompute()
    assert Suggestion.objects.get().kind == "stop_plan"


def test_a_plan_for_one_position_is_said_to_outlast_the_acceptance(org):
    replacement_plan(asset=factories.position(machine(days=30)))
    adopt(LifeModel.weibull(3, 5000), unit="h")
    recompute()
    assert "(OLD) stay in force" in sentences.consequence(Suggestion.objects.get())


def test_advice_from_ages_with_no_unit_says_why_it_cannot_become_a_plan(table):
    table(ages([900, 950, 1000, 1020, 1060, 1100]))
    recompute()
    with pytest.raises(ValidationError, match="Add its positions first"):
        accept(Suggestion.objects.get())
