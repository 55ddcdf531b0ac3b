import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet, YesNoFilter
from tenants.models.webhooks import Delivery, Webhook


class WebhookFilters(FilterSet):
    search_fields = ("name", "url")
    is_active = YesNoFilter(label=_("Active"))


class DeliveryFilters(FilterSet):
    search_fields = ("event", "message_id", "body")
    webhook = django_filters.ModelChoiceFilter(queryset=Webhook.objects.all(), label=_("Webhook"))
    state = django_filters.ChoiceFilter(choices=Delivery.State.choices, label=_("State"))
