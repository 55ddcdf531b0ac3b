"""The rail demo, loaded once, against the published study."""

import csv
from datetime import date
from pathlib import Path

import pytest
from django.utils import timezone

from assets.models.periods import OutOfService
from assets.models.tree import Asset
from cmms.demo.extras import fleet
from cmms.demo.shifting import shifted_copy
from imports.services.importing import import_files
from reliability.fleet.diagrams import solve
from reliability.fleet.pareto import Question, rank
from reliability.fleet.ram import ram_report
from reliability.fleet.scenarios import outcome, selection_of
from reliability.models.diagrams import BlockDiagram
from reliability.models.scenarios import Scenario
from tests.reliability.histories import DATA

PUBLISHED = Path(__file__).parents[2] / "data" / "published"


def published(name):
    with (PUBLISHED / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_demo_gives_the_published_pareto_scenario_trends_and_diagram(org, api, tmp_path):
    shift = timezone.localdate() - date(2012, 5, 1)
    import_files([shifted_copy(path, tmp_path, shift) for path in (DATA / "rail-fleet").glob("*.csv")])
    fleet.populate("rail-fleet")

    for level, by in (("group", "breakdown"), ("system", "level2"), ("subsystem", "level3"), ("lru", "component")):
        counts = {bar.code: bar.failures for bar in rank(Question(by=by)).bars}
        expected = {row["code"]: int(row["failures"]) for row in published("rail-pareto.csv") if row["level"] == level}
        assert {code: counts[code] for code in expected} == expected
        assert sum(counts.values()) == 1096
    client, query, way = api("viewer"), {"asset": "S2300"}, []
    for _level in range(4):
        top = client.get("/api/v1/orgs/acme/reliability/pareto/", query).data["bars"][0]
        query = top["query"]
        way.append((top["code"], top["failures"]))
    assert way == [("CT", 254), ("CTR", 236), ("CTR03", 156), ("CTR0302", 133)]
    assert client.get("/api/v1/orgs/acme/reliability/pareto/failures/", query).data["count"] == 133

    scenario = Scenario.objects.get(name="Published improvements")
    result = outcome(scenario)
    assert (result.failures_before, round(result.failures_after, 1), round(result.mtbf_before)) == (1096, 820.6, 8648)
    assert (round(result.mtbf_after, -1), round(result.mtbf_gain, 3)) == (11_550, 0.336)

    report = ram_report(selection_of(scenario))
    assert OutOfService.objects.filter(end__lt=timezone.now()).count() == len(report.timeline) > 5
    assert report.total.laplace_z == pytest.approx(-2.092, abs=1e-3)
    assert len(report.units) == Asset.objects.filter(level="unit").count() == 42
    assert round(solve(BlockDiagram.objects.get()).reliability, 3) == 0.904
