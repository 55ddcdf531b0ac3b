"""Sends what is due, signed as the Standard Webhooks specification describes."""

import base64
import hmac
import time
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from tenants import outbound
from tenants.models.webhooks import Delivery, Webhook
from tenants.services.webhooks import collect_events, note

RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (1, 5, 30, 120, 360, 720, 1440)]
REST = timedelta(minutes=1)
KEPT_FOR = timedelta(days=30)
SECONDS_A_ROUND = 8
ATTEMPTS_KEPT = 50


def signature(secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix("whsec_"))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def send_due() -> None:
    """Each webhook gets its share of a round, so that a slow one delays neither the others nor other work for long."""
    webhooks = list(Webhook.objects.filter(is_active=True))
    for webhook in webhooks:
        collect_events(webhook)
        if webhook.resting_until > timezone.now():
            continue
        until = time.monotonic() + SECONDS_A_ROUND / len(webhooks)
        for delivery in webhook.deliveries.filter(due_at__lte=timezone.now()).order_by("due_at", "pk")[:500]:
            if _send(webhook, delivery) is None:
                note(webhook, resting_until=timezone.now() + REST)
                break
            if time.monotonic() > until:
                break


def _send(webhook: Webhook, delivery: Delivery) -> int | None:
    body, now = delivery.body.encode(), timezone.now()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Rocof",
        "webhook-id": delivery.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": signature(webhook.secret, delivery.message_id, int(now.timestamp()), body),
    }
    try:
        status, error = outbound.post(webhook.url, body, headers), ""
    except OSError as problem:
        status, error = None, (problem.strerror or str(problem))[:200]
    with transaction.atomic():
        # Read again: it may have been deleted with its webhook, or asked for anew, while it was on its way.
        for row in Delivery.objects.select_for_update().filter(pk=delivery.pk):
            row.attempts = [*row.attempts, {"time": now.isoformat(), "status": status, "error": error}][-ATTEMPTS_KEPT:]
            if status and 200 <= status < 300:
                row.state, row.due_at = Delivery.State.DELIVERED, None
            elif row.failures < len(RETRY_AFTER):
                row.due_at, row.failures = now + RETRY_AFTER[row.failures], row.failures + 1
            else:
                row.state, row.due_at = Delivery.State.FAILED, None
            row.save()
    return status


def forget_old() -> None:
    for webhook in Webhook.objects.all():
        # Counted from the last search, which must still find the deliveries of the events that it looks back over.
        last = webhook.collected_at if webhook.is_active else timezone.now()
        webhook.deliveries.filter(updated_at__lt=last - KEPT_FOR).delete()
