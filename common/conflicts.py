"""Two people editing one record. A form carries the values that it first showed, which tells whose change is whose."""

import json
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

# Each field's value as a browser would send it back.
Values = dict[str, list[str]]


@dataclass(frozen=True)
class Difference:
    label: str
    before: str
    theirs: str
    # None unless both changed the field, each in their own way.
    yours: str | None


@dataclass(frozen=True)
class Conflict:
    """The subject of panels in the warning. `merged` has both people's changes, the second's where they clash."""

    record: Any
    differences: list[Difference]
    merged: QueryDict


def shown_values(form: forms.BaseForm) -> Values:
    """Of an unbound form."""
    return {field.name: _shown(field) for field in form if _is_stored(field)}


def find_conflict(current: forms.ModelForm, sent: QueryDict) -> Conflict | None:
    """`current` is the unbound form of the record as it now is."""
    seen, merged, differences = _read(sent.get("seen", "")), sent.copy(), []
    for name, theirs in shown_values(current).items():
        field, before = current[name], seen.get(name, theirs)
        yours = _sent(field, sent)
        if theirs in (before, yours):
            continue
        if yours == before:
            merged.setlist(field.html_name, theirs)
        clash = None if yours == before else _words(field, yours)
        differences.append(Difference(str(field.label), _words(field, before), _words(field, theirs), clash))
    return Conflict(current.instance, differences, merged) if differences else None


def _is_stored(field: forms.BoundField) -> bool:
    is_made_anew = callable(field.field.initial) and field.name not in field.form.initial
    return not (is_made_anew or field.field.disabled or isinstance(field.field, forms.FileField))


def _shown(field: forms.BoundField) -> list[str]:
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if widget.check_test(field.value()) else []
    value = widget.format_value(field.value())
    return _tidy(value if isinstance(value, list) else [value])


def _sent(field: forms.BoundField, sent: QueryDict) -> list[str]:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return ["on"] if field.field.widget.value_from_datadict(sent, MultiValueDict(), field.html_name) else []
    return _tidy(sent.getlist(field.html_name))


def _tidy(values: list[Any]) -> list[str]:
    texts = ("\n".join(str(value).strip().splitlines()) for value in values if value is not None)
    return sorted(filter(None, texts))


def _read(text: str) -> Values:
    with suppress(ValueError, RecursionError):
        if isinstance(found := json.loads(text), dict):
            return {name: _tidy(values) for name, values in found.items() if isinstance(values, list)}
    return {}


def _words(field: forms.BoundField, values: list[str]) -> str:
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return _("Yes") if values else _("No")
    if isinstance(widget, forms.DateTimeInput):
        values = [value.replace("T", " ") for value in values]
    labels = {
        str(value): str(text)
        for key, label in getattr(widget, "choices", ())
        for value, text in (label if isinstance(label, list | tuple) else [(key, label)])
    }
    return ", ".join(labels.get(value, value) for value in values) or _("empty")
