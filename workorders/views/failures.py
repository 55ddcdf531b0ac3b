from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.extensions import HomePage, MenuItem, Panel, TechnicianHome, ViewerHome, record_button
from common.links import link, may_open
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordVoid
from workorders.filters.failures import FailureFilters
from workorders.models.failures import Failure
from workorders.services.failures import void_failure
from workorders.tables.failures import FailureTable

FAILURES = Failure.objects.select_related("asset", "component", "failure_code")


class FailureList(RecordList):
    rule = "failures.view"
    queryset = FAILURES
    table = FailureTable
    filterset = FailureFilters
    newest_by = "time"
    links = [(_("Log failure"), "failure-add")]


class FailureDetail(RecordDetail):
    rule = "failures.view"
    queryset = FAILURES
    template_name = "workorders/failure.html"
    facts = [
        "asset",
        "component",
        "failure_code",
        "mode",
        "action",
        "last_ok_at",
        "time",
        (_("Restored at"), "restored_at"),
        "downtime_hours",
        "waiting_hours",
        "reading",
        "stopped_service",
        "delay_minutes",
        "needed_rescue",
        "cancelled_service",
        "cause",
        "reference",
        "reported_by",
    ]
    rare_facts = ["stopped_service", "needed_rescue", "cancelled_service"]

    def get_context(self) -> dict[str, Any]:
        failure, asset = self.record, self.record.asset
        line = [asset, *reversed(asset.ancestors())]
        start = next((each.observed_from for each in line if each.observed_from), None)
        end = next((each.observed_until for each in line if each.observed_until), None)
        return {
            "outside_window": bool((start and failure.time < start) or (end and failure.time > end)),
            "position_unknown": failure.component_id != asset.component_id,
        }


class FailureVoid(RecordVoid):
    rule = "failures.change"
    queryset = FAILURES
    service = void_failure


def _history(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    rows = FAILURES.filter(asset.subtree("asset"), voided_at=None)
    return table_panel(_("Latest failures"), FailureTable, rows, link("failure-list", asset=asset.code))


def _component_history(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows, more = FAILURES.filter(component=component, voided_at=None), link("failure-list", component=component.code)
    return table_panel(_("Latest failures"), FailureTable, rows, more, exclude=["component"])


def _still_down(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows, more = FAILURES.filter(is_open=True, voided_at=None), link("failure-list", open="true")
    return table_panel(_("Still down"), FailureTable, rows, more, exclude=["downtime_hours", "status"])


def _latest(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    return table_panel(
        _("Latest failures"), FailureTable, FAILURES.filter(voided_at=None), link("failure-list"), shown=5
    )


def _reading_left(request: HttpRequest, failure: Failure) -> dict[str, Any] | None:
    """A failure logged twice had a true reading, and one on the wrong unit did not: only a person knows which."""
    reading = failure.reading if failure.voided_at else None
    if reading is None or reading.voided_at or Failure.objects.filter(reading=reading, voided_at=None).exists():
        return None
    url = link("reading-void", reading.pk)
    warning = _("The meter reading entered with this failure, %(reading)s, is still on record.") % {"reading": reading}
    return {"warnings": [warning], "url": url if may_open(request, url) else "", "label": _("Void it too")}


urlpatterns = [
    path("failures/", FailureList.as_view(), name="failure-list"),
    path("failures/<int:pk>/", FailureDetail.as_view(), name="failure-detail"),
    path("failures/<int:pk>/void/", FailureVoid.as_view(), name="failure-void"),
]
menu = [MenuItem("work", _("Failures"), "failure-list", 6)]
buttons = [record_button(Failure, _("Void"), "failure-void", 90)]
panels = [
    Panel(Failure, "assets/warnings.html", _reading_left, 1),
    Panel(Asset, "common/table_panel.html", _history, 30),
    Panel(ComponentType, "common/table_panel.html", _component_history, 30),
    Panel(HomePage, "common/table_panel.html", _still_down, 15),
    *(Panel(home, "common/table_panel.html", _latest, 70) for home in (TechnicianHome, ViewerHome)),
]
