"""The write that every service ends in: validate, save, and note who changed what."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants.models.base import Record, Voidable
from tenants.models.changes import Change
from tenants.scoping import current_actor

R = TypeVar("R", bound=Record)
V = TypeVar("V", bound=Voidable)
UNAUDITED = {"id", "organisation", "created_at", "updated_at"}


def stored(record: R) -> R | None:
    """The record as the database has it, locked until the transaction ends. None if it is new."""
    return lock(record) if record.pk else None


def lock(record: R) -> R:
    return type(record).objects.select_for_update(no_key=True, of=["self"]).get(pk=record.pk)


@transaction.atomic
def save(record: R, note: str = "") -> R:
    """Fields named in the model's `unaudited` are left out of the trail."""
    before = stored(record)
    record.full_clean(validate_constraints=False)
    _check_constraints(record)
    try:
        with transaction.atomic():
            record.save()
    except IntegrityError:
        # Somebody took the same code between the check and the write; now the check can name it.
        _check_constraints(record)
        raise
    values = differences(before, record)
    if values or note:
        _entry(record, Change.Action.CHANGED if before else Change.Action.CREATED, values, note).save()
    return record


@transaction.atomic
def void(record: V, reason: str) -> V:
    record = lock(record)
    if record.voided_at:
        raise ValidationError(_("This record is void already."))
    if not reason.strip():
        raise ValidationError({"reason": _("Say why, for those who read the history later.")})
    record.voided_at, record.void_reason = timezone.now(), reason.strip()
    return save(record)


@transaction.atomic
def delete(record: Record) -> None:
    """Only for records that no history depends on."""
    _entry(record, Change.Action.DELETED, {}, "").save()
    try:
        record.delete()
    except (models.ProtectedError, models.RestrictedError) as error:
        kinds = ", ".join(sorted({str(row._meta.verbose_name_plural) for row in error.args[1]}))
        raise ValidationError(_("This cannot be deleted while it is used by: %(kinds)s.") % {"kinds": kinds}) from error


def note(record: Record, text: str) -> None:
    _entry(record, Change.Action.CHANGED, {}, text).save()


def note_settings(before: Any, after: Any) -> None:
    """For the organisation's own row, which is no `Record`."""
    if values := differences(before, after):
        _entry(after, Change.Action.CHANGED, values, "").save()


def changes_of(record: Record) -> models.QuerySet[Change]:
    return Change.objects.filter(record_type=record._meta.label_lower, record_id=record.pk).select_related("user")


def differences(before: Record | None, after: Record) -> dict[str, list[str]]:
    skipped: Iterable[str] = UNAUDITED.union(getattr(after, "unaudited", ()))
    values = {}
    for field in after._meta.concrete_fields:
        old = getattr(before, field.attname) if before else field.get_default()
        if field.name not in skipped and old != getattr(after, field.attname):
            values[field.name] = [_text(before, field) if before else "", _text(after, field)]
    return values


def _check_constraints(record: Record) -> None:
    """Django words a broken unique constraint in terms of the organisation; ours name the field instead."""
    constraint: Any
    for constraint in record._meta.constraints:
        try:
            constraint.validate(type(record), record)
        except ValidationError as error:
            fields = getattr(constraint, "fields", ())
            message = constraint.violation_error_message
            raise ValidationError({fields[-1]: message} if fields else message) from error


def _text(record: Record, field: models.Field) -> str:
    value: Any = getattr(record, field.name)
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%Y-%m-%d %H:%M:%S}"
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False, default=str)[:1000]
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def _entry(record: Record, action: str, values: dict[str, list[str]], note: str) -> Change:
    return Change(
        record_type=record._meta.label_lower,
        record_id=record.pk,
        record_name=str(record)[:200],
        action=action,
        values=values,
        note=note,
        user=current_actor(),
    )
