from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from reliability.models.suggestions import Suggestion
from tenants.models.webhooks import Webhook
from tenants.services.events import Event


def _new(webhook: Webhook, since: datetime) -> QuerySet[Suggestion]:
    return Suggestion.objects.filter(created_at__gte=since).select_related("component", "asset", "model")


def _data(suggestion: Suggestion) -> dict[str, Any]:
    plain = {name: getattr(suggestion, name) for name in ("id", "kind", "interval", "unit", "yearly_saving")}
    return plain | {name: getattr(getattr(suggestion, name), "code", None) for name in ("component", "asset", "model")}


webhook_events = [Event("suggestion.created", _("There is a new suggestion"), _new, "created_at", _data)]
