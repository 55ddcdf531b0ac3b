from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View

from assets.models.meters import Meter, Reading
from assets.services.staleness import with_status
from common.extensions import MenuItem
from common.links import link
from common.views.lists import RecordList
from imports import quality
from imports.tables.quality import BackwardRowTable, DuplicateTable, GapTable, UncodedTable
from workorders.filters.failures import FailureFilters
from workorders.services.doubtful_dates import doubtful_dates

RULE = "imports.view"


class Duplicates(RecordList):
    rule = RULE
    title = _("Likely duplicates")
    intro = _("Within an hour of another failure of the same asset and component. One counted twice lowers the MTBF.")
    table = DuplicateTable
    filterset = FailureFilters

    def get_queryset(self) -> QuerySet:
        return quality.likely_duplicates().select_related("asset", "component")


class WithoutCode(RecordList):
    rule = RULE
    title = _("Failures with no code")
    intro = _("They all count as failures, even those that were accidents or vandalism.")
    table = UncodedTable
    filterset = FailureFilters
    links = [(_("Keyword rules"), "keywordrule-list")]

    def get_queryset(self) -> QuerySet:
        return quality.without_code().select_related("asset", "component")


class WithoutComponent(WithoutCode):
    title = _("Failures with no component")
    intro = _("They count for their unit, but end no part's life, so parts seem to last longer than they do.")

    def get_queryset(self) -> QuerySet:
        return quality.without_component().select_related("asset", "component")


class EndsBeforeStarts(RecordList):
    rule = RULE
    title = _("Ends before starts")
    intro = _("Imports rejected these rows. Mend them in the file of rejected rows and import that.")
    table = BackwardRowTable
    links = [(_("Import files"), "importrun-add")]

    def get_queryset(self) -> QuerySet:
        return quality.ends_before_starts().defer("cells").prefetch_related("run")


class Gaps(RecordList):
    rule = RULE
    title = _("Gaps in readings")
    intro = _("Longer than the meter may go unread. Use is taken to be even across a gap, so ages within it are rough.")
    table = GapTable

    def get_queryset(self) -> QuerySet:
        return quality.reading_gaps().select_related("meter__asset")


CHECKS: dict[str, type[RecordList]] = {
    "duplicates": Duplicates,
    "no-code": WithoutCode,
    "no-component": WithoutComponent,
    "ends-before-starts": EndsBeforeStarts,
    "gaps": Gaps,
}


class Overview(View):
    rule = RULE

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        checks = [
            (view.title, view.intro, link(f"quality-{name}"), view().get_queryset().count())
            for name, view in CHECKS.items()
        ]
        held = Reading.objects.filter(voided_at=None).exclude(held_reason="")
        stale = with_status(Meter.objects.all()).filter(stale=True)
        checks += [
            (_("Held readings"), _("They count for nothing until reviewed."), link("reading-held"), held.count()),
            (_("Stale meters"), _("Their last reading is too old."), link("meter-list", stale="true"), stale.count()),
        ]
        intro = _("What in the records could bias the figures, and how much of it there is. Open a check to mend it.")
        context = {"title": _("Data quality"), "intro": intro, "checks": checks, "doubts": doubtful_dates()}
        return render(request, "imports/quality.html", context)


urlpatterns = [
    path("quality/", Overview.as_view(), name="quality"),
    *(path(f"quality/{name}/", view.as_view(), name=f"quality-{name}") for name, view in CHECKS.items()),
]
menu = [MenuItem("data", _("Data quality"), "quality", 20)]
