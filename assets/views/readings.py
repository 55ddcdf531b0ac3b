from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.history import ReadingFilters
from assets.forms.meters import MeterEventForm, NewReadingForm, ReadingForm, ReviewForm
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import clock_meter, meter_for
from assets.services.readings import enter_reading, held_message, review_reading, void_reading
from assets.tables.history import HeldReadingTable, ReadingTable
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid

READINGS = Reading.objects.select_related("meter__asset")
HELD = READINGS.exclude(held_reason="").order_by("meter__asset__code", "time")


class ReadingList(RecordList):
    rule = "assets.view"
    queryset = READINGS
    table = ReadingTable
    filterset = ReadingFilters
    links = [(_("Enter reading"), "reading-add"), (_("Held readings"), "reading-held")]


class HeldList(RecordList):
    rule = "assets.view"
    queryset = HELD
    table = HeldReadingTable
    filterset = ReadingFilters
    title = _("Held readings")
    intro = _("These count for nothing yet. Review each meter's earliest first: that often frees the rest.")


class ReadingDetail(RecordDetail):
    rule = "assets.view"
    queryset = READINGS
    facts = ["meter", "time", (_("Status"), "status"), "kind", "final_value", "initial_value", "total", "reference"]

    def get_units(self) -> dict[str, str]:
        return dict.fromkeys(["final_value", "initial_value", "total"], self.record.meter.unit)


def _tell(request: HttpRequest, reading: Reading) -> Reading:
    if reading.is_held:
        messages.warning(request, held_message(reading))
    else:
        messages.success(request, _("Reading saved."))
    return reading


class ReadingAdd(FormPage):
    rule = "readings.add"
    form_class = NewReadingForm
    template_name = "assets/reading_form.html"
    title = _("Enter reading")
    done = ""

    def perform(self, form: NewReadingForm) -> Meter:
        typed = form.cleaned_data
        reading = Reading(meter=meter_for(typed["asset"], typed["unit"]), time=typed["time"], value=typed["value"])
        return _tell(self.request, enter_reading(reading)).meter


class MeterEvent(FormPage):
    rule = "readings.change"
    queryset = Meter.objects.all()
    form_class = MeterEventForm
    title = _("Record rollover or replacement")

    def perform(self, form: MeterEventForm) -> None:
        form.instance.meter = self.record
        enter_reading(form.instance)


class ReadingEdit(RecordEdit):
    rule = "readings.change"
    queryset = READINGS
    form_class = ReadingForm
    done = ""

    def perform(self, form: Any) -> Reading:
        return _tell(self.request, enter_reading(form.save(commit=False)))


class ReadingReview(FormPage):
    rule = "readings.change"
    queryset = READINGS
    form_class = ReviewForm
    title = _("Review reading")
    done = _("The reading counts now.")

    def get_context(self) -> dict[str, Any]:
        advice = _("%(cause)s If it is a slip, go back and correct or void it.")
        return {"intro": advice % {"cause": self.record.held_reason} if self.record.is_held else ""}

    def perform(self, form: ReviewForm) -> Reading:
        return review_reading(self.record, **form.cleaned_data)


class ReadingVoid(RecordVoid):
    rule = "readings.change"
    queryset = READINGS
    service = void_reading


def _reading_url(asset: Asset) -> str | None:
    has_meter = not asset.retired_at and (clock_meter(asset) or asset.meters.exists())
    return link("reading-add", asset=asset.code) if has_meter else None


def _meter_reading_url(meter: Meter) -> str:
    read = meter.source or meter
    return link("reading-add", asset=read.asset.code, unit=read.unit)


def _held(request: HttpRequest, subject: HomePage | Meter) -> dict[str, Any] | None:
    rows = HELD.filter(meter=subject) if isinstance(subject, Meter) else HELD
    return table_panel(_("Held readings"), HeldReadingTable, rows, link("reading-held"), shown=5)


def _why_held(request: HttpRequest, reading: Reading) -> dict[str, Any] | None:
    return {"warnings": [held_message(reading)]} if reading.is_held else None


def _asset_readings(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    # With the ids at hand, the database knows whether to look by meter or by time.
    meters = list(asset.meters.values_list("pk", flat=True))
    rows, more = READINGS.filter(meter__in=meters, voided_at=None), link("reading-list", asset=asset.code)
    return table_panel(_("Latest readings"), ReadingTable, rows, more, shown=3, exclude=["asset", "kind", "voided_at"])


def _meter_readings(request: HttpRequest, meter: Meter) -> dict[str, Any] | None:
    rows, more = READINGS.filter(meter=meter), link("reading-list", meter=meter.pk)
    return table_panel(_("Latest readings"), ReadingTable, rows, more, shown=20, exclude=["asset"])


urlpatterns = [
    path("meters/<int:pk>/event/", MeterEvent.as_view(), name="meter-event"),
    path("readings/held/", HeldList.as_view(), name="reading-held"),
    path("readings/<int:pk>/review/", ReadingReview.as_view(), name="reading-review"),
    path("readings/", ReadingList.as_view(), name="reading-list"),
    path("readings/add/", ReadingAdd.as_view(), name="reading-add"),
    path("readings/<int:pk>/", ReadingDetail.as_view(), name="reading-detail"),
    path("readings/<int:pk>/edit/", ReadingEdit.as_view(), name="reading-edit"),
    path("readings/<int:pk>/void/", ReadingVoid.as_view(), name="reading-void"),
]
menu = [MenuItem("assets", _("Readings"), "reading-list", 21)]
buttons = [
    Button(HomePage, _("Enter reading"), lambda home: link("reading-add") if Meter.objects.exists() else None, 20),
    Button(Asset, _("Enter reading"), _reading_url, 20),
    Button(Meter, _("Enter reading"), _meter_reading_url, 10, primary=True),
    Button(Meter, _("Rollover or replacement"), lambda m: None if m.source_id else link("meter-event", m.pk), 20),
    Button(Reading, _("Review"), lambda r: link("reading-review", r.pk) if r.is_held else None, 10, primary=True),
    record_button(Reading, _("Correct"), "reading-edit"),
    record_button(Reading, _("Void"), "reading-void", 90),
]
panels = [
    Panel(Asset, "common/table_panel.html", _asset_readings, 61),
    Panel(Meter, "common/table_panel.html", _meter_readings, 30),
    Panel(Meter, "common/table_panel.html", _held, 20),
    Panel(Reading, "assets/warnings.html", _why_held, 1),
    Panel(PlannerHome, "common/table_panel.html", _held, 60),
]
