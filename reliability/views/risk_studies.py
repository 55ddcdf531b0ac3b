"""The ways into the studies of repairable units and risk factors, and their downloads."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common import export
from common.extensions import Button, MenuItem
from common.links import link, may_open
from common.views.records import RecordView
from reliability.models.studies import Study
from reliability.studies.registry import kinds
from reliability.studies.risk.sections import Section
from reliability.views.studies import StudyList


class StudiesOfKind(StudyList):
    kind = ""

    def get_queryset(self) -> QuerySet:
        return super().get_queryset().filter(kind=self.kind)

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        kind, url = kinds()[self.kind], link("study-add", kind=self.kind)
        buttons = [{"label": _("New study"), "url": url, "primary": True}] if may_open(self.request, url) else []
        return {"title": kind.label, "intro": kind.description, "buttons": buttons, "filter_form": None}


class Figures(RecordView):
    """One table of a study, as a file."""

    rule = "reliability.view"
    queryset = Study.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        study, kind = self.record, kinds().get(self.record.kind)
        if not kind or not kind.shows(study):
            raise Http404
        sections = [each for each in kind.context(request, study).get("sections", []) if isinstance(each, Section)]
        tables = {section.name: section.table for section in sections if section.table}
        name, file_format = request.GET.get("table", next(iter(tables), "")), request.GET.get("export", "csv")
        if name not in tables or file_format not in export.FORMATS:
            raise Http404
        return export.download(export.table_rows(tables[name]), slugify(f"{study.name} {name}"), file_format)


def _trend_study(asset: Asset) -> str | None:
    return None if asset.component_id else link("study-add", kind="repairable", asset=asset.code)


urlpatterns = [
    path("studies/repairable/", StudiesOfKind.as_view(kind="repairable"), name="study-repairable"),
    path("studies/risk-factors/", StudiesOfKind.as_view(kind="risk_factors"), name="study-risk-factors"),
    path("studies/<int:pk>/figures/", Figures.as_view(), name="study-figures"),
]
menu = [
    MenuItem("reliability/causes", _("Repairable units"), "study-repairable", 30),
    MenuItem("reliability/causes", _("Risk factors"), "study-risk-factors", 40),
]
buttons = [Button(Asset, _("Study its failure trend"), _trend_study, 75)]
