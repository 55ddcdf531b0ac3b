from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View

from assets.models.tree import Asset
from common.extensions import Button, HomePage, MenuItem, record_button
from common.links import link
from common.views.records import FormPage, RecordEdit
from workorders.forms.failures import FailureForm, NewFailureForm, RestoreForm
from workorders.models.failures import Failure
from workorders.services.failure_reports import LikelyDuplicate, correct_failure, restore_failure, work_started_at


class FailureAdd(FormPage):
    rule = "failures.add"
    form_class = NewFailureForm
    template_name = "workorders/failure_form.html"
    title = _("Log failure")
    submit = _("Log failure")
    done = _("Failure logged.")
    duplicates: list[Failure] = []

    def perform(self, form: NewFailureForm) -> Failure | HttpResponse:
        try:
            return form.log(form.cleaned_data["photos"])
        except LikelyDuplicate as warning:
            self.duplicates = warning.others
            return self.show(form)

    def get_context(self) -> dict[str, Any]:
        return {"duplicates": self.duplicates}


class FailureChoices(View):
    """The parts of the form that depend on the asset and the component."""

    rule = "failures.add"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form = NewFailureForm(initial=request.GET.dict())
        return render(request, "workorders/failure_choices.html", {"form": form})


class FailureEdit(RecordEdit):
    rule = "failures.change"
    queryset = Failure.objects.all()
    form_class = FailureForm
    template_name = "workorders/failure_form.html"

    def get_context(self) -> dict[str, Any]:
        note = _("Its meter reading is a record of its own. If you change the asset or the time, correct that too.")
        return {"intro": note} if self.record.reading_id else {}

    def perform(self, form: Any) -> Failure:
        failure = form.failure()
        if form.unchanged("asset", "component", "position"):
            failure.asset = self.record.asset
            return correct_failure(failure)
        return correct_failure(failure, position=form.cleaned_data["position"])


class FailureRestore(FormPage):
    rule = "failures.add"
    queryset = Failure.objects.all()
    form_class = RestoreForm
    title = _("Mark as restored")
    done = _("Marked as restored.")

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"started_at": work_started_at(self.record), "action": self.record.action}
        return super().get_form_kwargs() | {"initial": initial}

    def perform(self, form: RestoreForm) -> Failure:
        return restore_failure(self.record, **form.cleaned_data)


def _restore_url(failure: Failure) -> str | None:
    return None if failure.voided_at or failure.restored_at else link("failure-restore", failure.pk)


def _log_url(asset: Asset) -> str | None:
    if asset.retired_at:
        return None
    return link("failure-add") if asset.is_group else link("failure-add", asset=asset.code)


urlpatterns = [
    path("failures/add/", FailureAdd.as_view(), name="failure-add"),
    path("failures/choices/", FailureChoices.as_view(), name="failure-choices"),
    path("failures/<int:pk>/edit/", FailureEdit.as_view(), name="failure-edit"),
    path("failures/<int:pk>/restore/", FailureRestore.as_view(), name="failure-restore"),
]
menu = [MenuItem("work", _("Log failure"), "failure-add", 5)]
buttons = [
    Button(
        HomePage,
        _("Log failure"),
        lambda home: link("failure-add") if Asset.objects.exists() else None,
        5,
        primary=True,
    ),
    Button(Asset, _("Log failure"), _log_url, 5, primary=True),
    Button(Failure, _("Mark as restored"), _restore_url, 10, primary=True),
    record_button(Failure, _("Edit or reclassify"), "failure-edit", 60),
]
