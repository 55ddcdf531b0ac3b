from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from imports.models.runs import ImportRun
from tenants.models.webhooks import Webhook
from tenants.services.events import Event

FIELDS = ("id", "file_name", "sheet", "kind", "state", "rows", "created", "updated", "unchanged", "rejected", "error")


def _finished(webhook: Webhook, since: datetime) -> QuerySet:
    runs = ImportRun.objects.filter(dry_run=False).exclude(state=ImportRun.State.WAITING).only(*FIELDS)
    return runs.annotate(ended_at=Coalesce("finished_at", "updated_at")).filter(ended_at__gte=since)


def _data(run: ImportRun) -> dict[str, Any]:
    return {name: getattr(run, name) for name in FIELDS}


webhook_events = [Event("import.finished", _("An import finished"), _finished, "ended_at", _data)]
