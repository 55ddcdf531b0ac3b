from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.utils.text import capfirst, slugify
from django.views import View
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig

from common import export
from common.filters import FilterSet
from common.links import link, may_open
from common.paging import PAGE, Pager
from common.searching import matching, newest
from common.tables import Table


class RecordList(View):
    """A filtered, sorted, paged and exportable table: declare `rule`, `queryset`, `table` and `filterset`."""

    rule: str
    queryset: QuerySet
    table: type[Table]
    filterset: type[FilterSet] | None = None
    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    # (label, route) of the buttons above the table; each shows only to those who may open it.
    links: Sequence[tuple[StrOrPromise, str]] = ()
    # For a long history, the field by which it is listed newest first. A search then shows the newest matches at once.
    newest_by = ""
    template_name = "common/list.html"

    def get_queryset(self) -> QuerySet:
        return self.queryset.all()

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        return {}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        rows = self.get_queryset()
        title = self.title or capfirst(rows.model._meta.verbose_name_plural)
        form = None
        if self.filterset:
            filters = self.filterset(request.GET, rows, request=request)
            form = filters.form
            rows = filters.qs if filters.is_valid() else rows.none()
            form.fields.pop("updated_since", None)
        is_cut = False
        if self.newest_by and [name for name, value in request.GET.items() if value] == ["q"]:
            rows, is_cut = newest(rows, self.newest_by)
        table = self.table(rows)
        if (file_format := request.GET.get("export", "")) in export.FORMATS:
            RequestConfig(request, paginate=False).configure(table)
            return export.download(export.table_rows(table), slugify(str(title)), file_format)
        RequestConfig(request, paginate={"per_page": PAGE, "paginator_class": Pager}).configure(table)
        context = {
            "title": title,
            "intro": self.intro,
            "table": table,
            "older_unread": is_cut,
            "filter_form": form,
            "filtered": form is not None and any(request.GET.get(name) for name in form.fields if name != "q"),
            "buttons": [
                {"label": label, "url": url, "primary": index == 0}
                for index, (label, route) in enumerate(self.links)
                if may_open(request, url := link(route))
            ],
        }
        return render(request, self.template_name, context | self.get_context(rows))


class Lookup(View):
    """Answers a `LookupInput` with the first records that match what was typed."""

    rule: str
    queryset: QuerySet
    search_fields: tuple[str, ...] = ("code", "name")
    value_field = "code"

    def find(self, text: str) -> QuerySet | list[Any]:
        return matching(self.queryset.all(), self.search_fields, text)

    def get(self, request: HttpRequest, **kwargs: Any) -> JsonResponse:
        found = self.find(request.GET.get("q", "").replace("\x00", " ").strip()[:200])[:15]
        return JsonResponse(
            {"results": [{"value": getattr(row, self.value_field), "label": str(row)} for row in found]}
        )
