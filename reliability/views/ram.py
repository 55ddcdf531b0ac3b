from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_tables2 import RequestConfig

from assets.models.tree import Asset
from common import export
from common.extensions import Button, MenuItem
from common.formatting import figure, fixed, percent
from common.links import link, may_open
from common.tables import Table
from common.views.lists import RecordList
from common.views.records import FormPage, RecordEdit
from reliability.charts import ram as charts
from reliability.figures import Figure
from reliability.filters.fleet import RamSettingsFilter
from reliability.fleet.ram import Line, Report, ram_report
from reliability.fleet.selection import Selection
from reliability.forms.fleet import SelectionForm
from reliability.forms.ram import RamSettingsForm
from reliability.models.ram import RamSettings
from reliability.models.results import Trend
from reliability.services import ram
from reliability.tables.ram import AbsenceTable, DayTable, LineTable, RamSettingsTable

UNITS_A_PAGE = 500
FLEETS_OFFERED = 8
SETTINGS = RamSettings.objects.select_related("asset")


class RamReport(View):
    rule = "reliability.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = SelectionForm(request.GET)
        context: dict[str, Any] = {"title": _("How many units can run?"), "kind": _("RAM report"), "form": form}
        if form.is_valid():
            selection = form.selection()
            report = ram_report(selection)
            if (file_format := request.GET.get("export", "")) in export.FORMATS:
                name, table = _exported(report, request.GET.get("table", ""))
                return export.download(export.table_rows(table), f"ram-{name}", file_format)
            context |= {"intro": selection, "report": report, "shortcuts": _shortcuts(selection)}
            settings = SETTINGS.filter(asset=selection.asset).first()
            new = link("ramsettings-add", **Selection(selection.asset).query)
            url = link("ramsettings-edit", settings.pk) if settings else new
            context["settings_url"] = url if may_open(request, url) else ""
            if report.total:
                table = LineTable(report.units)
                RequestConfig(request, paginate={"per_page": UNITS_A_PAGE}).configure(table)
                context |= {
                    "table": table,
                    "figures": _figures(report, report.total),
                    "charts": _charts(report, report.total),
                }
        return render(request, "reliability/fleet/ram.html", context)


def _exported(report: Report, name: str) -> tuple[str, Table]:
    if name == "days":
        return name, DayTable(report.days)
    if name == "periods":
        return name, AbsenceTable(report.timeline)
    return "units", LineTable([*report.units, report.total] if report.total else [])


def _shortcuts(selection: Selection) -> list[dict[str, Any]]:
    today = timezone.localdate()
    month_end = today.replace(day=1) - timedelta(days=1)
    periods = [
        (_("This month"), today.replace(day=1), None),
        (_("Last month"), month_end.replace(day=1), month_end),
        (_("This year"), today.replace(month=1, day=1), None),
        (_("All the records"), None, None),
    ]
    choices: list[tuple[object, Selection]] = [(label, Selection(selection.asset, *days)) for label, *days in periods]
    others = SETTINGS.exclude(asset=selection.asset)[:FLEETS_OFFERED]
    choices += [(each, replace(selection, asset=each.asset)) for each in others]
    return [{"label": label, "url": link("ram-report", **chosen.query)} for label, chosen in choices]


def _charts(report: Report, total: Line) -> list[Any]:
    # Failures with no downtime on record would draw as a fleet that never stopped.
    days = [] if total.failures and total.mttr is None and not report.timeline else report.days
    found = [
        charts.available_chart(gettext("Units available each day"), days, report.units_needed),
        charts.available_chart(gettext("The next two weeks, by what is booked"), report.outlook, report.units_needed),
        charts.timeline_chart(report),
        charts.mtbf_chart(report),
    ]
    return [chart for chart in found if chart]


