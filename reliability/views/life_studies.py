"""The ways into a life study, and the download of its lives."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common import export
from common.extensions import Button, Panel
from common.links import link
from common.tables import table_panel
from common.views.records import RecordView
from reliability.models.results import ComponentResult
from reliability.models.studies import Study
from reliability.studies.life import single_page
from reliability.tables.studies import StudyTable

LIFE_KINDS = ("life", "life_comparison")


class StudyLives(RecordView):
    rule = "reliability.view"
    queryset = Study.objects.all()

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        study = self.record
        if study.kind not in LIFE_KINDS or not study.computed_at:
            raise Http404
        rows = export.table_rows(single_page.lives_table(study, single_page.shown_fit(request, study)))
        return export.download(rows, slugify(study.name), "xlsx" if request.GET.get("export") == "xlsx" else "csv")


def _study_url(kind: str, result: ComponentResult) -> str:
    modes = [result.mode] if result.mode else []
    return link("study-add", kind=kind, component=result.component.code, unit=result.unit, modes=modes)


def component_of(subject: ComponentResult | ComponentType) -> ComponentType:
    return subject.component if isinstance(subject, ComponentResult) else subject


def _studies(request: HttpRequest, subject: ComponentResult | ComponentType) -> dict[str, Any] | None:
    rows = Study.objects.filter(kind__in=LIFE_KINDS, inputs__component=component_of(subject).code)
    return table_panel(_("Life studies"), StudyTable, rows.select_related("job", "user").defer("data", "result"))


urlpatterns = [path("studies/<int:pk>/lives/", StudyLives.as_view(), name="study-lives")]
buttons = [
    Button(ComponentResult, _("Study its life"), lambda result: _study_url("life", result), 12),
    Button(ComponentResult, _("Compare two populations"), lambda result: _study_url("life_comparison", result), 30),
    Button(ComponentType, _("Study its life"), lambda each: link("study-add", kind="life", component=each.code), 32),
]
panels = [Panel(subject, "common/table_panel.html", _studies, 26) for subject in (ComponentResult, ComponentType)]
