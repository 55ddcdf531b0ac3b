"""The page of either study is an answer and then sections, each of sentences, charts and a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest
from django_tables2 import RequestConfig

from common.charts import Chart
from common.tables import Table


@dataclass(frozen=True)
class Section:
    """`name` picks its table for a download. A table with a prefix is paged."""

    name: str
    heading: str
    sentences: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    table: Table | None = None


def page(
    request: HttpRequest, answer: Sequence[str], sections: Sequence[Section | None], notes: Sequence[str]
) -> dict[str, Any]:
    for section in sections:
        if section and section.table and section.table.prefix:
            RequestConfig(request, paginate={"per_page": 25}).configure(section.table)
    return {"answer": answer, "sections": [each for each in sections if each], "notes": notes}
