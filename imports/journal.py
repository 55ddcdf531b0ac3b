"""Notes what an import writes, whichever service writes it, so that every kind can be previewed and undone.

It watches the statements, because bulk writes send no signal. The rows that an UPDATE or DELETE is about to touch are
copied first. A statement that it cannot follow makes the import one that cannot be undone.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.models import Field, Max, Model
from django.db.models.signals import pre_save
from django.dispatch import receiver

from assets.models.tree import Stamp
from imports.edits import IMPORT_NOTE, chunks
from imports.models.runs import FormerValues, ImportRun
from imports.ranges import Ranges, extend, size_of
from tenants.models.base import Scoped
from tenants.models.changes import Change
from tenants.models.jobs import Job

_WRITE = re.compile(r'\s*(INSERT(?: OR IGNORE)? INTO|UPDATE|DELETE FROM) "?(\w+)"?')
_note: ContextVar[str] = ContextVar("import_note", default="")


@cache
def _tables() -> dict[str, type[Model]]:
    data = (model for model in apps.get_models() if issubclass(model, Scoped))
    return {model._meta.db_table: model for model in data if model not in (Change, Stamp, Job, ImportRun)}


class Journal:
    def __init__(self) -> None:
        self.is_complete = True
        self._last_id: dict[type[Model], int] = {}
        self._inserted: Counter[type[Model]] = Counter()
        self._before: dict[type[Model], dict[int, dict[str, Any]]] = defaultdict(dict)

    def __call__(self, execute: Callable[..., Any], sql: str, params: Any, many: bool, context: dict[str, Any]) -> Any:
        write = _WRITE.match(sql)
        if not write or (model := _tables().get(write[2])) is None:
            return execute(sql, params, many, context)
        if model not in self._last_id:
            self._last_id[model] = model._base_manager.aggregate(last=Max("pk"))["last"] or 0
        if not write[1].startswith("INSERT"):
            self._copy(model, sql, None if many else params)
            return execute(sql, params, many, context)
        self.is_complete &= "DO UPDATE" not in sql
        result = execute(sql, params, many, context)
        self._inserted[model] += max(context["cursor"].rowcount, 0)
        return result

    def _copy(self, model: type[Model], sql: str, params: Any) -> None:
        head, _where, condition = sql.partition(" WHERE ")
        if params is None or not condition or "SELECT " in head or " RETURNING " in condition:
            self.is_complete = False
            return
        with connection.cursor() as cursor:
            own = params[len(params) - condition.count("%s") :]
            cursor.execute(f'SELECT "id" FROM "{model._meta.db_table}" WHERE {condition}', own)
            ids = [pk for (pk,) in cursor.fetchall() if pk <= self._last_id[model] and pk not in self._before[model]]
        for chunk in chunks(ids):
            self._before[model] |= {pk: snapshot(each) for pk, each in model._base_manager.in_bulk(chunk).items()}

    def created(self, reported: dict[str, Ranges]) -> dict[str, Ranges]:
        """The ids of the new rows. `reported` has those that the kind itself told of."""
        found = {}
        for model, inserted in self._inserted.items():
            ids = model._base_manager.filter(pk__gt=self._last_id[model]).order_by("pk").values_list("pk", flat=True)
            ranges = extend([], ids.iterator(20_000))
            # SQLite has one writer at a time. Elsewhere, more rows than were inserted means that some are another's.
            if connection.vendor != "sqlite" and size_of(ranges) > inserted:
                ranges = reported.get(model._meta.label_lower, [])
                self.is_complete &= size_of(ranges) == inserted
            if ranges:
                found[model._meta.label_lower] = ranges
        return found

    def former_values(self) -> Iterator[FormerValues]:
        for model, records in self._before.items():
            for chunk in chunks(records):
                present = model._base_manager.in_bulk(chunk)
                for pk in chunk:
                    old, new = records[pk], snapshot(present[pk]) if pk in present else {}
                    if values := {
                        name: [old[name], new.get(name)] for name in old if not new or old[name] != new[name]
                    }:
                        label = model._meta.label_lower
                        yield FormerValues(record_type=label, record_id=pk, values=values, was_removed=not new)


@contextmanager
def journal() -> Iterator[Journal]:
    with connection.execute_wrapper(kept := Journal()):
        yield kept


def snapshot(record: Model) -> dict[str, Any]:
    """As JSON that each field's `to_python` reads back."""
    return {field.name: _plain(field, record) for field in record._meta.concrete_fields if field.name != "updated_at"}


def _plain(field: Field, record: Model) -> Any:
    return None if field.value_from_object(record) is None else field.value_to_string(record)


@contextmanager
def noted_as_import(name: str) -> Iterator[None]:
    """Marks the trail's entries, so that they are not taken for edits."""
    token = _note.set(IMPORT_NOTE + name)
    try:
        yield
    finally:
        _note.reset(token)


@receiver(pre_save, sender=Change)
def _mark(instance: Change, **kwargs: Any) -> None:
    if note := _note.get():
        instance.note = f"{note}\n{instance.note}".strip()
