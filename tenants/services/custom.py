"""Custom fields: their definitions, and the check of their values."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from common.formatting import figure
from common.text import fold
from tenants import audit
from tenants.models.custom import CustomField

Type = CustomField.Type
LONGEST_TEXT = 500
# Below this, a float holds every whole number exactly.
LARGEST_NUMBER = 1e15


def fields_of(model: Any) -> list[CustomField]:
    return list(CustomField.objects.filter(subject=model._meta.model_name, is_active=True))


@transaction.atomic
def save_field(field: CustomField) -> CustomField:
    before = audit.stored(field)
    for name in ("subject", "key", "type"):
        if before and getattr(before, name) != getattr(field, name):
            raise ValidationError({name: _("Stored values depend on this. Take the field out of use and add another.")})
    field.key = field.key or "_".join(re.findall("[a-z0-9]+", fold(field.label)))[:40].rstrip("_")
    if not field.key:
        raise ValidationError({"key": _("Give a key: none can be made from this label.")})
    if (field.type == Type.CHOICE) != bool(field.options):
        raise ValidationError({"choices": _("A field of the type “Choice” needs choices, and no other takes them.")})
    return audit.save(field)


def merged(
    model: Any, stored: Mapping[str, Any], given: Mapping[str, Any], *, complete: bool = False
) -> dict[str, Any]:
    """`stored` with the `given` values, checked. An empty one is removed. With `complete`, none required may lack.

    A value that stays is not judged again, so that dropping a choice does not lock the records that have it.
    """
    changed = {key: value for key, value in given.items() if repr(stored.get(key)) != repr(value)}
    values, errors = dict(stored), {}
    fields = {field.key: field for field in fields_of(model)} if changed or complete else {}
    for key, value in changed.items():
        if key not in fields:
            errors[key] = _("No custom field in use has the key “%(key)s”.") % {"key": key}
        elif value is None or (isinstance(value, str) and not value.strip()):
            values.pop(key, None)
        else:
            try:
                values[key] = _parsed(fields[key], value)
            except ValidationError as error:
                errors[key] = error.messages[0]
    for key, field in fields.items():
        if field.required and key not in values and (complete or key in stored):
            errors.setdefault(key, _("“%(label)s” is required.") % {"label": field.label})
    if errors:
        raise ValidationError({f"custom_{key}": text for key, text in errors.items()})
    return values


def check_custom(record: Any, before: Any) -> None:
    """For the record's service. `before` is the record as it is stored, or None."""
    stored = before.custom if before else {}
    if not isinstance(record.custom, dict):
        raise ValidationError({"custom": _("Give an object of keys and values.")})
    record.custom = merged(record, stored, dict.fromkeys(stored) | record.custom)


def _parsed(field: CustomField, value: Any) -> Any:
    text = value.strip() if isinstance(value, str) else None
    if field.type == Type.YES_NO:
        if isinstance(value, bool):
            return value
        raise ValidationError(_("Give true or false."))
    if field.type == Type.NUMBER:
        with suppress(TypeError, ValueError, OverflowError):
            if not isinstance(value, bool) and abs(number := float(value)) < LARGEST_NUMBER:
                return int(number) if number.is_integer() else number
        raise ValidationError(_("Enter a number of at most 15 digits."))
    if field.type == Type.DATE:
        with suppress(ValueError):
            day = value if type(value) is date else date.fromisoformat(text or "")
            if 1900 <= day.year < 2200:
                return day.isoformat()
        raise ValidationError(_("Enter a date such as 2025-01-31."))
    if field.type == Type.CHOICE:
        if text in field.options:
            return text
        raise ValidationError(_("Choose one of: %(choices)s.") % {"choices": ", ".join(field.options)})
    if text is None or len(text) > LONGEST_TEXT or re.search("[\x00\ud800-\udfff]", text):
        raise ValidationError(_("Enter a text of at most %(count)s characters.") % {"count": LONGEST_TEXT})
    return text


def typed_value(field: CustomField, values: Mapping[str, Any]) -> Any:
    value = values.get(field.key)
    return date.fromisoformat(value) if value and field.type == Type.DATE else value


def shown_value(field: CustomField, values: Mapping[str, Any]) -> str:
    value = typed_value(field, values)
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, date):
        return date_format(value)
    return figure(value, digits=15) if isinstance(value, int | float) else value or ""
