"""Asking for, running and deleting studies of any kind."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.functional import Promise
from django.utils.translation import gettext as _

from reliability.models.studies import Study
from reliability.studies.registry import StudyKind, kinds
from tenants import audit
from tenants.jobs import enqueue
from tenants.scoping import current_actor


@transaction.atomic
def start_study(study: Study) -> Study:
    """Save a study that has its `kind` and `inputs`, and ask for its job."""
    save_study(study)
    study.job = enqueue("study", next_url=study.get_absolute_url(), study=study.pk)
    study.save(update_fields=["job"])
    return study


def save_study(study: Study) -> Study:
    """With no job, for a caller that goes on to `run_study` itself."""
    form = checked_form(study)
    study.inputs = {name: _as_typed(form.fields[name], form.cleaned_data.get(name)) for name in form.fields}
    study.name = study.name.strip() or _kind(study).title(form.cleaned_data)[:200]
    study.user = current_actor()
    return audit.save(study)


def run_study(study: Study) -> Study:
    if study.computed_at:
        return study
    kind, now = _kind(study), timezone.now()
    study.data = plain(kind.gather(checked_form(study).cleaned_data))
    study.result = plain(kind.analyse(study.inputs, study.data))
    study.method_version, study.computed_at = kind.version, now
    # An update, so that a study deleted meanwhile does not come back.
    names = ("data", "result", "method_version", "computed_at")
    Study.objects.filter(pk=study.pk).update(**{name: getattr(study, name) for name in names})
    return study


def rerun_study(study: Study) -> Study:
    """The same inputs on today's records. The earlier study stays as it is."""
    return start_study(Study(kind=study.kind, name=study.name, inputs=study.inputs, rerun_of=study))


def delete_study(study: Study) -> None:
    audit.delete(study)


def checked_form(study: Study) -> forms.Form:
    """Inputs that are left out take the form's initial values."""
    form_class = _kind(study).form
    if not isinstance(study.inputs, dict):
        raise ValidationError({"inputs": _("The inputs are an object of names and values.")})
    blank = form_class()
    if unknown := sorted(study.inputs.keys() - blank.fields.keys()):
        message = _("Not an input of this kind of study: %(names)s. Its inputs are: %(known)s.")
        raise ValidationError({"inputs": message % {"names": ", ".join(unknown), "known": ", ".join(blank.fields)}})
    defaults = {field.name: field.initial for field in blank if field.initial is not None}
    form = form_class(defaults | {name: _as_posted(value) for name, value in study.inputs.items()})
    if not form.is_valid():
        labels = {field.name: f"{field.label} ({field.name}): " for field in form}
        causes = [f"{labels.get(name, '')}{text}" for name, texts in form.errors.items() for text in texts]
        raise ValidationError({"inputs": causes})
    return form


def plain(value: Any) -> Any:
    """As JSON can hold it, with null for a number that is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str | Promise):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, Mapping):
        return {str(name): plain(item) for name, item in value.items()}
    if isinstance(value, Iterable):
        return [plain(item) for item in value]
    raise TypeError(f"A study cannot store a {type(value).__name__}.")


def _kind(study: Study) -> StudyKind:
    if study.kind not in kinds():
        raise ValidationError({"kind": _("The kind is one of: %(kinds)s.") % {"kinds": ", ".join(kinds())}})
    return kinds()[study.kind]


def _as_typed(field: forms.Field, value: Any) -> Any:
    return plain(field.prepare_value(value))


def _as_posted(value: Any) -> Any:
    """A form's fields expect text, where the API may send any JSON."""
    if isinstance(value, list):
        return [str(item) for item in value]
    return value if value is None or isinstance(value, bool) else str(value)
