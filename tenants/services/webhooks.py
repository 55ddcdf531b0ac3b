"""Webhooks, and the finding of the events that each has not been told of."""

import base64
import json
import secrets
from datetime import datetime, timedelta
from typing import Any
from uuid import uuid4

from django.core.exceptions import ValidationError
from django.core.serializers.json import DjangoJSONEncoder
from django.db import transaction
from django.db.models import Exists, F, OuterRef
from django.utils import timezone
from django.utils.translation import gettext as _

from tenants import audit, outbound
from tenants.models.webhooks import Delivery, Webhook
from tenants.scoping import current_organisation
from tenants.services.events import events, record_types

MOST_WEBHOOKS = 20
AT_ONCE = 1000
# A row becomes visible when its transaction commits, which may be long after rows with later ids and times did. So
# there is no cursor: each search goes back this far, and leaves out what has a delivery already.
LOOK_BACK = timedelta(hours=6)


@transaction.atomic
def save_webhook(webhook: Webhook) -> Webhook:
    try:
        outbound.parse(webhook.url)
    except outbound.Refused as error:
        raise ValidationError({"url": str(error)}) from error
    for name, known in (("events", events()), ("record_types", record_types())):
        if unknown := [each for each in getattr(webhook, name) if each not in known]:
            names = {"name": unknown[0], "known": ", ".join(sorted(known))}
            raise ValidationError({name: _("“%(name)s” is unknown. Use any of: %(known)s.") % names})
        setattr(webhook, name, sorted(set(getattr(webhook, name))))
    if (before := audit.stored(webhook)) is None:
        if Webhook.objects.count() >= MOST_WEBHOOKS:
            raise ValidationError(_("An organisation can have %(most)s webhooks.") % {"most": MOST_WEBHOOKS})
        webhook.secret = new_secret()
    else:
        webhook.secret, webhook.listening_since = before.secret, before.listening_since
        if any(getattr(before, name) != getattr(webhook, name) for name in ("events", "record_types", "is_active")):
            # What it was owed is queued, and the new choice holds from now on.
            while before.is_active and collect_events(before):
                pass
            webhook.listening_since = timezone.now()
    webhook.resting_until = timezone.now()
    return audit.save(webhook)


@transaction.atomic
def replace_secret(webhook: Webhook) -> Webhook:
    webhook = audit.lock(webhook)
    webhook.secret = new_secret()
    return audit.save(webhook, _("The secret was replaced."))


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def collect_events(webhook: Webhook) -> bool:
    """Queue a delivery for each new event. True if there are more than were taken."""
    started, found, has_more = timezone.now(), [], False
    since = max(webhook.listening_since, webhook.collected_at - LOOK_BACK)
    for name in events().keys() & webhook.events:
        event = events()[name]
        told = Delivery.objects.filter(webhook=webhook, event=name, source=OuterRef("pk"))
        rows = list(event.rows(webhook, since).filter(~Exists(told)).order_by("pk")[:AT_ONCE])
        found += [(getattr(row, event.time_field), name, row.pk, event.data(row)) for row in rows]
        has_more |= len(rows) == AT_ONCE
    found.sort(key=lambda each: each[:3])
    Delivery.objects.bulk_create((_delivery(webhook, *each) for each in found), batch_size=200, ignore_conflicts=True)
    if not has_more and started - webhook.collected_at > timedelta(minutes=10):
        note(webhook, collected_at=started)
    return has_more


def note(webhook: Webhook, **progress: datetime) -> None:
    """The sender's own bookkeeping is no change of the webhook."""
    Webhook.objects.filter(pk=webhook.pk).update(updated_at=F("updated_at"), **progress)


def ping(webhook: Webhook) -> Delivery:
    _wake(webhook)
    delivery = _delivery(webhook, timezone.now(), "ping", None, {})
    delivery.save()
    return delivery


@transaction.atomic
def redeliver(delivery: Delivery) -> Delivery:
    _wake(delivery.webhook)
    delivery = audit.lock(delivery)
    delivery.state, delivery.due_at, delivery.failures = Delivery.State.WAITING, timezone.now(), 0
    delivery.save()
    return delivery


def _wake(webhook: Webhook) -> None:
    if not webhook.is_active:
        raise ValidationError(_("This webhook is not active, so it sends nothing."))
    note(webhook, resting_until=timezone.now())


def _delivery(webhook: Webhook, time: datetime, event: str, source: int | None, data: dict[str, Any]) -> Delivery:
    message = {"type": event, "timestamp": time, "organisation": current_organisation().slug, "data": data}
    body = json.dumps(message, cls=DjangoJSONEncoder, ensure_ascii=False)
    return Delivery(webhook=webhook, event=event, source=source, message_id=f"msg_{uuid4().hex}", body=body)
