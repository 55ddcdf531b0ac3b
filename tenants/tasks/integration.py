from collections.abc import Iterable

from celery.schedules import crontab

from tenants.api.idempotency import expired_answers
from tenants.jobs import periodic
from tenants.models.webhooks import Webhook
from tenants.services.deliveries import forget_old, send_due


def _with_webhooks() -> Iterable[int]:
    return Webhook.objects.filter(is_active=True).values_list("organisation", flat=True)


@periodic(10, among=_with_webhooks)
def send_webhooks() -> None:
    send_due()


@periodic(crontab(minute=40, hour=2))
def forget_answers_and_deliveries() -> None:
    expired_answers().delete()
    forget_old()
