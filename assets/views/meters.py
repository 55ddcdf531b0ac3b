from typing import Any

from django.db.models import OuterRef, Q, Subquery
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.history import MeterFilters, ReadingFilters
from assets.forms.meters import MeterForm, NewReadingForm, ReadingForm
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import clock_meter, meter_for, save_meter, save_reading, void_reading
from assets.tables.history import MeterTable, ReadingTable
from common.extensions import Button, HomePage, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid

_latest = Reading.objects.filter(meter=OuterRef("pk"), total__isnull=False).order_by("-time")
METERS = Meter.objects.select_related("asset").annotate(
    last_value=Subquery(_latest.values("value")[:1]), last_time=Subquery(_latest.values("time")[:1])
)
READINGS = Reading.objects.select_related("meter__asset")


class MeterList(RecordList):
    rule = "assets.view"
    queryset = METERS.order_by("asset__code", "unit")
    table = MeterTable
    filterset = MeterFilters
    links = [(_("Enter reading"), "reading-add"), (_("Add meter"), "meter-add")]


class MeterDetail(RecordDetail):
    rule = "assets.view"
    queryset = Meter.objects.all()
    facts = ["asset", "unit", "is_clock"]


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
    links = [(_("Enter reading"), "reading-add")]


class ReadingDetail(RecordDetail):
    rule = "assets.view"
    queryset = READINGS
    facts = ["meter", "time", "reference"]


class ReadingAdd(FormPage):
    rule = "readings.add"
    form_class = NewReadingForm
    title = _("Enter reading")
    done = _("Reading saved.")

    def perform(self, form: NewReadingForm) -> Meter:
        typed = form.cleaned_data
        meter = meter_for(typed["asset"], typed["unit"])
        return save_reading(Reading(meter=meter, time=typed["time"], value=typed["value"])).meter


class ReadingEdit(RecordEdit):
    rule = "readings.change"
    queryset = READINGS
    form_class = ReadingForm
    service = save_reading


class ReadingVoid(RecordVoid):
    rule = "readings.change"
    queryset = READINGS
    service = void_reading


def _reading_url(asset: Asset) -> str | None:
    has_meter = not asset.retired_at and (clock_meter(asset) or asset.meters.exists())
    return link("reading-add", asset=asset.code) if has_meter else None


def _meters(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    clock = clock_meter(asset)
    return table_panel(_("Meters"), MeterTable, METERS.filter(Q(asset=asset) | Q(pk=clock.pk if clock else None)))


def _asset_readings(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows, more = READINGS.filter(meter__asset=asset, voided_at=None), link("reading-list", asset=asset.code)
    return table_panel(_("Latest readings"), ReadingTable, rows, more, shown=3, exclude=["asset", "voided_at"])


def _meter_readings(request: HttpRequest, meter: Meter) -> dict[str, Any] | None:
    rows, more = READINGS.filter(meter=meter), link("reading-list", meter=meter.pk)
    return table_panel(_("Latest readings"), ReadingTable, rows, more, shown=20, exclude=["asset"])


urlpatterns = [
    path("meters/", MeterList.as_view(), name="meter-list"),
    path("meters/add/", MeterEdit.as_view(), name="meter-add"),
    path("meters/<int:pk>/", MeterDetail.as_view(), name="meter-detail"),
    path("meters/<int:pk>/edit/", MeterEdit.as_view(), name="meter-edit"),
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
    Button(Meter, _("Enter reading"), lambda m: link("reading-add", asset=m.asset.code, unit=m.unit), 10, primary=True),
    record_button(Meter, _("Edit"), "meter-edit"),
    record_button(Reading, _("Correct"), "reading-edit"),
    record_button(Reading, _("Void"), "reading-void", 90),
]
panels = [
    Panel(Asset, "common/table_panel.html", _meters, 60),
    Panel(Asset, "common/table_panel.html", _asset_readings, 61),
    Panel(Meter, "common/table_panel.html", _meter_readings, 30),
]
