"""The list of a record's changes, at the foot of its page."""

from typing import Any

from django.http import HttpRequest
from django.utils.text import capfirst

from common.extensions import Panel
from tenants.audit import changes_of
from tenants.models.base import Record

SHOWN = 50


def _changes(request: HttpRequest, record: Record) -> dict[str, Any] | None:
    fields = {field.name: field for field in record._meta.concrete_fields}

    def row(name: str, values: list[str]) -> dict[str, Any]:
        field = fields.get(name)
        words = {str(key): label for key, label in (field.flatchoices if field else [])}
        old, new = (words.get(value, value) for value in values)
        return {"label": capfirst(field.verbose_name if field else name), "old": old, "new": new}

    entries = [
        {"change": change, "rows": [row(name, values) for name, values in change.values.items()]}
        for change in changes_of(record)[:SHOWN]
    ]
    return {"entries": entries} if entries else None


panels = [Panel(Record, "tenants/changes.html", _changes, order=99)]
