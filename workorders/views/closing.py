"""The job card, corrected times and sign-off."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, record_button
from common.links import link
from common.views.records import FormPage, RecordView
from tenants.models.attachments import Comment
from tenants.services.attachments import belonging_to
from workorders.forms.orders import SignOffForm, TimesForm
from workorders.models.orders import Occurrence, WorkOrder
from workorders.services.states import sign_off
from workorders.services.times import correct_times


class JobCard(RecordView):
    rule = "work.view"
    queryset = WorkOrder.objects.select_related("asset", "plan")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        order = self.record
        included = order.occurrences.filter(outcome=Occurrence.Outcome.INCLUDED).select_related("plan")
        context = {
            "object": order,
            "title": str(order),
            "included": list(dict.fromkeys(each.plan for each in included)),
            "steps": order.steps.select_related("recorded_by"),
            "costs": order.costs.filter(voided_at=None).select_related("worker__user").order_by("booked_on", "pk"),
            "comments": Comment.objects.filter(belonging_to(order)).select_related("user"),
        }
        return render(request, "workorders/job_card.html", context)


class OrderTimes(FormPage):
    rule = "work.do"
    queryset = WorkOrder.objects.all()
    form_class = TimesForm
    title = _("Correct times")
    intro = _("Leave a time empty to take it from the changes of state.")

    def get_form_kwargs(self) -> dict[str, Any]:
        hours = {name: getattr(self.record, name) for name in TimesForm.base_fields}
        shown = {name: round(value, 4) for name, value in hours.items() if value is not None}
        return {**super().get_form_kwargs(), "initial": shown if self.record.times_corrected else {}}

    def perform(self, form: TimesForm) -> WorkOrder:
        return correct_times(self.record, **form.cleaned_data)


class OrderSignOff(FormPage):
    rule = "work.plan"
    queryset = WorkOrder.objects.all()
    form_class = SignOffForm
    title = submit = _("Sign off")
    intro = _("You accept the work as it is recorded. Costs can still be booked afterwards.")
    done = _("Signed off.")

    def perform(self, form: SignOffForm) -> WorkOrder:
        return sign_off(self.record, form.cleaned_data["note"])


def _before_sign_off(route: str, order: WorkOrder) -> str | None:
    return link(route, order.pk) if order.completed_at and not order.signed_off_at else None


urlpatterns = [
    path("work-orders/<int:pk>/card/", JobCard.as_view(), name="workorder-card"),
    path("work-orders/<int:pk>/times/", OrderTimes.as_view(), name="workorder-times"),
    path("work-orders/<int:pk>/sign-off/", OrderSignOff.as_view(), name="workorder-sign-off"),
]
buttons = [
    Button(WorkOrder, _("Sign off"), lambda order: _before_sign_off("workorder-sign-off", order), 5, primary=True),
    Button(WorkOrder, _("Correct times"), lambda order: _before_sign_off("workorder-times", order), 6),
    record_button(WorkOrder, _("Job card"), "workorder-card", 40),
]
