from collections.abc import Callable
from typing import Any

import django_filters
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from common.filters import FilterSet
from inventory.api.stock import OnceSerializer, QuantitySerializer, quantity
from inventory.filters.stock import part_filter
from tenants.api.base import ReadViewSet, RecordSerializer
from workorders.models.orders import WorkOrder
from workorders.models.parts import OrderPart
from workorders.services.parts import issue_part, reserve_part, return_part


class OrderPartFilters(FilterSet):
    search_fields = ("reservation__level__part__code", "reservation__level__part__name")
    order = django_filters.ModelChoiceFilter(queryset=WorkOrder.objects.all())
    part = part_filter("reservation__level__part")
    updated_since = django_filters.IsoDateTimeFilter("reservation__updated_at", lookup_expr="gte")


class OrderPartSerializer(RecordSerializer):
    part = serializers.CharField(source="reservation.level.part.code", read_only=True)
    store = serializers.CharField(source="reservation.level.store.code", read_only=True)
    reserved = quantity(source="reservation.quantity", read_only=True)
    held = quantity(source="reservation.held", read_only=True, help_text="The share of `reserved` that is in stock.")
    issued = quantity(source="reservation.issued", read_only=True, help_text="Less returns.")
    updated_at = serializers.DateTimeField(source="reservation.updated_at", read_only=True)

    class Meta:
        model = OrderPart
        fields = ["id", "order", "reservation", "part", "store", "reserved", "held", "issued", "updated_at"]


class PartNeedSerializer(QuantitySerializer):
    order = serializers.PrimaryKeyRelatedField(queryset=WorkOrder.objects.all())


class PartUseSerializer(PartNeedSerializer, OnceSerializer):
    pass


class OrderPartViewSet(ReadViewSet):
    """What work orders have reserved and drawn from stock."""

    rule = "stock.view"
    write_rule = "stock.issue"
    queryset = OrderPart.objects.select_related("reservation__level__part", "reservation__level__store")
    serializer_class = OrderPartSerializer
    filterset_class = OrderPartFilters

    def _do(self, service: Callable[..., OrderPart], given: serializers.Serializer) -> Response:
        given.is_valid(raise_exception=True)
        return Response(OrderPartSerializer(service(**given.validated_data)).data)

    @extend_schema(request=PartNeedSerializer)
    @action(["POST"], detail=False)
    def reserve(self, request: Request, **kwargs: Any) -> Response:
        """Set how much the order still needs. Zero releases it."""
        return self._do(reserve_part, PartNeedSerializer(data=request.data))

    @extend_schema(request=PartUseSerializer)
    @action(["POST"], detail=False)
    def issue(self, request: Request, **kwargs: Any) -> Response:
        """Take parts from the store and book their cost on the order."""
        return self._do(issue_part, PartUseSerializer(data=request.data))

    @extend_schema(request=PartUseSerializer)
    @action(["POST"], detail=False, url_path="return", url_name="return")
    def take_back(self, request: Request, **kwargs: Any) -> Response:
        """Bring unused parts back, and credit the order."""
        return self._do(return_part, PartUseSerializer(data=request.data))


routes = [("order-parts", OrderPartViewSet, "orderpart")]
