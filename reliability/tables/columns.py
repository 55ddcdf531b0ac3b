"""Columns that several tables share. A download keeps every digit."""

from collections.abc import Iterable
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from common.formatting import fixed, money, percent
from common.links import link
from common.tables import FigureColumn, Table
from tenants.scoping import current_organisation


class LabelColumn(tables.Column):
    def __init__(self, verbose_name: Any, choices: Iterable[tuple[Any, Any]], **kwargs: Any) -> None:
        super().__init__(verbose_name, **kwargs)
        self.labels = dict(choices)

    def render(self, value: Any) -> str:
        return str(self.labels[value])


def link_column(verbose_name: Any, route: str, key: str) -> tables.Column:
    """Leads to the record whose id the row has under `key`."""
    return tables.Column(verbose_name, linkify=lambda record: link(route, record[key]) if record[key] else None)


class MoneyColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return money(value, current_organisation().currency)


class ScoreColumn(FigureColumn):
    """With a fixed number of decimal places, so that a column's figures line up."""

    def __init__(self, *args: Any, places: int = 2, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.places = places

    def render(self, value: Any, record: Any) -> str:
        return fixed(value, self.places)


class ShareColumn(ScoreColumn):
    def __init__(self, *args: Any, places: int = 1, **kwargs: Any) -> None:
        super().__init__(*args, places=places, **kwargs)

    def render(self, value: Any, record: Any) -> str:
        return percent(value, self.places)


def with_note(text: Any, note: str) -> str:
    return format_html('<span>{}<br><span class="small fw-normal text-body-secondary">{}</span></span>', text, note)


class Computed(Table):
    """Its rows come in an order of their own."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, orderable=False, **kwargs)
