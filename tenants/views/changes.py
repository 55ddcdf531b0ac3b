"""The audit trail: the whole organisation's, and each record's at the foot of its page."""

from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem, Panel
from common.views.lists import RecordList
from tenants.audit import changes_of
from tenants.filters.administration import ChangeFilters
from tenants.models.base import Record
from tenants.models.changes import Change
from tenants.tables.changes import ChangeTable, change_rows

SHOWN = 50


class ChangeList(RecordList):
    rule = "organisation.manage"
    queryset = Change.objects.select_related("user")
    table = ChangeTable
    filterset = ChangeFilters
    title = _("Audit trail")
    intro = _("Who changed what, and when. Imports and the stock ledger keep their own record.")


def _changes(request: HttpRequest, record: Record) -> dict[str, Any] | None:
    entries = [{"change": change, "rows": change_rows(change)} for change in changes_of(record)[:SHOWN]]
    return {"entries": entries} if entries else None


urlpatterns = [path("audit/", ChangeList.as_view(), name="change-list")]
menu = [MenuItem("settings", _("Audit trail"), "change-list", 70)]
panels = [Panel(Record, "tenants/changes.html", _changes, order=99)]
