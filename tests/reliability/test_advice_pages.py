"""Pricing an interval, the question on planned changes, the check on the last year, and advice after an upgrade."""

import numpy as np
import pandas as pd
import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from assets.models.catalogue import AssetModel
from common.links import link
from reliability.analysis.reconciling import reconcile
from reliability.models.results import Recompute
from reliability.models.settings import AnalysisSettings
from reliability.models.suggestions import Suggestion
from reliability.services.decisions import accept
from reliability.services.recompute import recompute
from reliability.tasks.recompute import _stamped_organisations
from tests.browser import PHONE
from tests.reliability.fleets import costs, every, plan, pumps, run, weibull
from tests.reliability.histories import part
from tests.reliability.stored import inbox
from tests.reliability.test_pages import text
from workorders.models.plans import Plan
from workorders.services.plans import save_plan


@pytest.fixture(autouse=True)
def _costs(org):
    costs()


@pytest.fixture
def advice():
    """To change at about 101 days a pump whose life is Weibull with shape 3 and scale 200 days."""
    model = AssetModel.objects.create(code="M", name="M")
    run(pumps(model=model), weibull())
    save_plan(Plan(code="V", name="Visit", model=model, period_count=3, period="weeks"))
    recompute(full=True)
    return inbox()[0]


def test_a_suggestion_shows_its_range_chance_and_survival(advice, login):
    page = text(login("planner").get(advice.get_absolute_url()))
    assert f"({advice.saving_low:,.0f} to {advice.saving_high:,.0f} EUR)" in page
    for shown in ("Chance of saving over 99%", "Survival", "Observed", "one in 5 of the visits made every 3 weeks"):
        assert shown in page


def test_a_losing_interval_needs_confirming(advice, login):
    planner, url = login("planner"), link("suggestion-accept", advice.pk)
    typed = {"interval": 2, "period": "weeks", "revision": advice.revision}
    # Changing every 14 days costs 100 / 14 a day, against 500 / 178.6.
    assert 130 < int(text(planner.get(url, typed)).split("every 2 weeks costs ")[1].split("% more")[0]) < 180
    assert "Tick this to confirm" in text(planner.post(url, typed))
    assert not Plan.objects.filter(kind="replacement").exists()
    planner.post(url, typed | {"confirmed": "on"})
    assert Plan.objects.get(kind="replacement").interval == 336


@pytest.mark.parametrize("typed", [{"interval": "0"}, {"interval": "1e300"}, {"interval": "x"}, {"period": "eons"}])
def test_an_impossible_interval_gets_no_price_and_no_plan(advice, login, typed):
    planner, url = login("planner"), link("suggestion-accept", advice.pk)
    typed = {"interval": 3, "period": "months", "revision": advice.revision} | typed
    assert "Changing it every" not in text(planner.get(url, typed))
    assert planner.post(url, typed).context["form"].errors


@pytest.mark.browser
def test_the_price_follows_what_is_typed(advice, browse):
    page = browse("planner", PHONE)
    page.goto(advice.get_absolute_url())
    page.fill("[name=interval]", "2")
    page.select_option("[name=period]", "weeks")
    page.get_by_text("every 2 weeks costs").wait_for()
    page.get_by_label("Use this interval all the same").check()
    page.get_by_role("button", name="Accept").click()
    page.get_by_text("Accepted by").wait_for()
    assert Plan.objects.get(kind="replacement").interval == 336


def test_with_no_cost_known_the_saving_is_a_share_alone(advice, login):
    AnalysisSettings.objects.all().delete()
    recompute(full=True)
    (advice,) = inbox()
    assert (advice.yearly_saving, advice.saving_low, advice.chance_of_saving > 0.99) == (None, None, True)
    assert "less than letting it fail. Chance that" in text(login("planner").get(advice.get_absolute_url()))


def test_the_check_on_the_last_year_is_shown_and_a_miss_is_on_the_suggestion(advice, login):
    viewer = login("viewer")
    assert "inside their bounds: 1 of 1 (100%)" in text(viewer.get(link("suggestion-list")))
    assert "failed the check" not in text(viewer.get(advice.get_absolute_url()))
    type(part()).objects.update(actual_failures=99)
    assert "failed the check on its own history" in text(viewer.get(advice.get_absolute_url()))
    assert "99 Outside" in text(viewer.get(link("backtest-list")))


