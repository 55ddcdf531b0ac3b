from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants import audit
from tenants.api.base import ReadViewSet, RecordSerializer, RecordViewSet
from tenants.filters.webhooks import DeliveryFilters, WebhookFilters
from tenants.models.webhooks import Delivery, Webhook
from tenants.services import webhooks


class WebhookSerializer(RecordSerializer):
    events = serializers.ListField(
        child=serializers.CharField(),
        help_text="record.created, record.changed, record.deleted, import.finished, suggestion.created",
    )
    record_types = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="Such as workorders.failure. Empty is all."
    )

    class Meta:
        model = Webhook
        fields = ["id", "name", "url", "events", "record_types", "is_active", "created_at"]


class WebhookSecretSerializer(WebhookSerializer):
    secret = serializers.CharField(read_only=True, help_text="Given only this once.")

    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class AttemptSerializer(serializers.Serializer):
    time = serializers.DateTimeField()
    status = serializers.IntegerField(allow_null=True)
    error = serializers.CharField(allow_blank=True)


class DeliverySerializer(RecordSerializer):
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Delivery
        ref_name = "WebhookDelivery"
        fields = ["id", "webhook", "event", "message_id", "body", "state", "due_at", "attempts", "created_at"]


class WebhookViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """Addresses that are told of events, with a signature."""

    rule = "organisation.manage"
    queryset = Webhook.objects.all()
    filterset_class = WebhookFilters
    service = staticmethod(webhooks.save_webhook)

    def get_serializer_class(self) -> type[WebhookSerializer]:
        return WebhookSecretSerializer if self.action in ("create", "secret") else WebhookSerializer

    def perform_destroy(self, instance: Webhook) -> None:
        audit.delete(instance)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def secret(self, request: Request, **kwargs: Any) -> Response:
        """Replace the signing secret."""
        return Response(self.get_serializer(webhooks.replace_secret(self.get_object())).data)

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(["POST"], detail=True)
    def ping(self, request: Request, **kwargs: Any) -> Response:
        """Queue a test event."""
        return Response(DeliverySerializer(webhooks.ping(self.get_object())).data, status.HTTP_202_ACCEPTED)


class DeliveryViewSet(ReadViewSet):
    """The log of the last 30 days' deliveries."""

    rule = "organisation.manage"
    queryset = Delivery.objects.all()
    serializer_class = DeliverySerializer
    filterset_class = DeliveryFilters

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(["POST"], detail=True)
    def redeliver(self, request: Request, **kwargs: Any) -> Response:
        """Queue it again, with the same message id."""
        return Response(DeliverySerializer(webhooks.redeliver(self.get_object())).data, status.HTTP_202_ACCEPTED)


routes = [("webhooks", WebhookViewSet, "webhook"), ("webhook-deliveries", DeliveryViewSet, "delivery")]
