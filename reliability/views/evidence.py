"""What the pages of results and of suggestions both show."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db.models import Max, Min
from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme
from django_tables2 import RequestConfig

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.charts import Chart
from common.links import link, may_open
from reliability import backtests, figures, remedies
from reliability.charts import advice as charts
from reliability.charts.outlook import expected_cost_chart, survival_chart
from reliability.history.evidence import Life, failure_exposures, lives_of, sample_of
from reliability.history.imported import fitted_sample
from reliability.history.places import Scope
from reliability.models.results import Advice, AssetResult, ComponentResult, Recompute
from reliability.models.settings import ComponentPolicy, LifeExclusion
from reliability.services.freshness import records_waiting
from reliability.services.plan_questions import questioned
from reliability.services.proposals import group_results
from reliability.stats.outlook import Outlook
from reliability.tables.advice import GroupTable, ModeTable
from reliability.tables.lives import LifeTable
from tenants.middleware import access_of
from tenants.scoping import current_organisation

LIVES_A_PAGE = 25


def freshness(
    request: HttpRequest, computed_at: datetime | None, subject: Asset | ComponentType | None
) -> dict[str, Any]:
    ask = link("recompute", next=request.get_full_path())
    return {
        "computed_at": computed_at,
        "waiting": records_waiting(subject),
        "recompute_url": ask if may_open(request, ask, "POST") else "",
    }


def overview(request: HttpRequest) -> dict[str, Any]:
    """How fresh the organisation's results are, and what is wrong with its records as a whole."""
    run = Recompute.objects.exclude(finished_at=None).first()
    return {
        "freshness": freshness(request, run.finished_at if run else None, None),
        "warnings": remedies.of_organisation(request, run),
    }


def advice_overview(request: HttpRequest) -> dict[str, Any]:
    """With the questions that hold advice back, and how the models did on the last year."""
    return overview(request) | {"questions": questioned().count(), "backtest": backtests.summary(backtests.checked())}


def way_back(request: HttpRequest) -> str:
    """The page that the link came from, if it is one of this organisation's."""
    url = request.GET.get("next", "")
    is_ours = url.startswith(link("org-home")) and url_has_allowed_host_and_scheme(url, None)
    return url if is_ours and len(url) <= 500 and url.isprintable() else ""


def asset_evidence(request: HttpRequest, result: AssetResult) -> dict[str, Any]:
    return {
        "result": result,
        "figures": figures.asset_figures(result),
        "notes": remedies.of_result(request, result),
    }


def asset_charts(result: AssetResult) -> list[Chart]:
    """A result that is not saved is a suggestion's frozen copy, whose failures may have changed since."""
    exposures = failure_exposures(result) if result.pk and result.failures else []
    return list(filter(None, [charts.cumulative_failures(result, exposures)]))


def component_evidence(request: HttpRequest, result: ComponentResult, scope: Scope | None = None) -> dict[str, Any]:
    """A result that is not saved is a suggestion's frozen copy, whose lives may have changed since.

    With a `scope`, the advice shown is that for one of its sites, fleets or models.
    """
    currency, groups = current_organisation().currency, dict(group_results(result))
    advised = groups.get(scope, result) if scope else result
    lives = lives_of(result) if result.pk else []
    sample = fitted_sample(result, sample_of(lives)) if result.pk else sample_of(lives)
    siblings = ComponentResult.objects.filter(component=result.component_id, unit=result.unit).select_related(
        "component"
    )
    modes = list(siblings.exclude(mode="").order_by("-failures", "mode")) if result.pk and not result.mode else []
    policy = ComponentPolicy.objects.filter(component=result.component_id, mode=result.mode).first()
    costs_url = remedies.costs_url(result, request.path)
    positions = AssetResult.objects.filter(asset__component=result.component_id, unit=result.unit)
    table = life_table(request, result, lives)
    RequestConfig(request, paginate={"per_page": LIVES_A_PAGE}).configure(table)
    return {
        "result": result,
        "figures": figures.life_figures(result),
        "interval_figures": figures.interval_figures(advised, currency),
        "backtest_warning": backtests.warning(result),
        "group_table": GroupTable(_group_rows(result, list(groups.values()))) if result.groups else None,
        "window": positions.aggregate(window_start=Min("window_start"), window_end=Max("window_end")),
        "target": policy.reliability_target if policy and result.pk else None,
        "costs_url": costs_url if may_open(request, costs_url) else "",
        "notes": remedies.of_result(request, result),
        "charts": list(filter(None, [*_advice_charts(advised, currency), charts.weibull_plot(result, sample)])),
        "mode_table": ModeTable(modes) if modes else None,
        "life_table": table if result.pk and result.positions else None,
    }


def _advice_charts(result: ComponentResult, currency: str) -> list[Chart | None]:
    """A mode, and a decision that was frozen by an earlier method, have only the plain fit's cost curve."""
    if (outlook := Outlook.from_json(result.outlook)) is None:
        return [charts.cost_chart(result, currency)]
    in_doubt = result.advice in (Advice.INVESTIGATE, Advice.TOO_FEW_DATA)
    return [survival_chart(result, outlook), None if in_doubt else expected_cost_chart(result, outlook, currency)]


def _group_rows(whole: ComponentResult, results: list[ComponentResult]) -> list[dict[str, Any]]:
    return [
        {**group, "result": own, "unit": whole.unit, "by_calendar": whole.by_calendar}
        for group, own in zip(whole.groups, results, strict=True)
    ]


def life_table(request: HttpRequest, result: ComponentResult, lives: Sequence[Life]) -> LifeTable:
    positions = Asset.objects.filter(component=result.component_id).order_by().only("code", "name").in_bulk()
    excluded = set(LifeExclusion.objects.values_list("failure", flat=True))
    shared = {"unit": result.unit, "back": request.path}
    rows = [
        {**vars(life), **shared, "position": positions.get(life.position_id), "excluded": life.failure_id in excluded}
        for life in sorted(lives, key=lambda life: (not life.failed, life.age is None, life.age))
    ]
    hidden = [] if access_of(request).may("reliability.change") else ["exclude_link"]
    hidden += [name for name in ("entry_age", "left_out") if not any(row[name] for row in rows)]
    hidden += ["last_ok_age"] if all(life.last_ok_age is None for life in lives) else []
    return LifeTable(rows, exclude=hidden)
