from typing import Any

from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.charts import Chart, bars, line
from common.extensions import Button, MenuItem, record_button
from common.formatting import figure, percent
from common.links import link
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit, RecordVoid
from reliability.charts.axes import SHARE_AXIS, ranked_axis, sideways
from reliability.figures import Figure
from reliability.filters.operations import ShiftFilters
from reliability.forms.production import ShiftForm
from reliability.models.production import ShiftRecord
from reliability.operations.chains import Row
from reliability.operations.production import oee_report
from reliability.services.production import save_shift
from reliability.tables.production import OeeTable, ShiftTable
from reliability.views.findings import Findings, Listing, Section
from tenants import audit

SHIFTS = ShiftRecord.objects.select_related("asset")
LOSSES = {
    "breakdowns": _("Breakdowns"),
    "setup": _("Set-up and adjustment"),
    "minor_stops": _("Minor stops"),
    "reduced_speed": _("Reduced speed"),
    "rejects": _("Rejects"),
    "startup_rejects": _("Start-up rejects"),
}
FACTORS = [
    ("oee", _("OEE"), _("The share of planned time that made good pieces at full speed."), "solid"),
    ("availability", _("Availability"), _("Of planned time, what breakdowns and set-up leave."), "dash"),
    ("performance", _("Performance"), _("Of running time, what minor stops and reduced speed leave."), "dot"),
    ("quality", _("Quality"), _("Of the output, what rejects leave."), "dashdot"),
]


class OeePage(Findings):
    rule = "reliability.view"
    title = _("Where is production time lost?")
    intro = _("Overall equipment effectiveness (OEE) and its six losses.")
    missing = _(
        "There are no shift records for this choice. Record a shift, or import a file with the columns asset, time, "
        "planned_minutes, ideal_cycle_seconds and total_count, and those of the losses."
    )
    links = [
        (_("Record a shift"), "shiftrecord-add"),
        (_("Shift records"), "shiftrecord-list"),
        (_("Import files"), "importrun-add"),
    ]

    def get_form(self) -> Any:
        self.filters = ShiftFilters(self.request.GET, ShiftRecord.objects.all())
        for name in ("q", "void", "updated_since"):
            del self.filters.form.fields[name]
        return self.filters.form

    def sections(self, form: Any) -> list[Section]:
        if (report := oee_report(self.filters.qs)) is None:
            return []
        overall = report.overall
        worst = max(LOSSES, key=lambda name: overall[name])
        names = {"loss": LOSSES[worst], "time": figure(overall[worst], "h"), "planned": figure(overall["planned"], "h")}
        section = Section(
            answer=gettext("The largest loss is “%(loss)s”: %(time)s of %(planned)s.") % names
            if overall[worst]
            else "",
            figures=[Figure(str(label), percent(overall[name]), str(text)) for name, label, text, _dash in FACTORS],
            charts=[_losses(overall), _course(report.periods)],
            listings=[
                Listing("assets", _("Assets, worst first"), OeeTable(report.assets, exclude=["start"])),
                Listing("periods", _("Over time"), OeeTable(report.periods[::-1], exclude=["asset"])),
            ],
        )
        return [section]


def _losses(overall: Row) -> Chart:
    trace = sideways(bars(gettext("Hours"), [overall[name] for name in LOSSES], range(len(LOSSES))))
    summary = gettext("Planned time that made no good pieces. Rejects count with the time that making them takes.")
    axis = ranked_axis([str(label) for label in LOSSES.values()])
    return Chart(gettext("The six losses"), summary, [trace], gettext("Hours"), layout={"yaxis": axis})


def _course(periods: list[Row]) -> Chart | None:
    days = [row["start"] for row in periods]
    traces = [line(label, days, [row[name] for row in periods], dash) for name, label, _text, dash in FACTORS]
    summary = gettext("For each day, or each month over a long period.")
    return Chart(gettext("OEE over time"), summary, traces, layout={"yaxis": SHARE_AXIS}) if len(days) > 1 else None


class ShiftList(RecordList):
    rule = "reliability.view"
    queryset = SHIFTS
    table = ShiftTable
    filterset = ShiftFilters
    links = [(_("Record a shift"), "shiftrecord-add"), (_("OEE"), "oee")]


class ShiftDetail(RecordDetail):
    rule = "reliability.view"
    queryset = SHIFTS
    facts = ShiftForm.Meta.fields


class ShiftAdd(RecordEdit):
    rule = "production.add"
    queryset = SHIFTS
    form_class = ShiftForm
    service = save_shift
    intro = _("One record for each product that the shift made, with the time that went to it.")


class ShiftEdit(ShiftAdd):
    rule = "reliability.change"


class ShiftVoid(RecordVoid):
    rule = "reliability.change"
    queryset = SHIFTS
    service = audit.void


def _oee_of(asset: Asset) -> str | None:
    return link("oee", asset=asset.code) if SHIFTS.filter(asset.subtree("asset")).exists() else None


urlpatterns = [
    path("reliability/oee/", OeePage.as_view(), name="oee"),
    path("shifts/", ShiftList.as_view(), name="shiftrecord-list"),
    path("shifts/add/", ShiftAdd.as_view(), name="shiftrecord-add"),
    path("shifts/<int:pk>/", ShiftDetail.as_view(), name="shiftrecord-detail"),
    path("shifts/<int:pk>/edit/", ShiftEdit.as_view(), name="shiftrecord-edit"),
    path("shifts/<int:pk>/void/", ShiftVoid.as_view(), name="shiftrecord-void"),
]
menu = [MenuItem("reliability/time", _("OEE"), "oee", 20)]
buttons = [
    Button(Asset, _("OEE"), _oee_of, 73),
    record_button(ShiftRecord, _("Edit"), "shiftrecord-edit"),
    record_button(ShiftRecord, _("Void"), "shiftrecord-void", 90),
]
