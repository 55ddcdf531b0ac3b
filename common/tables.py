from collections.abc import Sequence
from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.formatting import figure


class Table(tables.Table):
    """On a phone each row becomes a card. A subclass that has a Meta inherits it from `Table.Meta`."""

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
    first = list(rows[:shown])
    return {"heading": heading, "table": table(first, exclude=exclude), "more_url": more_url} if first else None
