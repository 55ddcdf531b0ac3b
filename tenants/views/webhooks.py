from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from tenants import audit
from tenants.filters.webhooks import DeliveryFilters, WebhookFilters
from tenants.forms.webhooks import WebhookForm
from tenants.models.webhooks import Delivery, Webhook
from tenants.services.webhooks import ping, redeliver, replace_secret, save_webhook
from tenants.tables.webhooks import DeliveryTable, WebhookTable
from tenants.views.secrets import show_secret

DELIVERIES = Delivery.objects.select_related("webhook")


class OfWebhooks:
    rule = "organisation.manage"
    queryset: Any = Webhook.objects.all()


class OfDeliveries(OfWebhooks):
    queryset = DELIVERIES


class WebhookList(OfWebhooks, RecordList):
    table = WebhookTable
    filterset = WebhookFilters
    intro = _("A webhook tells another system when something happens here.")
    links = [(_("Add webhook"), "webhook-add"), (_("Delivery log"), "delivery-list")]


class WebhookDetail(OfWebhooks, RecordDetail):
    facts = ["url", (_("events"), "event_names"), (_("kinds of record"), "record_type_names"), "is_active"]


def _secret_page(request: HttpRequest, webhook: Webhook) -> HttpResponse:
    title = _("Signing secret of %(name)s") % {"name": webhook.name}
    return show_secret(request, title, webhook.secret, webhook.get_absolute_url())


class WebhookEdit(OfWebhooks, RecordEdit):
    form_class = WebhookForm
    service = save_webhook

    def perform(self, form: Any) -> Any:
        webhook = super().perform(form)
        return webhook if self.record else _secret_page(self.request, webhook)


class WebhookSecret(OfWebhooks, FormPage):
    title = submit = _("Replace the secret")
    intro = _("Everything sent from now on is signed with the new secret.")

    def perform(self, form: Any) -> HttpResponse:
        return _secret_page(self.request, replace_secret(self.record))


class WebhookPing(OfWebhooks, FormPage):
    title = submit = _("Send a test event")
    intro = _("It is signed like any other event. The next page shows what the receiver answers.")
    done = _("Queued. It is sent within a few seconds.")

    def perform(self, form: Any) -> Delivery:
        return ping(self.record)


class WebhookDelete(OfWebhooks, FormPage):
    title = submit = _("Delete webhook")
    intro = _("Its delivery log goes with it, and what is waiting is not sent.")
    done = _("Deleted.")

    def perform(self, form: Any) -> str:
        audit.delete(self.record)
        return link("webhook-list")


class DeliveryList(OfDeliveries, RecordList):
    table = DeliveryTable
    filterset = DeliveryFilters
    title = _("Delivery log")
    intro = _("Each event that was queued for a webhook, and what its receiver answered.")


class DeliveryDetail(OfDeliveries, RecordDetail):
    facts = ["webhook", "state", "created_at", "due_at", "message_id"]
    template_name = "tenants/delivery.html"

    def get_context(self) -> dict[str, Any]:
        return {"attempts": [each | {"time": datetime.fromisoformat(each["time"])} for each in self.record.attempts]}


class Redeliver(OfDeliveries, FormPage):
    title = submit = _("Send again")
    intro = _("It keeps its message id, so that the receiver can tell a repeat.")
    done = WebhookPing.done

    def perform(self, form: Any) -> Delivery:
        return redeliver(self.record)


def _deliveries(request: HttpRequest, webhook: Webhook) -> dict[str, Any] | None:
    rows, more = DELIVERIES.filter(webhook=webhook), link("delivery-list", webhook=webhook.pk)
    return table_panel(_("Latest deliveries"), DeliveryTable, rows, more, exclude=["webhook"])


urlpatterns = [
    *record_routes("webhooks", "webhook", WebhookList, WebhookDetail, WebhookEdit),
    path("webhooks/<int:pk>/secret/", WebhookSecret.as_view(), name="webhook-secret"),
    path("webhooks/<int:pk>/ping/", WebhookPing.as_view(), name="webhook-ping"),
    path("webhooks/<int:pk>/delete/", WebhookDelete.as_view(), name="webhook-delete"),
    path("deliveries/", DeliveryList.as_view(), name="delivery-list"),
    path("deliveries/<int:pk>/", DeliveryDetail.as_view(), name="delivery-detail"),
    path("deliveries/<int:pk>/redeliver/", Redeliver.as_view(), name="delivery-redeliver"),
]
menu = [MenuItem("settings", _("Webhooks"), "webhook-list", 81)]
buttons = [
    record_button(Webhook, _("Edit"), "webhook-edit"),
    record_button(Webhook, WebhookPing.title, "webhook-ping"),
    record_button(Webhook, WebhookSecret.title, "webhook-secret"),
    record_button(Webhook, _("Delete"), "webhook-delete"),
    record_button(Delivery, Redeliver.title, "delivery-redeliver"),
]
panels = [Panel(Webhook, "common/table_panel.html", _deliveries)]
