"""What webhooks can announce. Any services module adds to it through a list called `webhook_events`."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from django.apps import apps
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from common.discovery import collect
from tenants.models.base import Record
from tenants.models.changes import Change
from tenants.models.webhooks import Delivery, Webhook

SLACK = timedelta(minutes=10)


@dataclass(frozen=True)
class Event:
    """`rows(webhook, since)` has one row for each time it happened, at its `time_field`."""

    name: str
    label: StrOrPromise
    rows: Callable[[Webhook, datetime], QuerySet]
    time_field: str
    data: Callable[[Any], dict[str, Any]]


def events() -> dict[str, Event]:
    return {event.name: event for event in sorted(collect("services", "webhook_events"), key=lambda each: each.name)}


def record_types() -> dict[str, StrOrPromise]:
    found = [model._meta for model in apps.get_models() if issubclass(model, Record) and model is not Delivery]
    return {meta.label_lower: meta.verbose_name_plural or "" for meta in found}


def _changes(action: str, webhook: Webhook, since: datetime) -> QuerySet[Change]:
    rows = Change.objects.filter(action=action, time__gte=since).select_related("user")
    # The trail has no index on time, so the search is bounded by the id of an entry that is too old by far.
    floor = Change.objects.filter(time__lt=since - SLACK).order_by("-pk").values_list("pk", flat=True).first()
    rows = rows.filter(pk__gt=floor or 0)
    return rows.filter(record_type__in=webhook.record_types) if webhook.record_types else rows


def _change(change: Change) -> dict[str, Any]:
    names = ("record_type", "record_id", "record_name", "values", "note")
    return {name: getattr(change, name) for name in names} | {"user": change.user and change.user.username}


webhook_events = [
    Event(f"record.{action}", label, partial(_changes, action), "time", _change)
    for action, label in (
        ("created", _("A record was added")),
        ("changed", _("A record was changed or voided")),
        ("deleted", _("A record was deleted")),
    )
]
