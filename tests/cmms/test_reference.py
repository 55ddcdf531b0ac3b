import gzip
import json
import re
import shlex
from html import unescape

from cmms.reference.fields import prose
from cmms.reference.resources import resources
from tests import factories
from tests.access.test_routes import INSIDE, lowest_role, methods_of
from tests.installation import ROOT
from workorders.models.failures import Failure

DOCS = "/api/v1/docs/"


def test_every_route_is_reached_from_the_first_page_and_no_link_is_dead(db, client):
    shown = set()
    for query in re.findall(r'href="(\?resource=[^"]+)"', client.get(DOCS).text):
        page = client.get(DOCS + query).text
        shown |= set(re.findall(r'"method">(\w+)</span> ([^<]+)', page))
        assert set(re.findall(r'href="#(shape-\w+)"', page)) == set(re.findall(r'id="(shape-\w+)"', page)), query
        assert len(gzip.compress(page.encode())) < 20_000
        assert not re.search("write_rule|is the service", page), "a base class's docstring"
    kept = json.loads((ROOT / "docs/openapi.json").read_text())["paths"]
    assert shown >= {(method.upper(), path.split("{org}/")[1]) for path in kept for method in kept[path]}
    assert len(shown) == sum(len(methods_of(view)) for name, (view, _) in INSIDE.items() if name.startswith("api:"))


def test_the_roles_are_those_that_the_routes_admit():
    roles = {(each.method, each.path): each.role for each in resources()["failures"].operations}
    assert roles["GET", "failures/"] == lowest_role("api:failure-list", "GET") == "viewer"
    assert roles["POST", "failures/"] == lowest_role("api:failure-list", "POST") == "technician"
    assert roles["POST", "failures/{id}/void/"] == lowest_role("api:failure-void", "POST") == "planner"


def test_an_example_works_as_it_is_printed(api, client, settings):
    factories.asset("ASSET")
    examples = re.findall(r"<pre>(.*?)</pre>", client.get(DOCS, {"resource": "failures"}).text, re.S)
    example = next(each for each in map(unescape, examples) if "POST" in each and '/failures/"' in each)
    words = shlex.split(example.replace("\\\n", "").replace("$ORG", "acme"))
    address = words[3].removeprefix(settings.BASE_URL)
    assert api("technician").generic(words[2], address, words[-1], "application/json").status_code == 201
    assert Failure.objects.get().time == factories.at("2026-01-31 09:00")


def test_an_unknown_resource_is_named_and_text_stays_text(db, client):
    response = client.get(DOCS, {"resource": "<b>"})
    assert (response.status_code, "No resource is called “&lt;b&gt;”" in response.text) == (404, True)
    assert prose("<i> and `<u>`") == "&lt;i&gt; and <code>&lt;u&gt;</code>"
