from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.links import link
from common.tables import FigureColumn
from reliability.fleet.pareto import STEPS_DOWN, Bar, By
from reliability.tables.columns import Computed, ShareColumn


class BarTable(Computed):
    label = tables.Column(_("Name"))
    value = FigureColumn(_("Total"))
    share = ShareColumn(_("Share"))
    cumulative = ShareColumn(_("Cumulative share"))
    failures = FigureColumn(_("Failures"), linkify=lambda record: link("pareto-failures", **record.query))
    unknown = FigureColumn(_("Failures without this figure"))

    def __init__(self, *args: Any, by: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.splits_further = by not in (*STEPS_DOWN, By.ASSET)

    def render_label(self, record: Bar) -> str:
        route = "pareto" if record.goes_deeper or self.splits_further else "pareto-failures"
        query = record.query | ({"by": By.BREAKDOWN.value} if self.splits_further else {})
        return format_html('<a href="{}">{}</a>', link(route, **query), record.label)

    def value_label(self, value: str) -> str:
        return value
