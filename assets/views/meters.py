from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from assets.filters.history import MeterFilters
from assets.forms.meters import MeterForm
from assets.models.meters import Meter
from assets.models.tree import Asset
from assets.services.meters import clock_meter, save_meter
from assets.services.staleness import with_status
from assets.tables.history import MeterTable
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome, TechnicianHome, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from common.views.routes import record_routes

METERS = Meter.objects.select_related("asset")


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


def _meters(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    clock = clock_meter(asset)
    meters = with_status(METERS.filter(Q(asset=asset) | Q(pk=clock.pk if clock else None)))
    return table_panel(_("Meters"), MeterTable, meters)


def _meter_status(request: HttpRequest, meter: Meter) -> dict[str, Any] | None:
    return table_panel(_("Latest value"), MeterTable, with_status(METERS.filter(pk=meter.pk)), exclude=["is_clock"])


def _stale(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows, more = with_status(METERS.filter(source=None)).filter(Q(stale=True)), link("meter-list", stale="true")
    return table_panel(_("Stale meters"), MeterTable, rows, more, shown=5, exclude=["total", "is_clock", "stale"])


urlpatterns = record_routes("meters", "meter", MeterList, MeterDetail, MeterEdit)
menu = [MenuItem("assets", _("Meters"), "meter-list", 20)]
buttons = [
    Button(Asset, _("Add meter"), lambda a: None if a.is_group else link("meter-add", asset=a.code), 75),
    record_button(Meter, _("Edit"), "meter-edit"),
]
panels = [
    Panel(Asset, "common/table_panel.html", _meters, 60),
    Panel(Meter, "common/table_panel.html", _meter_status, 10),
    *(Panel(home, "common/table_panel.html", _stale, 80) for home in (TechnicianHome, PlannerHome)),
]
