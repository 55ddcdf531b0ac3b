"""The search box of the top bar."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views import View
from django_stubs_ext import StrOrPromise

from assets.models.tree import Asset
from assets.tables.tree import AssetTable
from assets.views.tree import best_matches
from common.links import link
from common.searching import NEWEST, matching, newest
from common.tables import Table
from common.text import fold
from workorders.filters.failures import FailureFilters
from workorders.filters.orders import OrderFilter
from workorders.filters.rotables import RotableFilters
from workorders.services.board import ORDERS
from workorders.tables.failures import FoundFailureTable
from workorders.tables.orders import OrderTable
from workorders.tables.rotables import RotableTable
from workorders.views.failures import FAILURES
from workorders.views.rotables import ROTABLES

SHOWN = 8


@dataclass(frozen=True)
class Kind:
    """`key` is the field that names one record; `history` the one, if any, by which its rows grow old."""

    heading: StrOrPromise
    rows: QuerySet
    table: type[Table]
    key: str
    fields: tuple[str, ...] = ()
    history: str = ""
    hidden: tuple[str, ...] = ()

    def named(self, text: str) -> list[Any]:
        wanted = Q(**{f"{self.key}__in": {text, text.upper(), text.lower()}}) & ~Q(**{self.key: ""})
        if self.history == "number" and (digits := text.removeprefix("#")).isdecimal() and len(digits) < 10:
            wanted |= Q(number=int(digits))
        return list(self.rows.filter(wanted).order_by()[:SHOWN])

    def containing(self, text: str) -> tuple[list[Any], bool]:
        """The first matches, and whether older rows were left unread."""
        if self.rows.model is Asset:
            return list(best_matches(self.rows.all(), text)[:SHOWN]), False
        rows, is_cut = newest(self.rows.all(), self.history) if self.history else (self.rows.all(), False)
        return list(matching(rows, self.fields, text)[:SHOWN]), is_cut


KINDS = [
    Kind(_("Assets"), Asset.objects.select_related("parent", "model"), AssetTable, "code"),
    Kind(_("Serial numbers"), ROTABLES, RotableTable, "serial", RotableFilters.search_fields, hidden=("warranty_end",)),
    Kind(
        _("Work orders"),
        ORDERS,
        OrderTable,
        "reference",
        OrderFilter.search_fields,
        history="number",
        hidden=("priority", "scheduled_on", "total_cost"),
    ),
    Kind(_("Failures"), FAILURES, FoundFailureTable, "reference", FailureFilters.search_fields, history="time"),
]


class Search(View):
    rule = "home.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        text = " ".join(request.GET.get("q", "").replace("\x00", " ").split())[:200]
        context: dict[str, Any] = {"title": _("Search"), "text": text, "newest": NEWEST, "found": [], "unread": []}
        if not text:
            return render(request, "cmms/search.html", context)
        named = [kind.named(text) for kind in KINDS]
        exact = [row for rows in named for row in rows]
        if response := self._straight_to(exact, text):
            return response
        for kind, first in zip(KINDS, named, strict=True):
            rows, is_cut = kind.containing(text)
            exact += [row for row in rows if row not in first and fold(getattr(row, kind.key)) == fold(text)]
            more = {"heading": kind.heading, "url": link(f"{kind.rows.model._meta.model_name}-list", q=text, all=1)}
            if shown := list(dict.fromkeys([*first, *rows])):
                context["found"].append({**more, "table": kind.table(shown, exclude=kind.hidden)})
            elif is_cut:
                context["unread"].append(more)
        return self._straight_to(exact, text) or render(request, "cmms/search.html", context)

    def _straight_to(self, exact: list[Any], text: str) -> HttpResponse | None:
        if len(exact) != 1 or "all" in self.request.GET:
            return None
        others = _("See everything else that matches “%(text)s”") % {"text": text}
        messages.info(self.request, format_html('<a href="{}">{}</a>', link("search", q=text, all=1), others))
        return redirect(exact[0])


urlpatterns = [path("search/", Search.as_view(), name="search")]
