"""The bases of pages that answer a question with figures, charts and tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from django_tables2 import RequestConfig

from common import export
from common.charts import Chart
from common.extensions import buttons_for, panels_for
from common.links import link, may_open
from common.tables import Table
from common.views.records import FormPage, RecordView
from reliability.figures import Figure
from tenants import audit


@dataclass(frozen=True)
class Listing:
    """`key` names the table in a download's address."""

    key: str
    heading: StrOrPromise
    table: Table
    explanation: StrOrPromise = ""


@dataclass
class Section:
    heading: StrOrPromise = ""
    answer: StrOrPromise = ""
    warnings: Sequence[str] = ()
    figures: Sequence[Figure] = ()
    charts: Sequence[Chart | None] = ()
    notes: Sequence[str] = ()
    listings: list[Listing] = field(default_factory=list)


class Findings(RecordView):
    """Declare `rule` and `sections`. With no sections, the page says what is `missing`."""

    title: StrOrPromise = ""
    intro: StrOrPromise = ""
    missing: StrOrPromise = ""
    links: Sequence[tuple[StrOrPromise, str]] = ()
    template_name = "reliability/findings.html"

    def get_form(self) -> Any:
        return None

    def sections(self, form: Any) -> list[Section]:
        raise NotImplementedError

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = self.get_form()
        sections = self.sections(form) if form is None or form.is_valid() else []
        listings = {listing.key: listing for section in sections for listing in section.listings}
        if (file_format := request.GET.get("export", "")) in export.FORMATS and listings:
            if (wanted := listings.get(request.GET.get("table") or next(iter(listings)))) is None:
                raise Http404
            return export.download(export.table_rows(wanted.table), slugify(str(wanted.heading)), file_format)
        for key, listing in listings.items():
            listing.table.prefix = f"{key}-"
            RequestConfig(request, paginate={"per_page": 20}).configure(listing.table)
        own = [{"label": label, "url": url} for label, route in self.links if may_open(request, url := link(route))]
        context = {
            "object": self.record,
            "title": self.title or str(self.record),
            "intro": self.intro,
            "missing": self.missing,
            "form": form,
            "sections": sections,
            "buttons": own,
            "fold_buttons": True,
        }
        if self.record:
            context |= self.record_context()
        return render(request, self.template_name, context | self.get_context())

    def record_context(self) -> dict[str, Any]:
        return {
            "kind": self.record._meta.verbose_name.capitalize(),
            "buttons": buttons_for(self.request, self.record),
            "panels": panels_for(self.request, self.record),
        }


class Remove(FormPage):
    """Deletes a record that no history depends on: declare `rule` and `queryset`."""

    intro = _("This cannot be undone.")
    submit = _("Remove")
    done = _("Removed.")

    def get_title(self) -> StrOrPromise:
        return _("Remove %(kind)s") % {"kind": self.record._meta.verbose_name}

    def way_back(self) -> str:
        return link(f"{self.record._meta.model_name}-list")

    def perform(self, form: Any) -> str:
        back = self.way_back()
        audit.delete(self.record)
        return back