def _figures(report: Report, total: Line) -> list[Figure]:
    names = {
        "units": figure(len(report.units)),
        "incidents": figure(total.incidents),
        "exposure": figure(total.exposure, total.unit),
        "lower": figure(total.mtbf_lower, total.unit),
        "confidence": percent(report.confidence, 0),
        "z": fixed(total.laplace_z),
        "waiting": figure(total.mwt, "h"),
        "availability": percent(total.availability, 2),
        "lost": figure(total.use_lost, total.unit),
        "needed": figure(report.units_needed),
    }
    no_use = "" if total.exposure else _("The units' use in this period is not known, or is in different measures.")
    no_rate = no_use or _("No failure has been counted. MTBF is at least %(lower)s, with %(confidence)s confidence.")
    no_downtime = _("No failure has its downtime on record.") if total.failures else _("No failure has been counted.")
    mtbf = _("Mean use between failures. At least %(lower)s, with %(confidence)s confidence.")
    trend = _("Laplace z is %(z)s. Above 0 failures come faster, below 0 slower.")
    mttr = _("Mean downtime of a failure, waiting included. Mean waiting: %(waiting)s.")
    if total.mwt is None:
        mttr = _("Mean downtime of a failure, waiting included.")
    inherent = _("Repairs alone. With waiting: %(availability)s.")
    operational = _("Uptime, with every failure and out-of-service period counted as downtime.")
    rows = [
        (_("Failures"), figure(total.failures), _("Units: %(units)s. Incidents: %(incidents)s.")),
        (_("MTBF"), figure(total.mtbf, total.unit), no_rate if total.mtbf is None else mtbf),
        (
            _("Trend"),
            Trend(total.trend).label,
            no_use or _("A trend needs at least 4 failures.") if total.laplace_z is None else trend,
        ),
        (_("MTTR"), figure(total.mttr, "h"), no_downtime if total.mttr is None else mttr),
        (_("Inherent availability"), percent(total.inherent, 2), no_downtime if total.inherent is None else inherent),
        (
            _("Operational availability"),
            percent(total.operational, 2),
            no_downtime if total.operational is None else operational,
        ),
    ]
    if total.use_lost:
        explanation = _("%(exposure)s run, and %(lost)s not run while out of service.")
        rows.append((_("Share of use run"), percent(total.operational_by_use), explanation))
    if report.units_needed:
        rows.append((_("Days short"), figure(report.days_short), _("With under %(needed)s available at some moment.")))
    return [Figure(str(label), str(value), str(explanation) % names) for label, value, explanation in rows]


class RamSettingsList(RecordList):
    rule = "reliability.change"
    queryset = SETTINGS.prefetch_related("recipients__user")
    table = RamSettingsTable
    filterset = RamSettingsFilter
    links = [(_("Add settings"), "ramsettings-add")]


class RamSettingsEdit(RecordEdit):
    rule = "reliability.change"
    queryset = SETTINGS
    form_class = RamSettingsForm
    service = ram.save_ram_settings
    title = _("Service need and monthly e-mail")
    intro = _("Each month's report goes out once the month has ended.")

    def get_context(self) -> dict[str, Any]:
        remove = [{"label": _("Remove"), "url": link("ramsettings-remove", self.record.pk)}] if self.record else []
        return {"buttons": [{"label": _("All report settings"), "url": link("ramsettings-list")}, *remove]}


class RamSettingsRemove(FormPage):
    rule = "reliability.change"
    queryset = SETTINGS
    title = _("Remove these report settings")
    intro = _("The monthly e-mail stops.")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> str:
        ram.delete_ram_settings(self.record)
        return link("ramsettings-list")


def _report_url(asset: Asset) -> str | None:
    return None if asset.component_id else link("ram-report", asset=asset.code)


urlpatterns = [
    path("reliability/ram/", RamReport.as_view(), name="ram-report"),
    path("reliability/ram/settings/", RamSettingsList.as_view(), name="ramsettings-list"),
    path("reliability/ram/settings/add/", RamSettingsEdit.as_view(), name="ramsettings-add"),
    path("reliability/ram/settings/<int:pk>/edit/", RamSettingsEdit.as_view(), name="ramsettings-edit"),
    path("reliability/ram/settings/<int:pk>/remove/", RamSettingsRemove.as_view(), name="ramsettings-remove"),
]
menu = [MenuItem("reliability/failures", _("RAM report"), "ram-report", 40)]
buttons = [Button(Asset, _("RAM report"), _report_url, 71)]
