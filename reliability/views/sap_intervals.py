from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_tables2 import RequestConfig

from common import export
from common.extensions import MenuItem
from reliability.services.sap_intervals import accepted_intervals
from reliability.tables.sap_intervals import SapIntervalTable

TITLE = _("Intervals for SAP")
INTRO = _("The accepted intervals that are in force, one row for each maintenance item to key into SAP (IP41).")


class SapIntervals(View):
    rule = "reliability.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        table = SapIntervalTable(accepted_intervals())
        if (file_format := request.GET.get("export", "")) in export.FORMATS:
            return export.download(export.table_rows(table), "intervals-for-sap", file_format)
        RequestConfig(request, paginate={"per_page": 50}).configure(table)
        return render(request, "common/list.html", {"title": TITLE, "intro": INTRO, "table": table})


urlpatterns = [path("intervals-for-sap/", SapIntervals.as_view(), name="sap-intervals")]
menu = [MenuItem("data", TITLE, "sap-intervals", 30)]
