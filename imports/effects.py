"""What an import did to each type of record, with examples. A trial keeps this when all else is rolled back."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.apps import apps
from django.utils.text import capfirst

from imports.models.runs import FormerValues
from imports.ranges import Ranges, size_of
from tenants.models.base import Record

_EXAMPLES = 3


def effects(created: dict[str, Ranges], former: Sequence[FormerValues]) -> list[dict[str, Any]]:
    found = []
    for label, ranges in created.items():
        if issubclass(model := apps.get_model(label), Record):
            start, end = ranges[0]
            first = model.objects.filter(pk__range=(start, min(end, start + _EXAMPLES - 1))).order_by("pk")
            found.append(_effect("created", model, size_of(ranges), [str(record) for record in first]))
    changed: dict[tuple[str, bool], list[FormerValues]] = defaultdict(list)
    for each in former:
        changed[each.record_type, each.was_removed].append(each)
    for (label, was_removed), alike in changed.items():
        if issubclass(model := apps.get_model(label), Record):
            examples = [] if was_removed else [_change(model, each) for each in alike[:_EXAMPLES]]
            found.append(_effect("removed" if was_removed else "updated", model, len(alike), examples))
    return found


def _effect(action: str, model: Any, count: int, examples: list[str]) -> dict[str, Any]:
    records = str(capfirst(model._meta.verbose_name_plural))
    return {"action": action, "records": records, "count": count, "examples": [each[:200] for each in examples]}


def _change(model: Any, former: FormerValues) -> str:
    names = [name for name in former.values if name not in getattr(model, "unaudited", ())]
    fields = ", ".join(str(model._meta.get_field(name).verbose_name) for name in names)
    record = model.objects.get(pk=former.record_id)
    return f"{record} ({fields})" if fields else str(record)
