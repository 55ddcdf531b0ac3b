"""Columns for rows that are worked out, not stored. A download keeps every digit."""

from collections.abc import Iterable
from typing import Any

import django_tables2 as tables

from common.formatting import money, percent
from common.links import link
from common.tables import FigureColumn
from tenants.scoping import current_organisation


class ShareColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return percent(value, self.digits - 1)


class AmountColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return money(value, current_organisation().currency)


class LabelColumn(tables.Column):
    def __init__(self, verbose_name: Any, choices: Iterable[tuple[Any, Any]], **kwargs: Any) -> None:
        super().__init__(verbose_name, **kwargs)
        self.labels = dict(choices)

    def render(self, value: Any) -> str:
        return str(self.labels[value])


def link_column(verbose_name: Any, route: str, key: str) -> tables.Column:
    """Leads to the record whose id the row has under `key`."""
    return tables.Column(verbose_name, linkify=lambda record: link(route, record[key]) if record[key] else None)
