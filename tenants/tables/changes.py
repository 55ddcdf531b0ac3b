import json
from contextlib import suppress
from datetime import datetime
from decimal import InvalidOperation

import django_tables2 as tables
from django.apps import apps
from django.db import models
from django.urls import NoReverseMatch
from django.utils.formats import date_format, localize
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from common.formatting import exact
from common.links import link
from common.tables import Table
from tenants.filters.administration import record_types
from tenants.models.changes import Change


def change_rows(change: Change) -> list[dict[str, str]]:
    """Each changed field's `label`, with its `old` and `new` value in the reader's words."""
    fields = {}
    rows: list[dict[str, str]] = []
    with suppress(LookupError):
        fields = {field.name: field for field in apps.get_model(change.record_type)._meta.concrete_fields}
    for name, values in change.values.items():
        field = fields.get(name)
        words = {str(key): str(label) for key, label in (field.flatchoices if field else [])}
        if field and field.get_internal_type() == "BooleanField":
            words = {"True": str(_("Yes")), "False": str(_("No"))}
        old, new = (words.get(value) or _localised(value, field) for value in values)
        row = {"label": capfirst(str(field.verbose_name) if field else name), "old": old, "new": new}
        rows += (name == "custom" and _custom_rows(old, new)) or [row]
    return rows


def _localised(value: str, field: models.Field | None) -> str:
    """The trail stores numbers and times as Python writes them."""
    with suppress(ValueError, InvalidOperation):
        if isinstance(field, models.FloatField | models.DecimalField):
            return exact(value)
        if isinstance(field, models.DateTimeField):
            return date_format(datetime.fromisoformat(value), "DATETIME_FORMAT")
        if isinstance(field, models.DateField):
            return date_format(datetime.fromisoformat(value))
    return value


def _custom_rows(old: str, new: str) -> list[dict[str, str]]:
    try:
        before, after = json.loads(old or "{}"), json.loads(new)
    except ValueError:  # The trail cuts very long values short.
        return []
    changed = [key for key in before | after if before.get(key) != after.get(key)]
    return [
        {"label": key, "old": localize(before.get(key, "")), "new": localize(after.get(key, ""))} for key in changed
    ]


def _address(record: Change) -> str | None:
    with suppress(NoReverseMatch):
        if record.action != Change.Action.DELETED:
            return link(f"{record.record_type.partition('.')[2]}-detail", record.record_id)
    return None


def _lines(change: Change) -> list[str]:
    shape = "{label}: {old} → {new}"
    rows = [(shape if row["old"] else "{label}: {new}").format(**row) for row in change_rows(change)]
    return [change.note, *rows] if change.note else rows


class ChangeTable(Table):
    record_name = tables.Column(_("Record"), linkify=_address)
    record_type = tables.Column(_("Kind of record"))
    time = tables.DateTimeColumn(verbose_name=_("Time"))
    user = tables.Column(_("By"), default="Rocof", order_by="user__username")
    action = tables.Column(_("Action"))
    details = tables.Column(_("Details"), empty_values=(), orderable=False, attrs={"td": {"class": "small text-break"}})

    def render_record_type(self, value: str) -> str:
        return record_types().get(value, value)

    def render_details(self, record: Change) -> str:
        return format_html("<div>{}</div>", format_html_join("", "<div>{}</div>", zip(_lines(record))))

    def value_details(self, record: Change) -> str:
        return "\n".join(_lines(record))
