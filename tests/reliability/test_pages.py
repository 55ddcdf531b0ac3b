"""The pages and the API on the press-parts history, whose answers are published."""

import csv
import html
import io
import re
from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest
from django.db import connection
from django.http import HttpResponse
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from assets.models.tree import Asset, Stamp
from common.links import link
from reliability.charts import advice as charts
from reliability.charts.outlook import expected_cost_chart
from reliability.history.evidence import lives_of, sample_of
from reliability.models.results import AssetResult, ComponentResult, Recompute
from reliability.models.settings import AnalysisSettings, ComponentPolicy
from reliability.models.suggestions import Suggestion
from reliability.services.recompute import recompute
from reliability.services.settings import save_component_policy, save_settings
from reliability.stats.outlook import Outlook
from tests import factories
from tests.pages import whole_page
from tests.reliability import histories, stored
from workorders.models.failures import Failure
from workorders.models.plans import Plan


@pytest.fixture
def pin(org):
    """The suggestion to replace the pins."""
    histories.load("press-parts")
    save_settings(AnalysisSettings(new_at_start=True, cost_preventive=100, cost_failure=1000))
    recompute()
    return Suggestion.objects.get(component__code="PIN")


def text(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", response.content.decode())).split())


def href(response, label):
    return html.unescape(re.search(rf'href="([^"]+)">{label}<', response.content.decode())[1])


def months(suggestion):
    return round(suggestion.interval / 730.5)


def pins(mode=""):
    return ComponentResult.objects.get(component__code="PIN", mode=mode)


def test_from_the_inbox_to_a_plan(pin, login):
    planner, viewer = login("planner"), login("viewer")
    inbox = text(viewer.get(link("suggestion-list")))
    assert inbox.index(f"at an age of {months(pin)} months") < inbox.index("failure rate of BEARING")
    assert "ROD-END" not in inbox.partition("What to do")[2]
    assert f"{months(pin)} months" in text(viewer.get(link("org-home")))

    seen, offered = text(viewer.get(pin.get_absolute_url())), planner.get(pin.get_absolute_url())
    for shown in [
        "Shape β 2.55",
        "Scale η 13,969 h",
        "Failures 7",
        "Suspensions 6",
        "Weibull plot",
        "Survival",
        "Cost curve",
    ]:
        assert shown in seen
    assert not {"Accept", "Exclude", "Recompute"} & set(seen.split())
    assert {"Accept", "Exclude", "Recompute"} <= set(text(offered).split())
    assert [field.value() for field in offered.context["form"].interval_fields] == [months(pin), "months"]

    for _ in range(2):
        after = planner.post(link("suggestion-accept", pin.pk), {"interval": 5000, "revision": 1}, follow=True)
    assert f"Accepted by {planner.member.user}" in text(after)
    plan = Plan.objects.get()
    assert (plan.component.code, plan.interval, plan.interval_unit) == ("PIN", 5000, "h")
    assert planner.get(href(after, r"\d+")).status_code == 200
    recompute()
    assert not Suggestion.objects.filter(component__code="PIN", state="open").exists()


def test_the_charts_show_the_published_ranks_and_optimum(pin):
    result = pins()
    failures, _fit, suspensions = charts.weibull_plot(result, sample_of(lives_of(result))).traces
    ranks = np.array([1, 2.44, 4.10, 6.08, 8.06, 10.04, 12.02])
    assert failures["customdata"] == pytest.approx((ranks - 0.3) / 13.4, abs=0.001)
    assert len(suspensions["x"]) == 6
    result.interval = result.weibull_interval
    curve = charts.cost_chart(result).traces[0]
    assert curve["x"][np.argmin(curve["y"])] == pytest.approx(4986, rel=0.001)


def test_the_cost_curve_weighs_modes_as_the_advice_does(org):
    start = timezone.now() - timedelta(hours=5000)
    unit, draw = factories.asset(in_service_from=start), np.random.default_rng(1)
    for number in range(1, 6):
        position, hours = factories.position(unit, "PIN", number), 0
        while (hours := hours + min(ages := draw.weibull(4, 2) * [1100, 1000])) < 5000:
            factories.failure(position, start + timedelta(hours=hours), mode=["crack", "wear"][ages.argmin()])
    save_settings(AnalysisSettings(cost_preventive=100, cost_failure=300))
    save_component_policy(ComponentPolicy(component=factories.component("PIN"), mode=" CRACK", cost_failure=5000))
    recompute()
    curve = expected_cost_chart(pins(), Outlook.from_json(pins().outlook), "EUR").traces[0]
    assert 24 * curve["x"][np.argmin(curve["y"])] == pytest.approx(pins().interval, rel=0.08)
    # The true lives have their optimum at 311 h with the crack's cost, and at 563 h without it.
    assert 260 < pins().interval < 400


def test_an_excluded_life_changes_the_evidence_under_an_open_page(pin, login, run_jobs):
    planner, page = login("planner"), pin.get_absolute_url()
    exclude = href(planner.get(page), "Exclude")
    assert "required" in text(planner.post(exclude, {"reason": " "}))
    assert "Newer records are waiting" in text(planner.post(exclude, {"reason": "<b>Crash</b>"}, follow=True))
    with run_jobs():
        job = planner.post(link("recompute", next=page))
    again = planner.get(job.url, follow=True)
    assert again.redirect_chain == [(page, 302)]
    assert "Failures 6" in text(again)
    assert "&lt;b&gt;Crash" in again.content.decode()
    assert "Newer records are waiting" not in text(again)

    stale = planner.post(link("suggestion-accept", pin.pk), {"interval": 4986, "revision": pin.revision})
    assert "evidence has changed" in text(stale)
    assert not Plan.objects.exists()

    lives = b"".join(planner.get(link("componentresult-lives", pins().pk)).streaming_content).decode("utf-8-sig")
    assert [row["Left out because"] for row in csv.DictReader(io.StringIO(lives))].count("<b>Crash</b>") == 1
    planner.post(href(again, "Count again"))
    recompute()
    assert pins().failures == 7


def test_every_result_has_a_page(pin, login):
    viewer = login("viewer")
    for result in ComponentResult.objects.all():
        assert result.get_advice_display() in text(viewer.get(result.get_absolute_url()))
    pages = (whole_page(viewer, Asset.objects.get(code=code).get_absolute_url()) for code in ("PRESS", "13006"))
    fleet, unit = (text(HttpResponse(page)) for page in pages)
    assert "Units, worst first" in fleet
    for shown in ["Cumulative failures", "Observed from", "MTTR unknown No failure has its downtime"]:
        assert shown in unit
    assert f"{months(pin)} months" in unit
    for route in ["fleet", "position-list", "componentresult-list", "suggestion-list"]:
        assert viewer.get(link(route, export="xlsx")).status_code == 200


def test_an_asset_with_no_failure_or_no_result_says_why(org, login):
    viewer, asset = login("viewer"), factories.asset(in_service_from=timezone.now() - timedelta(days=10))
    assert "Not computed yet" in text(viewer.get(asset.get_absolute_url()))
    recompute()
    assert "MTBF unknown No failure has been counted" in text(viewer.get(asset.get_absolute_url()))


def test_units_are_ranked_with_alerts_first_and_unknowns_last(org, login):
    for code, mtbf, alert in [("NEW", None, False), ("GOOD", 900, False), ("BAD", 50, False), ("ALERT", 400, True)]:
        stored.unit(factories.asset(code), mtbf=mtbf, current_mtbf=mtbf, alert=alert)
    viewer = login("viewer")

    def ranked(**query):
        return [row.record.asset.code for row in viewer.get(link("fleet", **query)).context["table"].rows]

    assert ranked() == ["ALERT", "BAD", "GOOD", "NEW"]
    assert ranked(sort="-mtbf") == ["GOOD", "ALERT", "BAD", "NEW"]


def test_marking_a_silent_stretch_removes_the_warning_and_no_failure(org, login):
    planner, now = login("planner"), timezone.now()
    unit = factories.asset(observed_from=now - timedelta(days=400))
    for day in [*range(1, 60, 3), *range(340, 400, 3)]:
        factories.failure(unit, now - timedelta(days=day))
    recompute(full=True)
    url = href(planner.get(link("suggestion-list")), "Mark it as unobserved")
    form = planner.get(url).context["form"]
    typed = {name: form.fields[name].widget.format_value(form[name].value()) for name in ("start", "end")}
    assert planner.post(urlsplit(url).path, dict(parse_qsl(urlsplit(url).query)) | typed).status_code == 302
    recompute()
    result = AssetResult.objects.get()
    assert (Recompute.objects.first().notes, result.failures) == ([], Failure.objects.count())
    assert result.exposure / 24 == pytest.approx(400 - (340 - 58), abs=0.1)


def test_adding_the_missing_positions_lengthens_a_pessimistic_life(org, login):
    planner, start = login("planner"), timezone.now() - timedelta(days=80)
    fleet = factories.asset(level="fleet")
    units = [factories.asset(parent=fleet, in_service_from=start) for _ in range(5)]
    factories.asset("ELSEWHERE")
    for unit, day in zip(units, [30, 50, 70], strict=False):
        factories.failure(factories.position(unit, "PIN"), start + timedelta(days=day))
    recompute()
    before, url = pins(), href(planner.get(link("fleet")), "Add the missing positions")
    offered = planner.get(url).context["form"].initial
    assert set(offered["units"]) == {units[3].pk, units[4].pk}
    assert planner.post(url, offered).url == link("fleet")
    recompute()
    assert (pins().suspensions, pins().scale > before.scale) == (before.suspensions + 2, True)
    assert "pessimistic" not in text(planner.get(link("fleet")))


def test_each_write_of_costs_stamps_what_it_affects(org, login):
    planner, unit = login("planner"), factories.asset("U")
    position = factories.position(unit)

    def stamped(route, *args, **data):
        Stamp.objects.all().delete()
        response = planner.post(link(route, *args), data)
        return list(Stamp.objects.values_list("asset", flat=True)) if response.status_code == 302 else text(response)

    assert stamped("componentpolicy-add", component="PUMP", cost_failure=900) == [position.pk]
    assert "has its costs already" in stamped("componentpolicy-add", component="PUMP", cost_failure=1)
    assert "has the mode “laek”" in stamped("componentpolicy-add", component="PUMP", mode="laek")
    assert stamped("componentpolicy-remove", ComponentPolicy.objects.get().pk) == [position.pk]
    assert "needs both costs" in stamped("unitpolicy-add", asset="U", cost_overhaul=20)
    assert stamped("unitpolicy-add", asset="U", cost_overhaul=20, cost_failure=1) == [unit.pk]
    for alpha in (0.1, 0.02):
        assert stamped("analysis-settings", alpha=alpha, confidence=0.9, incident_delay=5) == [None]
    assert AnalysisSettings.objects.get().alpha == 0.02


def test_a_link_from_elsewhere_is_not_followed_after_a_recompute(org, login, run_jobs):
    planner = login("planner")
    with run_jobs():
        job = planner.post(link("recompute", next="/o/other/"))
    assert planner.get(job.url).url == link("suggestion-list")


def test_result_rows_begin_with_the_public_fields(pin, api):
    client = api("viewer")
    (row,) = client.get(link("api:componentresult-list", code="PIN")).json()["results"]
    assert list(row)[:11] == [
        "code",
        "mode",
        "unit",
        "failures",
        "suspensions",
        "laplace_z",
        "shape",
        "scale",
        "advice",
        "interval",
        "reason",
    ]
    assert (row["mode"], row["advice"], round(row["weibull_interval"]), row["reason"][-1]) == (
        None,
        "replace",
        4986,
        ".",
    )
    (row,) = client.get(link("api:assetresult-list", code="13006")).json()["results"]
    names = "code level unit exposure failures mtbf mtbf_lower current_mtbf laplace_z trend mttr mwt availability"
    assert list(row)[:16] == [*names.split(), "advice", "interval", "reason"]
    assert (row["level"], row["mttr"]) == ("unit", None)


def test_deciding_through_the_api(org, api):
    client, first, second = api("planner"), stored.suggestion(), stored.suggestion("BELT")

    def post(action, suggestion, **data):
        return client.post(link(f"api:suggestion-{action}", suggestion.pk), data).json()

    assert post("snooze", first, until=timezone.localdate() + timedelta(days=3))["state"] == "snoozed"
    assert [row["id"] for row in client.get(link("api:suggestion-list", state="open")).json()["results"]] == [second.pk]
    assert "evidence has changed" in post("accept", first, revision=7)["non_field_errors"][0]
    assert list(post("accept", first, interval=-1)) == ["interval"]
    accepted = post("accept", first)
    assert (accepted["state"], accepted["plan"]) == ("accepted", Plan.objects.get(interval=493.05).code)
    assert list(post("reject", second)) == ["reason"]
    assert post("reject", second, reason="No spares")["decided_by"] == client.member.user.username


def test_settings_and_recompute_through_the_api(pin, api, run_jobs):
    client = api("planner")
    assert list(client.patch(link("api:analysis-settings"), {"alpha": 2}).json()) == ["alpha"]
    assert client.patch(link("api:analysis-settings"), {"cost_failure": 100}).json()["cost_preventive"] == "100.00"
    with run_jobs():
        asked = [client.post(link("api:analysis-recompute")) for _ in range(2)]
    assert [(each.status_code, each.json()["id"]) for each in asked] == [(202, asked[0].json()["id"])] * 2
    assert client.get(link("api:suggestion-detail", pin.pk)).json()["state"] == "withdrawn"


@pytest.mark.parametrize(
    "route",
    [
        *("suggestion-list", "fleet", "position-list", "componentresult-list"),
        *("api:suggestion-list", "api:assetresult-list", "api:componentresult-list"),
    ],
)
def test_lists_make_no_query_for_each_row(org, login, route):
    viewer, counts = login("viewer"), []
    for batch in ("A", "BCD"):
        for code in batch:
            stored.part(code)
            stored.unit(unit := factories.asset())
            stored.unit(factories.position(unit, code), alert=False)
        with CaptureQueriesContext(connection) as queries:
            assert viewer.get(link(route)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_worsening_unit_goes_from_investigation_to_an_overhaul_plan(org, login):
    planner, start = login("planner"), timezone.now() - timedelta(hours=2000)
    press = factories.asset("PRESS", in_service_from=start)
    for share in np.linspace(0.05, 0.98, 15) ** (1 / 3):
        factories.failure(press, start + timedelta(hours=2000 * share))
    recompute()
    (look,) = stored.inbox()
    assert "failing more and more often" in text(planner.get(look.get_absolute_url()))
    tomorrow = timezone.localdate() + timedelta(days=1)
    assert "Open (0) Snoozed (1)" in text(
        planner.post(link("suggestion-snooze", look.pk), {"until": tomorrow}, follow=True)
    )
    planner.post(link("suggestion-reject", look.pk), {"reason": "Known", "revision": 1})
    assert "Rejected by" in text(planner.get(look.get_absolute_url()))
    assert "PRESS is failing" in text(planner.get(link("suggestion-list", state="rejected")))

    planner.post(link("unitpolicy-add"), {"asset": "PRESS", "cost_overhaul": 2000, "cost_failure": 1000})
    recompute()
    (overhaul,) = stored.inbox()
    assert "The overhaul saves about" in text(planner.get(overhaul.get_absolute_url()))
    after = planner.post(link("suggestion-accept", overhaul.pk), {"interval": 900, "revision": 1}, follow=True)
    assert "Its open work orders 1" in text(after)
    assert Plan.objects.get(kind="overhaul", asset=press).interval == 900
