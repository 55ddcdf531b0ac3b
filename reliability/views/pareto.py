from collections.abc import Iterator
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_tables2 import RequestConfig

from assets.models.tree import Asset
from common import export
from common.extensions import Button, MenuItem
from common.links import link
from common.ragged import Ints
from reliability.charts.pareto import pareto_chart
from reliability.fleet.failures import describe_sources
from reliability.fleet.pareto import Blank, Measure, Question, failure_ids, rank
from reliability.forms.fleet import ParetoForm
from reliability.tables.pareto import BarTable
from tenants.scoping import current_organisation
from workorders.models.failures import Failure
from workorders.tables.failures import FailureTable

PAGE, BATCH = 50, 5000


class Pareto(View):
    rule = "reliability.view"
    title = _("What hurts most?")
    intro = _("Counted failures, ranked. Open a row to go down the breakdown, and on to the failures themselves.")
    template_name = "reliability/fleet/pareto.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = ParetoForm(request.GET)
        context: dict[str, Any] = {"title": self.title, "intro": self.intro, "form": form}
        if form.is_valid():
            question = form.question()
            if (file_format := request.GET.get("export", "")) in export.FORMATS:
                return export.download(self.rows(question), "pareto", file_format)
            context |= {"question": question, "trail": _trail(question), **self.answer(question)}
        return render(request, self.template_name, context)

    def rows(self, question: Question) -> export.Rows:
        return export.table_rows(self.answer(question)["table"])

    def answer(self, question: Question) -> dict[str, Any]:
        ranking, counting = rank(question), question.measure == Measure.COUNT
        measure = str(Measure(question.measure).label)
        if question.measure == Measure.COST:
            measure = f"{measure} ({current_organisation().currency})"
        hidden = ["value"] * counting + ["unknown"] * (not ranking.unknown)
        table = BarTable(ranking.bars, by=question.by, exclude=hidden)
        if not counting:
            table.columns["value"].column.verbose_name = measure
        RequestConfig(self.request, paginate={"per_page": PAGE}).configure(table)
        return {
            "ranking": ranking,
            "measure": "" if counting else measure,
            "table": table,
            "chart": pareto_chart(ranking, measure),
            "sources": describe_sources(ranking.cost_sources),
            "measures": [
                {"label": each.label, "url": link("pareto", **question.query | {"measure": each}), "value": each}
                for each in Measure
            ],
            "failures_url": link("pareto-failures", **question.query),
        }


class ParetoFailures(Pareto):
    title = _("The failures behind it")
    intro = _("The largest by the chosen measure first, then the newest.")
    template_name = "reliability/fleet/pareto_failures.html"

    def rows(self, question: Question) -> Iterator[list[Any]]:
        ids = failure_ids(question)
        for first in range(0, max(len(ids), 1), BATCH):
            rows = export.table_rows(_table(ids[first : first + BATCH]))
            if first:
                next(rows)
            yield from rows

    def answer(self, question: Question) -> dict[str, Any]:
        ids = failure_ids(question)
        page = Paginator(range(len(ids)), PAGE).get_page(self.request.GET.get("page"))
        return {"page": page, "table": _table(ids[list(page)]), "pareto_url": link("pareto", **question.query)}


def _table(ids: Ints) -> FailureTable:
    found = Failure.objects.select_related("asset", "component", "failure_code").in_bulk(ids.tolist())
    return FailureTable([found[pk] for pk in ids.tolist()], orderable=False)


def _trail(question: Question) -> list[dict[str, Any]]:
    """The steps by which the question was narrowed, each leading back to the question as it then was."""
    query: dict[str, Any] = {**question.selection.query, "measure": question.measure}
    trail = [{"label": question.selection, "url": link("pareto", **query)}]

    def step(label: object, **narrower: Any) -> None:
        query.update(narrower)
        trail.append({"label": label, "url": link("pareto", **query)})

    for component in question.components:
        step(component, component=[*query.get("component", []), component.code])
    for name in ("code", "mode", "cause"):
        if value := getattr(question, name):
            step(value, **{name: question.query[name]})
    for blank in question.blank:
        step(Blank(blank).label, blank=[*query.get("blank", []), blank])
    return trail


def _pareto_url(asset: Asset) -> str | None:
    return None if asset.component_id else link("pareto", asset=asset.code)


urlpatterns = [
    path("reliability/pareto/", Pareto.as_view(), name="pareto"),
    path("reliability/pareto/failures/", ParetoFailures.as_view(), name="pareto-failures"),
]
menu = [MenuItem("reliability/failures", _("Pareto"), "pareto", 20)]
buttons = [Button(Asset, _("Pareto"), _pareto_url, 70)]
