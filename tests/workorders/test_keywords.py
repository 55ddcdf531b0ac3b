import pytest

from assets.models.catalogue import AssetModel, BreakdownItem
from assets.models.tree import Asset
from tenants import audit
from tests import factories
from workorders.models.failures import Failure, FailureCode
from workorders.models.keywords import KeywordRule, KeywordRun
from workorders.services.failures import save_failure
from workorders.services.keywords import ask_for_run, save_rule

pytestmark = pytest.mark.usefixtures("org")


@pytest.fixture
def run(run_jobs):
    def ask(**fields):
        with run_jobs():
            asked = ask_for_run(KeywordRun(**fields))
        return KeywordRun.objects.get(pk=asked.pk)

    return ask


def rule(text, component=None, **fields):
    return save_rule(KeywordRule(text=text, component=component and factories.component(component), **fields))


def failures(asset, *texts, **fields):
    return [factories.failure(asset, "2024-01-01", description=text, **fields) for text in texts]


def coded():
    return list(Failure.objects.order_by("pk").values_list("component__code", "mode"))


def test_a_preview_changes_nothing_and_says_what_applying_does(run):
    press, model = factories.asset("PRESS"), AssetModel.objects.create(code="VAN", name="Van")
    BreakdownItem.objects.create(model=model, component=factories.component("PUMP"))
    first, *_others = failures(press, "Troca de ROLAMENTOS", "fuga de oleo no rolamento", "petróleo", "")
    failures(factories.asset("VAN", model=model), "rolamento")
    rule("rolamento", "BEARING"), rule("Óleo", mode="Leak"), rule("fuga", mode="Other", rank=200)
    assets = Asset.objects.count()

    preview = run(is_preview=True)
    assert (coded(), Asset.objects.count()) == ([(None, "")] * 5, assets)
    applied = run(is_preview=False)
    for each in (preview, applied):
        assert (each.coded, each.refused, [row["failures"] for row in each.by_rule]) == (2, 1, [2, 1, 0])
        assert each.examples[-1]["refusal"] == "VAN has no BEARING."
    assert coded() == [("BEARING", ""), ("BEARING", "Leak"), (None, ""), (None, ""), (None, "")]
    first.refresh_from_db()
    assert (first.asset.parent, first.asset.component.code) == (press, "BEARING")
    assert "rolamento" in audit.changes_of(first).first().note
    assert run(is_preview=False).coded == 0


def test_what_a_person_coded_or_emptied_stays(run):
    press, code = factories.asset(), FailureCode.objects.first()
    failures(factories.position(press, "PUMP"), "rolamento")
    failures(press, "fuga", mode="Crack")
    [emptied] = failures(press, "fuga", mode="Leak")
    emptied.mode = ""
    save_failure(emptied)
    [agreeing] = failures(press, "fuga", mode="leak")
    rule("rolamento", "BEARING", mode="Seized"), rule("fuga", mode="LEAK", failure_code=code)
    assert run(is_preview=False).coded == 1
    assert coded() == [("PUMP", ""), (None, "Crack"), (None, ""), (None, "leak")]
    assert Failure.objects.get(failure_code=code) == agreeing


def test_the_page_applies_only_the_rules_that_were_previewed(login, run_jobs):
    client = login("planner")
    failures(factories.asset(), "fuga")
    client.post("/o/acme/keyword-rules/add/", {"text": "fuga", "mode": "Leak", "rank": 1})
    with run_jobs():
        client.post("/o/acme/keyword-runs/add/")
    url = KeywordRun.objects.get().get_absolute_url()
    assert f"{url}apply/" in client.get(url).text
    added = rule("fu", mode="Other", rank=0)
    assert "The rules have changed" in client.post(f"{url}apply/").text
    added.delete()
    with run_jobs():
        client.post(f"{url}apply/")
    assert coded() == [(None, "Leak")]
