"""Takes what a phone kept in its outbox, through the same forms and services as the pages."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Count, Q
from django.http import HttpRequest, JsonResponse, QueryDict
from django.middleware.csrf import get_token
from django.template.loader import render_to_string
from django.urls import path
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View
from django.views.decorators.cache import never_cache

from assets.forms.meters import NewReadingForm
from assets.models.meters import Reading
from assets.models.tree import Asset
from assets.services.meters import meter_for
from assets.services.readings import enter_reading, held_message
from common.forms import show_errors
from common.views.records import RecordView
from tenants.middleware import access_of
from workorders.forms.checklists import AnswerForm
from workorders.forms.entries import EnvelopeForm
from workorders.forms.failures import NewFailureForm
from workorders.models.checklists import OrderStep
from workorders.models.failures import Failure
from workorders.models.receipts import Receipt
from workorders.services.failure_reports import LikelyDuplicate
from workorders.services.receipts import receive_once
from workorders.services.steps import record_step


@method_decorator(never_cache, name="get")
class Sender(View):
    """Asked before sending: an entry may be older than the login, and so than any token on its page."""

    rule = "home.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        now = timezone.now().timestamp() * 1000
        return JsonResponse({"user": access_of(request).member.user_id, "token": get_token(request), "now": now})


class Entry(RecordView):
    form_class: type[forms.BaseForm]
    # Offered for mending even when they are empty and not at fault.
    main_fields: tuple[str, ...]
    envelope: dict[str, Any]

    def perform(self, form: Any) -> Receipt:
        raise NotImplementedError

    def post(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        envelope, member = EnvelopeForm(request.POST), access_of(request).member
        if not envelope.is_valid():
            return JsonResponse({"errors": envelope.errors}, status=400)
        self.envelope = sent = envelope.cleaned_data
        if (sent["entry_user"], sent["entry_organisation"]) != (member.user_id, member.organisation_id):
            cause = _("This was entered by another user, or for another organisation.")
            return JsonResponse({"key": request.POST["entry_key"], "cause": cause}, status=409)
        form = self.form_class(self._typed(), auto_id=f"mend_{sent['entry_key'].hex}_%s")
        try:
            receipt = receive_once(sent["entry_key"], lambda: self._record(form))
        except ValidationError as error:
            return self._refuse(form, error)
        if "entry_announce" in request.POST:
            messages.add_message(request, messages.WARNING if receipt.is_warning else messages.SUCCESS, receipt.message)
        answer = {"url": receipt.url, "message": receipt.message, "warning": receipt.is_warning}
        return JsonResponse({"key": request.POST["entry_key"], **answer, **self.get_context()})

    def _typed(self) -> QueryDict:
        typed = self.request.POST.copy()
        typed.setdefault("key", self.envelope["entry_key"].hex)
        typed.setdefault("time", self.envelope["entry_time"].isoformat())
        if self.envelope["entry_asset"] is not None:
            scanned = Asset.objects.filter(pk=self.envelope["entry_asset"]).first()
            typed["asset"] = scanned.code if scanned else ""
        return typed

    def _record(self, form: forms.BaseForm) -> Receipt:
        if not form.is_valid():
            raise ValidationError([])
        return self.perform(form)

    def _refuse(self, form: forms.BaseForm, error: ValidationError) -> JsonResponse:
        duplicates: list[Failure] = error.others if isinstance(error, LikelyDuplicate) else []
        if not form.errors:
            show_errors(form, error)
        causes = [*form.non_field_errors(), *(f"{field.label}: {text}" for field in form for text in field.errors)]
        shown = [each for each in form.visible_fields() if each.name in self.main_fields or each.errors or each.data]
        context = {"fields": shown, "duplicates": duplicates}
        refusal = {
            "key": self.request.POST["entry_key"],
            "cause": " ".join(map(str, causes)),
            "duplicate": bool(duplicates),
            "form": render_to_string("workorders/phone/mend.html", context, self.request),
        }
        return JsonResponse(refusal, status=400)


class FailureEntry(Entry):
    rule = "failures.add"
    form_class = NewFailureForm
    main_fields = ("asset", "component", "position", "mode", "description", "time")

    def perform(self, form: NewFailureForm) -> Receipt:
        failure = form.log(self.request.FILES.getlist("photos"))
        return Receipt(url=failure.get_absolute_url(), message=_("Failure logged."))


class ReadingEntry(Entry):
    rule = "readings.add"
    form_class = NewReadingForm
    main_fields = ("asset", "value", "time", "unit")

    def perform(self, form: NewReadingForm) -> Receipt:
        typed = form.cleaned_data
        meter = meter_for(typed["asset"], typed["unit"])
        reading = enter_reading(Reading(meter=meter, time=typed["time"], value=typed["value"]))
        message = held_message(reading) if reading.is_held else _("Reading saved.")
        return Receipt(url=meter.get_absolute_url(), message=message, is_warning=reading.is_held)


class StepEntry(Entry):
    rule = "work.do"
    queryset = OrderStep.objects.all()
    form_class = AnswerForm
    main_fields = ("result", "value", "note")

    def perform(self, form: AnswerForm) -> Receipt:
        step = record_step(self.record, **form.cleaned_data, time=self.envelope["entry_time"])
        message = step.get_result_display()
        return Receipt(url=step.get_absolute_url(), message=message, is_warning=step.result == step.Result.FAIL)

    def get_context(self) -> dict[str, Any]:
        step = self.queryset.get(pk=self.record.pk)
        progress = step.order.steps.aggregate(total=Count("pk"), answered=Count("pk", filter=~Q(result="")))
        context = {"step": step, "may_record": step.order.is_open, "redrawn": True, **progress}
        return {"step": render_to_string("workorders/step.html", context, self.request)}


urlpatterns = [
    path("outbox/sender/", Sender.as_view(), name="outbox-sender"),
    path("outbox/failures/", FailureEntry.as_view(), name="outbox-failure"),
    path("outbox/readings/", ReadingEntry.as_view(), name="outbox-reading"),
    path("outbox/steps/<int:pk>/", StepEntry.as_view(), name="outbox-step"),
]
