from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common import export
from common.extensions import Button, MenuItem, Panel
from common.forms import ReasonForm
from common.links import link, may_open
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordView
from reliability import reasons
from reliability.filters.advice import ComponentResultFilter
from reliability.forms.plan_questions import ChangesForm
from reliability.forms.positions import PositionsForm
from reliability.history.evidence import lives_of
from reliability.models.results import ComponentResult
from reliability.models.settings import LifeExclusion
from reliability.models.suggestions import Suggestion
from reliability.services import positions, settings
from reliability.stats.codes import Reason
from reliability.tables.advice import ComponentTable
from reliability.views import evidence
from workorders.models.failures import Failure

RESULTS = ComponentResult.objects.select_related("component", "run")


class ComponentList(RecordList):
    rule = "reliability.view"
    queryset = RESULTS.defer("outlook", "groups").order_by(
        F("yearly_saving").desc(nulls_last=True), "-failures", "component__code", "mode"
    )
    table = ComponentTable
    filterset = ComponentResultFilter
    title = _("Component lives")
    intro = _("How long each kind of part lasts, over all its positions, and what follows for its maintenance.")
    template_name = "reliability/list.html"

    def get_queryset(self) -> QuerySet:
        rows = super().get_queryset()
        return rows if self.request.GET.get("rows") else rows.filter(mode="")

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        return evidence.advice_overview(self.request)


class ComponentDetail(RecordDetail):
    rule = "reliability.view"
    queryset = RESULTS
    template_name = "reliability/component.html"

    def get_context(self) -> dict[str, Any]:
        result, answer_url = self.record, link("changes-answer", next=self.request.path)
        is_asked = result.reason_code in (Reason.OUTLAST_PLAN, Reason.CHANGES_UNRECORDED)
        return {
            "question": ChangesForm(result.component) if is_asked and may_open(self.request, answer_url) else None,
            "answer_url": answer_url,
            "is_withheld": is_asked or result.reason_code == Reason.MERGED_POSITIONS,
            "kind": _("Component lives"),
            "fold_buttons": True,
            "reason": reasons.reason(result),
            "freshness": evidence.freshness(self.request, result.computed_at, result.component),
            **evidence.component_evidence(self.request, result),
        }


class LivesDownload(RecordView):
    rule = "reliability.view"
    queryset = RESULTS

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        table = evidence.life_table(request, self.record, lives_of(self.record))
        name = slugify(f"lives {self.record.component.code} {self.record.mode}")
        return export.download(export.table_rows(table), name, "xlsx" if request.GET.get("export") == "xlsx" else "csv")


class ExcludeLife(FormPage):
    rule = "reliability.change"
    queryset = Failure.objects.select_related("asset")
    form_class = ReasonForm
    title = _("Exclude this life from the fits")
    intro = _("For a life that says nothing about the part, such as one ended by a crash. It still counts for MTBF.")
    submit = _("Exclude")
    done = _("Excluded. The figures follow at the next recompute.")

    def perform(self, form: ReasonForm) -> str:
        settings.exclude_life(self.record, form.cleaned_data["reason"])
        return evidence.way_back(self.request)


class IncludeLife(FormPage):
    rule = "reliability.change"
    queryset = Failure.objects.select_related("asset")
    title = _("Count this life again")
    submit = _("Count again")
    done = _("It counts again. The figures follow at the next recompute.")

    def perform(self, form: Any) -> str:
        settings.include_life(self.record)
        return evidence.way_back(self.request)


class AddPositions(FormPage):
    rule = "assets.change"
    queryset = ComponentType.objects.all()
    form_class = PositionsForm
    title = _("Add the missing positions")
    intro = _("Parts that never failed are evidence too. Without them, this part's life looks shorter than it is.")
    submit = _("Add positions")
    done = _("Added. The figures follow at the next recompute.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "component": self.record}

    def perform(self, form: PositionsForm) -> str:
        positions.add_positions(self.record, list(form.cleaned_data["units"]), form.cleaned_data["quantity"])
        return evidence.way_back(self.request)


def _results(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows = RESULTS.filter(component=component).order_by("mode", "unit")
    return table_panel(
        _("Lives and advice"), ComponentTable, rows, link("componentresult-list", code=component.code, rows="modes")
    )


def _exclusion(request: HttpRequest, failure: Failure) -> dict[str, Any] | None:
    exclusion = LifeExclusion.objects.filter(failure=failure).first()
    return {"exclusion": exclusion} if exclusion else None


def _suggestion_url(result: ComponentResult) -> str | None:
    found = Suggestion.objects.filter(component=result.component_id, unit=result.unit, state=Suggestion.State.OPEN)
    return next((suggestion.get_absolute_url() for suggestion in found), None)


urlpatterns = [
    path("reliability/components/", ComponentList.as_view(), name="componentresult-list"),
    path("reliability/components/<int:pk>/", ComponentDetail.as_view(), name="componentresult-detail"),
    path("reliability/components/<int:pk>/lives/", LivesDownload.as_view(), name="componentresult-lives"),
    path("failures/<int:pk>/exclude-life/", ExcludeLife.as_view(), name="life-exclude"),
    path("failures/<int:pk>/include-life/", IncludeLife.as_view(), name="life-include"),
    path("components/<int:pk>/missing-positions/", AddPositions.as_view(), name="positions-add"),
]
menu = [MenuItem("reliability/failures", _("Component lives"), "componentresult-list", 30)]
buttons = [
    Button(ComponentResult, _("Open the suggestion"), _suggestion_url, 10, primary=True),
    Button(ComponentResult, _("Component type"), lambda result: result.component.get_absolute_url(), 20),
    Button(ComponentType, _("Add missing positions"), lambda component: link("positions-add", component.pk), 70),
]
panels = [
    Panel(ComponentType, "common/table_panel.html", _results, 10),
    Panel(Failure, "reliability/exclusion_panel.html", _exclusion, 20),
]
