from typing import Any

from django.db.models import Count, Q
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from reliability.filters.operations import CauseAnalysisFilters, CauseFilters, FollowUpFilters
from reliability.forms.causes import CauseAnalysisForm, CauseForm, FollowUpForm
from reliability.models.causes import Cause, CauseAnalysis, FollowUp
from reliability.services.causes import add_follow_up, save_analysis, save_cause
from reliability.tables.causes import CauseAnalysisTable, CauseTable, FollowUpTable
from reliability.views.findings import Remove
from workorders.models.failures import Failure
from workorders.models.orders import UNFINISHED, WorkOrder

ANALYSES = CauseAnalysis.objects.select_related("failure__asset")
COUNTED = ANALYSES.annotate(
    roots=Count("causes", Q(causes__verdict=Cause.Verdict.ROOT), distinct=True),
    open_actions=Count("follow_ups", Q(follow_ups__order__state__in=UNFINISHED), distinct=True),
).order_by("-pk")
CAUSES = Cause.objects.select_related("analysis__failure__asset")
FOLLOW_UPS = FollowUp.objects.select_related("analysis", "cause", "order")


class AnalysisList(RecordList):
    rule = "reliability.view"
    queryset = COUNTED
    table = CauseAnalysisTable
    filterset = CauseAnalysisFilters
    title = _("Why did it fail?")
    intro = _("Cause analyses. Begin one from the page of a failure.")
    links = [(_("Failures"), "failure-list"), (_("All causes"), "cause-list"), (_("All actions"), "followup-list")]


class AnalysisDetail(RecordDetail):
    rule = "reliability.view"
    queryset = ANALYSES
    facts = ["failure"]
    template_name = "reliability/rcm/causes.html"

    def get_context(self) -> dict[str, Any]:
        causes = list(self.record.causes.all())
        answered = set(self.record.follow_ups.exclude(order__state=WorkOrder.State.CANCELLED).values_list("cause"))
        return {
            "bones": [
                {"category": category, "label": label, "causes": [c for c in causes if c.category == category]}
                for category, label in Cause.Category.choices
            ],
            "unanswered": [c.text for c in causes if c.verdict == Cause.Verdict.ROOT and (c.pk,) not in answered],
        }


class AnalysisStart(FormPage):
    rule = "failures.add"
    queryset = Failure.objects.select_related("asset")
    form_class = CauseAnalysisForm
    title = _("Analyse the cause")

    def get_form_kwargs(self) -> dict[str, Any]:
        problem = " ".join((self.record.mode or self.record.description).split())[:200]
        return super().get_form_kwargs() | {"initial": {"problem": problem}}

    def perform(self, form: CauseAnalysisForm) -> CauseAnalysis:
        form.instance.failure = self.record
        return save_analysis(form.instance)


class AnalysisEdit(RecordEdit):
    rule = "failures.add"
    queryset = ANALYSES
    form_class = CauseAnalysisForm
    service = save_analysis


class AnalysisRemove(Remove):
    rule = "reliability.change"
    queryset = ANALYSES


class CauseList(RecordList):
    rule = "reliability.view"
    queryset = CAUSES
    table = CauseTable
    filterset = CauseFilters


class CauseEdit(RecordEdit):
    rule = "failures.add"
    queryset = CAUSES
    form_class = CauseForm
    service = save_cause
    template_name = "reliability/rcm/cause_form.html"


class CauseRemove(Remove):
    rule = "failures.add"
    queryset = CAUSES

    def way_back(self) -> str:
        return self.record.get_absolute_url()


class FollowUpList(RecordList):
    rule = "reliability.view"
    queryset = FOLLOW_UPS
    table = FollowUpTable
    filterset = FollowUpFilters


class FollowUpAdd(FormPage):
    rule = "work.plan"
    queryset = ANALYSES
    form_class = FollowUpForm
    title = _("Add a follow-up action")
    intro = _("It becomes an improvement order on the asset that failed.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"analysis": self.record}

    def perform(self, form: FollowUpForm) -> FollowUp:
        return add_follow_up(self.record, **form.cleaned_data)


def _start(failure: Failure) -> str | None:
    return None if failure.voided_at or failure.cause_analyses.exists() else link("causeanalysis-add", failure.pk)


def _analysis(request: HttpRequest, failure: Failure) -> dict[str, Any] | None:
    rows = COUNTED.filter(failure=failure)
    return table_panel(_("Cause analysis"), CauseAnalysisTable, rows, exclude=["asset", "time"])


def _actions(request: HttpRequest, analysis: CauseAnalysis) -> dict[str, Any] | None:
    rows, more = FOLLOW_UPS.filter(analysis=analysis), link("followup-list", analysis=analysis.pk)
    return table_panel(_("Follow-up actions"), FollowUpTable, rows, more, exclude=["problem"])


def _origin(request: HttpRequest, order: WorkOrder) -> dict[str, Any] | None:
    if order.type != WorkOrder.Type.IMPROVEMENT:
        return None
    rows = FOLLOW_UPS.filter(order=order)
    return table_panel(_("Cause analysis"), FollowUpTable, rows, exclude=["title", "due_on", "state"])


urlpatterns = [
    path("reliability/cause-analyses/", AnalysisList.as_view(), name="causeanalysis-list"),
    path("failures/<int:pk>/analyse/", AnalysisStart.as_view(), name="causeanalysis-add"),
    path("reliability/cause-analyses/<int:pk>/", AnalysisDetail.as_view(), name="causeanalysis-detail"),
    path("reliability/cause-analyses/<int:pk>/edit/", AnalysisEdit.as_view(), name="causeanalysis-edit"),
    path("reliability/cause-analyses/<int:pk>/remove/", AnalysisRemove.as_view(), name="causeanalysis-remove"),
    path("reliability/cause-analyses/<int:pk>/follow-up/", FollowUpAdd.as_view(), name="followup-add"),
    path("reliability/follow-ups/", FollowUpList.as_view(), name="followup-list"),
    path("reliability/causes/", CauseList.as_view(), name="cause-list"),
    path("reliability/causes/add/", CauseEdit.as_view(), name="cause-add"),
    path("reliability/causes/<int:pk>/edit/", CauseEdit.as_view(), name="cause-edit"),
    path("reliability/causes/<int:pk>/remove/", CauseRemove.as_view(), name="cause-remove"),
]
menu = [MenuItem("reliability/causes", _("Cause analyses"), "causeanalysis-list", 10)]
buttons = [
    Button(Failure, _("Analyse the cause"), _start, 70),
    record_button(CauseAnalysis, _("Add a follow-up action"), "followup-add", 40),
    record_button(CauseAnalysis, _("Edit"), "causeanalysis-edit"),
    record_button(CauseAnalysis, _("Remove"), "causeanalysis-remove", 90),
]
panels = [
    Panel(Failure, "common/table_panel.html", _analysis, 40),
    Panel(CauseAnalysis, "common/table_panel.html", _actions, 10),
    Panel(WorkOrder, "common/table_panel.html", _origin, 60),
]
