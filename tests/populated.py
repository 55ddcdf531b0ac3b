"""An organisation with a row in every table, whatever tables there are by now."""

import uuid
from contextlib import suppress
from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction
from django.utils import timezone

from cmms.demo.loading import load_demo
from common.discovery import import_submodules
from tenants.models.organisations import Organisation, User
from tenants.scoping import scope
from tenants.transfer.rules import tables


def populated_demo():
    """The demo of four press parts, then the access tests' samples, then a bare row for any table that has none."""
    load_demo(lambda line: None, ["press-parts"])
    organisation = Organisation.objects.get(slug="press-parts")
    modules = import_submodules("tests.access.expected")
    samples = {model: make for module in modules for model, make in getattr(module, "SAMPLES", {}).items()}
    with scope(organisation), transaction.atomic():
        for table in tables().values():
            if table.model in samples and not table.rows().exists():
                # Samples were each written for an empty organisation, so one may want a code that another has taken.
                with suppress(IntegrityError, ValidationError), transaction.atomic():
                    samples[table.model]()
        for table in tables().values():
            if not table.rows().exists():
                _bare_row(table)
    return organisation


def _bare_row(table):
    needed = (each for each in table.fields if not (each.primary_key or each.null or each.has_default()))
    return table.model._base_manager.create(**{each.name: _some_value(each) for each in needed})


def _some_value(field):
    if field.related_model is User:
        return User.objects.earliest("pk")
    if field.is_relation:
        table = tables()[field.related_model._meta.label_lower]
        return table.rows().order_by("pk").last() or _bare_row(table)
    if field.choices:
        return field.flatchoices[0][0]
    if field.name == "url":
        return "/o/press-parts/"
    by_type = {
        models.DateTimeField: timezone.now(),
        models.DateField: timezone.localdate(),
        models.DurationField: timedelta(hours=1),
        models.UUIDField: uuid.uuid4(),
        models.JSONField: {},
        models.BinaryField: b"",
        models.BooleanField: False,
        (models.CharField, models.TextField): "x",
    }
    return next((value for kind, value in by_type.items() if isinstance(field, kind)), 1)
