import pytest

from assets.models.rotables import Rotable
from assets.models.tree import Asset
from common import paging, searching
from common.links import link
from common.searching import matching
from tenants.scoping import scope
from tests import factories
from workorders.models.failures import Failure
from workorders.models.orders import WorkOrder
from workorders.services.orders import save_order


@pytest.fixture
def records(org):
    with scope(factories.organisation("other")):
        factories.asset("THEIRS", name="Válvula deles")
    asset = factories.asset("Pr-Ç1", name="Prensa hidráulica")
    return {
        "asset": asset,
        "rotable": Rotable.objects.create(serial="SN-77", component=factories.component(), supplier="Großmüller"),
        "order": save_order(WorkOrder(asset=asset, title="Trocar a VÁLVULA", reference="4000123")),
        "failure": factories.failure(asset, "2024-01-01", description="Fuga na válvula, 50%", reference="N-9"),
    }


def test_words_are_found_with_or_without_accents(records, login):
    client = login("viewer")
    for text, expected in {
        "valvula": {"order", "failure"},
        "VÁLVULA fuga": {"failure"},
        "va\u0301lvula trocar": {"order"},
        "hidraulica": {"asset", "order", "failure"},
        "grossmuller": {"rotable"},
        "%": {"failure"},
        "_": set(),
        "deles\x00": set(),
    }.items():
        page = client.get(link("search", q=text))
        found = {row.record for each in page.context["found"] for row in each["table"].rows}
        assert found == {records[name] for name in expected}, text
    assert "Trocar" in client.get(link("workorder-list", q="valvula")).text
    assert "Trocar" not in client.get(link("workorder-list", q="valvola")).text


def test_a_word_is_found_however_the_text_spells_it(org):
    spellings = {
        "inspecao": ["Inspeção", "INSPEÇÃO", "inspec\u0327a\u0303o", "re-inspeção – 5 €"],
        "filtro": ["ﬁltro", "ｆｉｌｔｒｏ"],
        "gros": ["Groß"],
        "насос": ["насос"],
        "[a-z].*\\": ["x[a-z].*\\y"],
    }
    unit = factories.asset("U")
    for texts in spellings.values():
        for text in texts:
            factories.failure(unit, "2024-01-01", description=text)
    for word, texts in spellings.items():
        assert {each.description for each in matching(Failure.objects.all(), ["description"], word)} == set(texts)


def test_an_exact_code_or_number_opens_its_record(records, login):
    client = login("viewer")
    names = {
        "Pr-Ç1": "asset",
        "pr-c1": "asset",
        "sn-77": "rotable",
        "#1": "order",
        "4000123": "order",
        "N-9": "failure",
    }
    for text, name in names.items():
        assert client.get(link("search", q=text)).url == records[name].get_absolute_url()
    assert client.get(link("search", q="N-9", all=1)).status_code == 200
    twin = factories.asset("4000123")
    page = client.get(link("search", q="4000123")).text
    assert twin.get_absolute_url() in page
    assert records["order"].get_absolute_url() in page


def test_the_box_says_when_it_left_older_failures_unread(records, login, monkeypatch):
    monkeypatch.setattr(searching, "NEWEST", 1)
    for day in ("2024-02-01", "2024-03-01"):
        factories.failure(records["asset"], day)
    client = login("viewer")
    (older,) = client.get(link("search", q="fuga")).context["unread"]
    assert records["failure"].get_absolute_url() in client.get(older["url"]).text


@pytest.mark.browser
def test_the_failure_list_shows_the_newest_matches_and_then_the_rest(records, browse, monkeypatch):
    monkeypatch.setattr(searching, "NEWEST", 1)
    for day, words in (("2024-02-01", "Ruído"), ("2024-03-01", "Fuga de óleo")):
        factories.failure(records["asset"], day, description=words)
    page, held = browse("viewer"), []
    page.route("**/*all=1*", lambda route: held.append(route))
    with page.expect_request("**/*all=1*"):
        page.goto(link("failure-list", q="fuga"))
    waiting = page.get_by_text("Older records are still being searched.")
    assert (waiting.count(), page.locator("tbody tr").count()) == (1, 1)
    held[0].continue_()
    waiting.wait_for(state="detached")
    assert page.locator("tbody tr").count() == 2


def test_a_long_list_is_counted_only_so_far(org, login, monkeypatch):
    monkeypatch.setattr(paging, "COUNTED_AHEAD", 60)
    Asset.objects.bulk_create(Asset(code=f"A{number:03}", name="Pump") for number in range(105))
    client = login("viewer")
    first, last = "1 to 50 of more than 60", "101 to 105 of 105"
    for page, expected in {1: first, 2: "51 to 100 of 105", 3: last, 10**30: last, "x": first, -1: first}.items():
        assert expected in client.get(link("asset-list", page=page)).text
    page = client.get(link("asset-list", sort="-code", page=3)).context["table"].page
    assert [row.record.code for row in page] == ["A004", "A003", "A002", "A001", "A000"]
    assert "1 to 50 of" in client.get(link("asset-list", per_page=-5)).text
