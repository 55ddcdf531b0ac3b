from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.history import MeterFilters, ReadingFilters
from assets.forms.meters import MeterEventForm, MeterForm, NewReadingForm, ReadingForm, ReviewForm
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import clock_meter, meter_for, save_meter
from assets.services.readings import enter_reading, held_message, review_reading, void_reading
from assets.services.staleness import with_status
from assets.tables.history import HeldReadingTable, MeterTable, ReadingTable
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome, TechnicianHome, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid

METERS = Meter.objects.select_related("asset")
READINGS = Reading.objects.select_related("meter__asset")
HELD = READINGS.exclude(held_reason="").order_by("meter__asset__code", "time")


class MeterList(RecordList):
    rule = "assets.view"
    queryset = METERS.order_by("asset__code", "unit")
    table = MeterTable
    filterset = MeterFilters
    links = [(_("Enter reading"), "reading-add"), (_("Add meter"), "meter-add")]

    def get_queryset(self) -> QuerySet:
        return with_status(super().get_queryset())


class MeterDetail(RecordDetail):
    rule = "assets.view"
    queryset = Meter.objects.all()
    facts = ["asset", "unit", "is_clock", "source", "factor", "daily_limit", "stale_days"]

    def get_units(self) -> dict[str, str]:
        return {"daily_limit": self.record.unit}


class MeterEdit(RecordEdit):
    rule = "assets.change"
    queryset = Meter.objects.all()
    form_class = MeterForm
    service = save_meter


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


def _meters(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    clock = clock_meter(asset)
    meters = with_status(METERS.filter(Q(asset=asset) | Q(pk=clock.pk if clock else None)))
    return table_panel(_("Meters"), MeterTable, meters)


def _meter_status(request: HttpRequest, meter: Meter) -> dict[str, Any] | None:
    return table_panel(_("Latest value"), MeterTable, with_status(METERS.filter(pk=meter.pk)), exclude=["is_clock"])


def _stale(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows, more = with_status(METERS.filter(source=None)).filter(Q(stale=True)), link("meter-list", stale="true")
    return table_panel(_("Stale meters"), MeterTable, rows, more, shown=5, exclude=["total", "is_clock", "stale"])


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
    path("meters/", MeterList.as_view(), name="meter-list"),
    path("meters/add/", MeterEdit.as_view(), name="meter-add"),
    path("meters/<int:pk>/", MeterDetail.as_view(), name="meter-detail"),
    path("meters/<int:pk>/edit/", MeterEdit.as_view(), name="meter-edit"),
    path("meters/<int:pk>/event/", MeterEvent.as_view(), name="meter-event"),
    path("readings/held/", HeldList.as_view(), name="reading-held"),
    path("readings/<int:pk>/review/", ReadingReview.as_view(), name="reading-review"),
    path("readings/", ReadingList.as_view(), name="reading-list"),
    path("readings/add/", ReadingAdd.as_view(), name="reading-add"),
    path("readings/<int:pk>/", ReadingDetail.as_view(), name="reading-detail"),
    path("readings/<int:pk>/edit/", ReadingEdit.as_view(), name="reading-edit"),
    path("readings/<int:pk>/void/", ReadingVoid.as_view(), name="reading-void"),
]
menu = [MenuItem("assets", _("Meters"), "meter-list", 20), MenuItem("assets", _("Readings"), "reading-list", 21)]
buttons = [
    Button(HomePage, _("Enter reading"), lambda home: link("reading-add") if Meter.objects.exists() else None, 20),
    Button(Asset, _("Enter reading"), _reading_url, 20),
    Button(Asset, _("Add meter"), lambda a: None if a.is_group else link("meter-add", asset=a.code), 75),
    Button(Meter, _("Enter reading"), _meter_reading_url, 10, primary=True),
    Button(Meter, _("Rollover or replacement"), lambda m: None if m.source_id else link("meter-event", m.pk), 20),
    Button(Reading, _("Review"), lambda r: link("reading-review", r.pk) if r.is_held else None, 10, primary=True),
    record_button(Meter, _("Edit"), "meter-edit"),
    record_button(Reading, _("Correct"), "reading-edit"),
    record_button(Reading, _("Void"), "reading-void", 90),
]
panels = [
    Panel(Asset, "common/table_panel.html", _meters, 60),
    Panel(Asset, "common/table_panel.html", _asset_readings, 61),
    Panel(Meter, "common/table_panel.html", _meter_readings, 30),
    Panel(Meter, "common/table_panel.html", _meter_status, 10),
    Panel(Meter, "common/table_panel.html", _held, 20),
    Panel(Reading, "assets/warnings.html", _why_held, 1),
    Panel(PlannerHome, "common/table_panel.html", _held, 60),
    *(Panel(home, "common/table_panel.html", _stale, 80) for home in (TechnicianHome, PlannerHome)),
]
