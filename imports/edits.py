"""Tells what people have entered or edited here from what imports wrote, by the audit trail."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from common.validation import moment
from imports.rows import Rows
from tenants.models.changes import Change

T = TypeVar("T")
# Starts the note of every trail entry that an import makes. It is compared, so it is not translated.
IMPORT_NOTE = "Import: "


def chunks(items: Iterable[T], size: int = 5000) -> Iterator[Sequence[T]]:
    whole = list(items)
    return (whole[start : start + size] for start in range(0, len(whole), size))


def changes_by_hand(model: type[Model]) -> QuerySet[Change]:
    return Change.objects.filter(record_type=model._meta.label_lower).exclude(note__startswith=IMPORT_NOTE).order_by()


class Edits:
    def __init__(self, rows: Rows, model: type[Model], ids: Iterable[int]) -> None:
        self._rows = rows
        self._fields: dict[int, set[str]] = defaultdict(set)
        for chunk in [] if rows.options.overwrite else chunks(ids):
            for pk, values in changes_by_hand(model).filter(record_id__in=chunk).values_list("record_id", "values"):
                self._fields[pk] |= values.keys()

    def any(self, record: Model) -> bool:
        return bool(self._fields.get(record.pk))

    def has(self, record: Model, name: str) -> bool:
        return name in self._fields.get(record.pk, ())

    def allowed(self, at: int, record: Any, differing: dict[str, Any]) -> dict[str, Any]:
        """The new values that overwrite no edit. The others are reported as conflicts of row `at`."""
        allowed = {}
        for name, value in differing.items():
            field = record._meta.get_field(name)
            if not self.has(record, field.name):
                allowed[name] = value
                continue
            if field.is_relation and isinstance(value, int):
                value = field.related_model.objects.get(pk=value)
            names = {"field": field.verbose_name, "kept": _shown(getattr(record, field.name)), "new": _shown(value)}
            text = _("%(record)s: “%(field)s” was set to “%(kept)s” here, which is kept. The file has “%(new)s”.")
            self._rows.conflict(at, text % {"record": record, **names})
        return allowed


def _shown(value: Any) -> str:
    if isinstance(value, datetime):
        return moment(value)
    return "" if value is None else f"{value:g}" if isinstance(value, float) else str(value)[:100]
