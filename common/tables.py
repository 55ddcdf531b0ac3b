from collections.abc import Callable, Mapping, Sequence
from functools import partial
from inspect import ismethod
from typing import Any

import django_tables2 as tables
from django.db.models import F, QuerySet
from django.template import defaultfilters
from django.utils.formats import localize
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString, mark_safe
from django.utils.timezone import template_localtime  # type: ignore[attr-defined]
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.formatting import figure

_signature, _signatures = tables.utils.signature, dict[Any, Any]()


def _remembered_signature(function: Any) -> Any:
    if (code := getattr(function, "__code__", None)) is None or hasattr(function, "__wrapped__"):
        return _signature(function)
    if (key := (code, ismethod(function))) not in _signatures:
        _signatures[key] = _signature(function)
    return _signatures[key]


# django-tables2 inspects a column's functions anew for each cell, which is a quarter of a list's time.
tables.utils.signature = _remembered_signature


class Table(tables.Table):
    """On a phone each row becomes a card. A subclass that has a Meta inherits it from `Table.Meta`."""

    # What the statistic in a column means, by the column's name. It is shown under the table.
    meanings: Mapping[str, StrOrPromise] = {}

    class Meta:
        template_name = "common/table.html"
        empty_text = _("Nothing here yet.")
        row_attrs = {"class": lambda record: "void" if getattr(record, "voided_at", None) else None}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        # django-tables2 gives a class with no Meta of its own the library's defaults, not its parent's.
        if "Meta" not in vars(type(self)):
            for name in ("template_name", "empty_text", "row_attrs"):
                kwargs.setdefault(name, getattr(self.Meta, name, None))
        super().__init__(*args, **kwargs)
        for bound in self.columns:
            if isinstance(bound.column, tables.BooleanColumn):
                bound.column.yesno = (_("Yes"), _("No"))
            # The library compiles a template for each date.
            if (
                isinstance(bound.column, tables.DateColumn | tables.DateTimeColumn)
                and bound.render == bound.column.render
            ):
                bound.render = _date_renderer(bound.column.template_code.split('"')[1])

    def explained(self) -> list[tuple[str, StrOrPromise]]:
        return [(column.header, self.meanings[column.name]) for column in self.columns if column.name in self.meanings]

    def body(self) -> SafeString:
        """The rows' HTML. A template takes several times as long over it."""
        openings = [
            format_html('<td data-label="{}" {}', column.header, column.attrs["td"].as_html())
            for column in self.columns
        ]
        html = []
        for row in self.paginated_rows:
            html.append(f"<tr {row.attrs.as_html()}>")
            for opening, cell in zip(openings, row, strict=True):
                text = conditional_escape(cell if isinstance(cell, str) else localize(template_localtime(cell)))
                html.append(f"{opening}{' data-empty' if text in ('—', '') else ''}>{text}</td>")
            html.append("</tr>\n")
        return mark_safe("".join(html))


def _date_renderer(date_format: str) -> Callable[[Any], str]:
    return lambda value: defaultfilters.date(template_localtime(value), date_format)


class FigureColumn(tables.Column):
    """A rounded number with its unit: a fixed `unit`, or the row's own at `unit_from`. Exports keep every digit."""

    attrs = {"cell": {"class": "number"}}

    def __init__(self, *args: Any, unit: str = "", unit_from: str = "", digits: int = 3, **kwargs: Any) -> None:
        kwargs.setdefault("attrs", self.attrs)
        super().__init__(*args, **kwargs)
        self.unit, self.unit_from, self.digits = unit, unit_from, digits

    def render(self, value: Any, record: Any) -> str:
        return figure(value, tables.A(self.unit_from).resolve(record) if self.unit_from else self.unit, self.digits)

    def value(self, value: Any) -> Any:
        return value

    def order(self, queryset: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        """Unknown figures sort last, whichever way the column runs and whichever the database."""
        field = F(str(self.accessor))
        return queryset.order_by((field.desc if is_descending else field.asc)(nulls_last=True), "pk"), True


def table_panel(
    heading: StrOrPromise,
    table: type[Table],
    rows: QuerySet,
    more_url: str = "",
    *,
    shown: int = 10,
    exclude: Sequence[str] = (),
) -> dict[str, Any] | None:
    """The context of `common/table_panel.html` with the first rows, or None if there are none."""
    if not (first := list(rows[:shown])):
        return None
    whole = partial(table, rows, exclude=exclude)
    return {"heading": heading, "table": table(first, exclude=exclude), "whole_table": whole, "more_url": more_url}
