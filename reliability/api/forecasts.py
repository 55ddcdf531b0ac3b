from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from inventory.models.parts import Part, Store
from reliability.api.reports import NumberedPages
from reliability.filters.forecasts import LONGEST, AtRiskFilter, SparesFilter
from reliability.forecasts import spares
from reliability.forecasts.at_risk import rank_positions
from reliability.forecasts.fitted import POSITIONS
from reliability.services.added_changes import add_to_next_visit
from reliability.services.reorder_points import apply_proposal
from tenants.api.base import BaseViewSet, CodeField, checked


class ForecastViewSet(mixins.ListModelMixin, BaseViewSet):
    rule = "reliability.view"
    pagination_class = NumberedPages
    filterset_class: Any

    def work_out(self, rows: QuerySet, **options: Any) -> list[Any]:
        raise NotImplementedError

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        rows = self.filter_queryset(self.get_queryset())
        found: Any = self.work_out(rows, **self.filterset_class(request.GET, rows).options())
        page: Any = self.paginate_queryset(found)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class AtRiskSerializer(serializers.Serializer):
    position = serializers.CharField(source="code")
    component = serializers.CharField()
    unit = serializers.CharField()
    age = serializers.FloatField()
    use = serializers.FloatField(help_text="In the days asked for, at the recent rate.")
    chance = serializers.FloatField()
    chance_if_new = serializers.FloatField()
    order = serializers.IntegerField(source="order.pk", allow_null=True, help_text="The open order that changes it.")


class PartChangeSerializer(serializers.Serializer):
    position = CodeField(queryset=Asset.objects.all(), source="asset")
    order = serializers.IntegerField(source="pk", read_only=True)
    due_on = serializers.DateField(read_only=True)


class AtRiskViewSet(ForecastViewSet):
    """The parts now fitted, the likeliest to fail in the next `days` (30) first."""

    write_rule = "work.plan"
    queryset = POSITIONS
    filterset_class = AtRiskFilter
    serializer_class = AtRiskSerializer

    def work_out(self, rows: QuerySet, **options: Any) -> list[Any]:
        return rank_positions(rows, **options).rows

    @extend_schema(request=PartChangeSerializer, responses=PartChangeSerializer)
    @action(["POST"], detail=False)
    def change(self, request: Request, **kwargs: Any) -> Response:
        """Adds the change of a position's part to its unit's next visit. Asking again gives the same order."""
        given = checked(PartChangeSerializer, request)
        return Response(PartChangeSerializer(add_to_next_visit(given["asset"])).data)


class NeedSerializer(serializers.Serializer):
    component = serializers.CharField(source="component.code")
    part = serializers.CharField(source="part.code", allow_null=True)
    positions = serializers.IntegerField()
    failures = serializers.FloatField(allow_null=True)
    changes = serializers.FloatField(allow_null=True)
    demand = serializers.FloatField(allow_null=True)
    low = serializers.FloatField(allow_null=True)
    high = serializers.FloatField(allow_null=True)
    lead_time_days = serializers.IntegerField(source="part.lead_time_days", allow_null=True)
    available = serializers.FloatField(allow_null=True)
    reorder_point = serializers.FloatField(allow_null=True)
    proposed = serializers.IntegerField(allow_null=True)
    missing = serializers.CharField(help_text="Why there is no proposal.")
    notes = serializers.ListField(child=serializers.CharField())


class ProposalSerializer(serializers.Serializer):
    part = CodeField(queryset=Part.objects.all())
    store = CodeField(queryset=Store.objects.all())
    reorder_point = serializers.DecimalField(12, 3, min_value=0, required=False, help_text="By default, the proposal.")
    days = serializers.IntegerField(min_value=1, max_value=LONGEST, default=spares.DAYS, write_only=True)
    service_level = serializers.FloatField(min_value=0.5, max_value=0.99, default=spares.SERVICE_LEVEL, write_only=True)


class SparesViewSet(ForecastViewSet):
    """The demand for each part in the next `days` (365), and the reorder point for a `service_level` (0.95)."""

    write_rule = "stock.change"
    queryset = ComponentType.objects.all()
    filterset_class = SparesFilter
    serializer_class = NeedSerializer

    def work_out(self, rows: QuerySet, **options: Any) -> list[Any]:
        return spares.forecast_spares(rows, **options)

    @extend_schema(request=ProposalSerializer, responses=ProposalSerializer)
    @action(["POST"], detail=False)
    def apply(self, request: Request, **kwargs: Any) -> Response:
        """Sets the part's reorder point in the store."""
        values = checked(ProposalSerializer, request)
        return Response(ProposalSerializer(apply_proposal(point=values.pop("reorder_point", None), **values)).data)


routes = [("reliability/at-risk", AtRiskViewSet, "at-risk"), ("reliability/spares", SparesViewSet, "spares")]
