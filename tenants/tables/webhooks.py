import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import Table


class WebhookTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    host = tables.Column(_("Host"), orderable=False)
    event_names = tables.Column(_("Events"), orderable=False)
    is_active = tables.BooleanColumn(verbose_name=_("Active"))


class DeliveryTable(Table):
    created_at = tables.DateTimeColumn(verbose_name=_("Queued"), linkify=True)
    webhook = tables.Column(_("Webhook"), accessor="webhook__name")
    event = tables.Column(_("Event"))
    state = tables.Column(_("State"))
    last_answer = tables.Column(_("Last answer"), orderable=False)
    due_at = tables.DateTimeColumn(verbose_name=_("Next attempt"))
    message_id = tables.Column(_("Message id"), visible=False)