def unrecorded():
    run(pumps(30), weibull(), every(101), lambda now: False)
    return plan(101)


def test_the_planner_is_asked_whether_the_changes_were_made(login, run_jobs):
    unrecorded()
    recompute(full=True)
    planner = login("planner")
    assert (inbox(), part().reason_code) == ([], "outlast_plan")
    assert "1 type of part seems to outlast" in text(planner.get(link("suggestion-list")))
    assert "Were the planned changes made?" in text(planner.get(part().get_absolute_url()))
    assert "Were the planned changes made?" not in text(login("viewer").get(part().get_absolute_url()))
    with run_jobs():
        planner.post(link("changes-answer"), {"were_made": "yes", "components": [part().component_id]})
    assert (inbox(), part().reason_code) == ([], "changes_unrecorded")
    assert "seems to outlast" not in text(planner.get(link("suggestion-list")))


def test_changes_that_were_not_made_leave_the_lives_as_logged(api):
    run(pumps(), weibull())
    plan(30)
    recompute(full=True)
    assert part().reason_code == "outlast_plan"
    for were_made in (True, False):
        answer = {"component": "PUMP", "were_made": were_made}
        assert api("planner").post(link("api:changesanswer-list"), answer, format="json").status_code == 201
    recompute()
    assert [(each.kind, 80 < each.interval / 24 < 130) for each in inbox()] == [("change_interval", True)]


def test_a_trend_that_is_one_among_many_is_not_investigated():
    def advice(others):
        row = {
            "component": 1,
            "unit": "h",
            "mode": "",
            "advice": "replace",
            "reason_code": "cost_optimum",
            "interval": 5.0,
        }
        row |= {
            "laplace_z": 3.0,
            "trend_p": 0.004,
            "may_investigate": True,
            "inspectable": False,
            "notes": [],
            "groups": [],
        }
        return reconcile(pd.DataFrame([row]), np.ones(others), 0.05)["advice"][0]

    assert (advice(3), advice(100)) == ("investigate", "replace")


def earlier(kind, state, made, **fields):
    """A suggestion of release 0.1.0, whose method was version 3."""
    fields |= {"decided_at": timezone.now(), "plan": made} if state == "accepted" else {}
    shared = {"component": made.component, "unit": "h", "present_interval": made.interval, "evidence": {"failures": 20}}
    return Suggestion.objects.create(
        kind=kind, state=state, method_version=3, computed_at=timezone.now(), **shared, **fields
    )


def test_an_upgrade_recomputes_and_withdraws_what_the_method_does_not_support(org):
    stop = earlier("stop_plan", "open", made := unrecorded())
    Suggestion.objects.update(plans=[{"id": made.pk, "interval": made.interval, "period_count": None, "period": ""}])
    with pytest.raises(ValidationError, match="earlier method"):
        accept(stop)
    recompute()
    Suggestion.objects.update(state="open")
    Recompute.objects.update(method_version=3)
    assert set(_stamped_organisations()) == {org.pk}
    assert (recompute().full, Suggestion.objects.get().state, recompute()) == (True, "withdrawn", None)


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize(("kind", "days"), [("stop_plan", None), ("change_interval", 400)])
def test_a_good_plan_that_earlier_advice_stopped_or_lengthened_is_flagged(login, recorded, kind, days):
    run(pumps(30), weibull(), every(101), lambda now: recorded)
    decided = earlier(kind, "accepted", made := plan(101), accepted_interval=days and days * 24)
    Plan.objects.update(**({"interval": days * 24} if days else {"is_active": False}))
    before = list(Plan.objects.values())
    recompute(full=True)
    decided.refresh_from_db()
    assert (decided.state, bool(decided.overturned), list(Plan.objects.values())) == ("accepted", True, before)
    assert "overturn advice that was accepted" in text(login("planner").get(link("suggestion-list")))
    save_plan(made)
    recompute()
    decided.refresh_from_db()
    assert decided.overturned == ""


def test_a_plan_that_earlier_advice_rightly_lengthened_is_not_flagged():
    run(pumps(30), weibull(), every(50))
    decided = earlier("change_interval", "accepted", plan(50), accepted_interval=62 * 24)
    Plan.objects.update(interval=62 * 24)
    recompute(full=True)
    decided.refresh_from_db()
    assert decided.overturned == ""
