from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.formatting import figure


class Table(tables.Table):
    """A subclass's Meta inherits from `Table.Meta`. On a phone each row becomes a card."""

    class Meta:
        template_name = "common/table.html"
        empty_text = _("Nothing here yet.")


class FigureColumn(tables.Column):
    """A rounded number with its unit: a fixed `unit`, or the row's own at `unit_from`. Exports keep every digit."""

    attrs = {"cell": {"class": "number"}}

    def __init__(self, *args: Any, unit: str = "", unit_from: str = "", **kwargs: Any) -> None:
        kwargs.setdefault("attrs", self.attrs)
        super().__init__(*args, **kwargs)
        self.unit, self.unit_from = unit, unit_from

    def render(self, value: Any, record: Any) -> str:
        return figure(value, tables.A(self.unit_from).resolve(record) if self.unit_from else self.unit)

    def value(self, value: Any) -> Any:
        return value
