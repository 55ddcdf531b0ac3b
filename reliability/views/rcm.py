from collections import Counter
from typing import Any

from django.db.models import Count, Q
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.filters.catalogue import CatalogueFilters
from assets.models.catalogue import AssetModel
from common.charts import Chart, bars
from common.extensions import Button, MenuItem, record_button
from common.formatting import figure, percent
from common.links import link, may_open
from common.views.lists import RecordList
from common.views.records import RecordDetail, RecordEdit
from reliability.charts.axes import MOST_RANKED, ranked_axis, sideways
from reliability.figures import Figure
from reliability.forms.rcm import RcmLineForm
from reliability.models.rcm import RcmLine
from reliability.operations.chains import Row
from reliability.operations.rcm import Worksheet, worksheet
from reliability.services.rcm import save_line
from reliability.tables.rcm import UntreatedTable, WorksheetsTable, WorksheetTable
from reliability.views.findings import Findings, Listing, Remove, Section

LINES = RcmLine.objects.select_related("model", "component", "plan")


class WorksheetList(RecordList):
    rule = "reliability.view"
    queryset = AssetModel.objects.annotate(
        lines=Count("rcm_lines"), undecided=Count("rcm_lines", Q(rcm_lines__task=""))
    ).order_by("code")
    table = WorksheetsTable
    filterset = CatalogueFilters
    title = _("Is there a task against each way of failing?")
    intro = _("One RCM worksheet for each asset model.")


class WorksheetPage(Findings):
    rule = "reliability.view"
    queryset = AssetModel.objects.all()

    def record_context(self) -> dict[str, Any]:
        url = link("rcmline-add", model=self.record.pk)
        add = [{"label": _("Add failure mode"), "url": url, "primary": True}] if may_open(self.request, url) else []
        return {"kind": _("RCM worksheet"), "buttons": add}

    def sections(self, form: Any) -> list[Section]:
        sheet = worksheet(self.record)
        if may_open(self.request, link("rcmline-add")):
            for row in sheet.untreated:
                row["url"] = self._remedy(row)
        ranking = _("Criticality is severity times occurrence, each from 1 to 5. Occurrence follows the failures.")
        listings = [
            Listing("lines", _("Worksheet"), WorksheetTable(sheet.lines), ranking),
            Listing("untreated", _("Modes that occur with no task against them"), UntreatedTable(sheet.untreated)),
        ]
        warnings = [] if sheet.units else [gettext("No asset has this model, so no failures can be counted.")]
        warnings += [
            gettext("%(gap)s Lines concerned: %(count)s.") % {"count": count, "gap": gap}
            for gap, count in Counter(row["gap"] for row in sheet.lines if row["gap"]).items()
        ]
        charts = [_criticality(sheet.lines)]
        return [Section(warnings=warnings, figures=_figures(sheet), charts=charts, listings=listings)]

    def _remedy(self, row: Row) -> str:
        if row["line"]:
            return link("rcmline-edit", row["line"])
        given = {"mode": row["mode"]} if row["mode"] else {"takes_other_modes": "on"}
        return link("rcmline-add", model=self.record.pk, component=row["component"] or "", **given)


def _figures(sheet: Worksheet) -> list[Figure]:
    bare = sum(row["failures"] for row in sheet.untreated)
    return [
        Figure(gettext("Failures"), figure(sheet.failures), gettext("Counted on this model's units and their parts.")),
        Figure(
            gettext("With no task against them"),
            percent(bare / sheet.failures if sheet.failures else None, 0),
            gettext("Choosing to run to failure counts as a task."),
        ),
        Figure(gettext("Unit-years"), figure(sheet.unit_years), gettext("Calendar time observed, all units together.")),
    ]


def _criticality(lines: list[Row]) -> Chart | None:
    if not (ranked := [row for row in lines if row["criticality"]][:MOST_RANKED]):
        return None
    traces = [
        sideways(bars(label, [ranked[at]["criticality"] for at in own], own, pattern))
        for label, is_open, pattern in ((gettext("Has its task"), False, ""), (gettext("Not finished"), True, "/"))
        if (own := [at for at, row in enumerate(ranked) if bool(row["gap"]) == is_open])
    ]
    axes = {"xaxis": {"range": [0, 25]}, "yaxis": ranked_axis([row["mode"] for row in ranked])}
    summary = gettext("Severity times occurrence. Hatched modes have no task in force.")
    return Chart(gettext("The most critical modes"), summary, traces, layout=axes | {"barmode": "stack"})


class LineDetail(RecordDetail):
    rule = "reliability.view"
    queryset = LINES
    facts = [name for name in RcmLineForm.Meta.fields if name != "mode"]


class LineEdit(RecordEdit):
    rule = "reliability.change"
    queryset = LINES
    form_class = RcmLineForm
    service = save_line

    def perform(self, form: Any) -> str:
        return link("rcm-worksheet", super().perform(form).model_id)


class LineRemove(Remove):
    rule = "reliability.change"
    queryset = LINES

    def way_back(self) -> str:
        return link("rcm-worksheet", self.record.model_id)


urlpatterns = [
    path("reliability/rcm/", WorksheetList.as_view(), name="rcm-list"),
    path("reliability/rcm/<int:pk>/", WorksheetPage.as_view(), name="rcm-worksheet"),
    path("reliability/rcm/lines/add/", LineEdit.as_view(), name="rcmline-add"),
    path("reliability/rcm/lines/<int:pk>/", LineDetail.as_view(), name="rcmline-detail"),
    path("reliability/rcm/lines/<int:pk>/edit/", LineEdit.as_view(), name="rcmline-edit"),
    path("reliability/rcm/lines/<int:pk>/remove/", LineRemove.as_view(), name="rcmline-remove"),
]
menu = [MenuItem("reliability/causes", _("RCM worksheets"), "rcm-list", 50)]
buttons = [
    record_button(AssetModel, _("RCM worksheet"), "rcm-worksheet", 70),
    record_button(RcmLine, _("Edit"), "rcmline-edit"),
    Button(RcmLine, _("RCM worksheet"), lambda line: link("rcm-worksheet", line.model_id), 60),
    record_button(RcmLine, _("Remove"), "rcmline-remove", 90),
]
