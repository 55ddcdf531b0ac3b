from collections import defaultdict
from decimal import Decimal
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from inventory.api.stock import TIMES, OnceSerializer, StockViewSet, quantity
from inventory.filters.stock import LineFilters, PurchaseFilters
from inventory.models.parts import Part, Store, Supplier
from inventory.models.purchases import PurchaseLine, PurchaseOrder
from inventory.services import purchases
from tenants.api.base import CodeField, RecordSerializer, checked


class PurchaseLineSerializer(RecordSerializer):
    part = CodeField(queryset=Part.objects.all())

    class Meta:
        model = PurchaseLine
        fields = ["id", "order", "part", "quantity", "unit_price", "received", *TIMES]


class PurchaseSerializer(RecordSerializer):
    supplier = CodeField(queryset=Supplier.objects.all())
    store = CodeField(queryset=Store.objects.all())
    lines = PurchaseLineSerializer(many=True, read_only=True)
    total = serializers.DecimalField(None, 2, read_only=True, allow_null=True)

    class Meta:
        model = PurchaseOrder
        fields = [
            *("id", "number", "state", "supplier", "store", "ordered_on", "expected_on"),
            *("reference", "note", "lines", "total", *TIMES),
        ]


class ArrivalSerializer(serializers.Serializer):
    line = serializers.IntegerField()
    quantity = quantity(min_value=0)


class DeliverySerializer(OnceSerializer):
    lines = ArrivalSerializer(many=True)


class PurchaseViewSet(StockViewSet):
    """Purchase orders. A draft gets its lines through `purchase-lines`."""

    queryset = PurchaseOrder.objects.select_related("supplier", "store").prefetch_related("lines__part")
    serializer_class = PurchaseSerializer
    filterset_class = PurchaseFilters
    service = staticmethod(purchases.save_purchase)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def place(self, request: Request, **kwargs: Any) -> Response:
        """Mark a draft as ordered."""
        purchases.place(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def cancel(self, request: Request, **kwargs: Any) -> Response:
        """Stop awaiting what has not arrived."""
        purchases.cancel(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=DeliverySerializer)
    @action(["POST"], detail=True)
    def receive(self, request: Request, **kwargs: Any) -> Response:
        """Book a whole or partial delivery."""
        order, values = self.get_object(), checked(DeliverySerializer, request)
        quantities: dict[int, Decimal] = defaultdict(Decimal)
        for arrival in values.pop("lines"):
            quantities[arrival["line"]] += arrival["quantity"]
        purchases.receive_delivery(order, quantities, **values)
        return self.retrieve(request)

    @extend_schema(request=None, responses=PurchaseSerializer(many=True))
    @action(["POST"], detail=False, pagination_class=None, filterset_class=None)
    def reorder(self, request: Request, **kwargs: Any) -> Response:
        """Put the reorder list into drafts, and give back those that changed."""
        return Response(self.get_serializer(purchases.draft_reorders(), many=True).data)


class LineViewSet(mixins.DestroyModelMixin, StockViewSet):
    """The lines of purchase orders. Only a draft's can be changed."""

    queryset = PurchaseLine.objects.select_related("part")
    serializer_class = PurchaseLineSerializer
    filterset_class = LineFilters
    service = staticmethod(purchases.save_line)

    def perform_destroy(self, instance: PurchaseLine) -> None:
        purchases.delete_line(instance)


routes = [("purchase-orders", PurchaseViewSet, "purchaseorder"), ("purchase-lines", LineViewSet, "purchaseline")]
