from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from tenants.middleware import access_of
from workorders.filters.checklists import ChecklistFilter, OrderStepFilter
from workorders.forms.checklists import AnswerForm, ChecklistForm, ChooseChecklistForm, StepForm
from workorders.models.checklists import Checklist, ChecklistStep, OrderStep
from workorders.models.orders import WorkOrder
from workorders.services.checklists import add_checklist, remove_step, save_checklist, save_step
from workorders.services.steps import record_step
from workorders.tables.checklists import ChecklistTable, ResultTable
from workorders.tables.plans import PlanTable

STEPS = OrderStep.objects.select_related("order__asset", "follow_up", "recorded_by")


class ChecklistList(RecordList):
    rule = "work.view"
    queryset = Checklist.objects.annotate(step_count=Count("steps")).order_by("code")
    table = ChecklistTable
    filterset = ChecklistFilter
    links = [(_("Add checklist"), "checklist-add"), (_("Recorded results"), "orderstep-list")]


class ChecklistDetail(RecordDetail):
    rule = "work.view"
    queryset = Checklist.objects.all()
    template_name = "workorders/checklist.html"


class ChecklistEdit(RecordEdit):
    rule = "work.plan"
    queryset = Checklist.objects.all()
    form_class = ChecklistForm
    service = save_checklist


class StepAdd(FormPage):
    rule = "work.plan"
    queryset = Checklist.objects.all()
    form_class = StepForm
    title = _("Add step")

    def get_form_kwargs(self) -> dict[str, Any]:
        last = self.record.steps.order_by("pk").last()
        step = ChecklistStep(checklist=self.record, section=last.section if last else "")
        return {**super().get_form_kwargs(), "instance": step}

    def perform(self, form: StepForm) -> ChecklistStep:
        return save_step(form.instance)


class StepEdit(RecordEdit):
    rule = "work.plan"
    queryset = ChecklistStep.objects.all()
    form_class = StepForm
    service = save_step
    intro = _("Orders that are already raised keep the step as it was.")


class StepRemove(FormPage):
    rule = "work.plan"
    queryset = ChecklistStep.objects.all()
    title = submit = _("Remove step")
    intro = _("Orders that are already raised keep the step as it was.")
    done = _("Removed.")

    def perform(self, form: Any) -> Checklist:
        return remove_step(self.record)


class ChecklistChoose(FormPage):
    rule = "work.plan"
    queryset = WorkOrder.objects.all()
    form_class = ChooseChecklistForm
    title = _("Add checklist")

    def perform(self, form: ChooseChecklistForm) -> WorkOrder:
        return add_checklist(self.record, form.cleaned_data["checklist"])


class ResultList(RecordList):
    rule = "work.view"
    queryset = STEPS.exclude(result="").order_by("-recorded_at", "-pk")
    table = ResultTable
    filterset = OrderStepFilter
    title = _("Checklist results")


class StepRecord(FormPage):
    """From the order's page only the step is redrawn, so what is typed in the others stays."""

    rule = "work.do"
    queryset = STEPS
    form_class = AnswerForm
    title = _("Record step")
    done = ""

    def perform(self, form: AnswerForm) -> OrderStep | HttpResponse:
        self.record = record_step(self.record, **form.cleaned_data)
        return self.show(AnswerForm()) if "HX-Request" in self.request.headers else self.record

    def show(self, form: Any) -> HttpResponse:
        if "HX-Request" not in self.request.headers:
            return super().show(form)
        context = {"step": self.record, "refused": form if form.errors else None, "redrawn": True}
        return render(self.request, "workorders/step.html", context | (_steps(self.request, self.record.order) or {}))


def _steps(request: HttpRequest, order: WorkOrder) -> dict[str, Any] | None:
    steps = list(STEPS.filter(order=order))
    progress = {"answered": sum(bool(step.result) for step in steps), "total": len(steps)}
    may_record = order.is_open and access_of(request).may("work.do")
    return {"steps": steps, "may_record": may_record, **progress} if steps else None


def _plans(request: HttpRequest, checklist: Checklist) -> dict[str, Any] | None:
    plans = checklist.plans.select_related("asset", "model", "component")
    return table_panel(_("Plans that use it"), PlanTable, plans, shown=100)


def _choose_url(order: WorkOrder) -> str | None:
    return link("workorder-checklist", order.pk) if order.is_open else None


urlpatterns = [
    *record_routes("checklists", "checklist", ChecklistList, ChecklistDetail, ChecklistEdit),
    path("checklists/<int:pk>/steps/add/", StepAdd.as_view(), name="checkliststep-add"),
    path("checklists/steps/<int:pk>/edit/", StepEdit.as_view(), name="checkliststep-edit"),
    path("checklists/steps/<int:pk>/remove/", StepRemove.as_view(), name="checkliststep-remove"),
    path("work-orders/<int:pk>/checklist/", ChecklistChoose.as_view(), name="workorder-checklist"),
    path("order-steps/", ResultList.as_view(), name="orderstep-list"),
    path("order-steps/<int:pk>/record/", StepRecord.as_view(), name="orderstep-record"),
]
menu = [MenuItem("work", _("Checklists"), "checklist-list", order=42)]
buttons = [
    Button(Checklist, _("Add step"), lambda row: link("checkliststep-add", row.pk), 10, primary=True),
    Button(Checklist, _("Recorded results"), lambda row: link("orderstep-list", checklist=row.code), 20),
    record_button(Checklist, _("Edit"), "checklist-edit"),
    Button(WorkOrder, _("Add checklist"), _choose_url, 55),
]
panels = [
    Panel(WorkOrder, "workorders/steps.html", _steps, order=10),
    Panel(Checklist, "common/table_panel.html", _plans),
]
