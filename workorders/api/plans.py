from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, RecordViewSet
from workorders.filters.plans import OccurrenceFilter, PlanFilter
from workorders.models.checklists import Checklist
from workorders.models.orders import Occurrence
from workorders.models.plans import Plan
from workorders.schedule.loading import upcoming
from workorders.services.plans import save_plan


class PlanSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)
    model = CodeField(queryset=AssetModel.objects.all(), required=False, allow_null=True)
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    included_in = CodeField(queryset=Plan.objects.all(), required=False, allow_null=True)
    checklist = CodeField(queryset=Checklist.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Plan
        fields = [
            *("id", "code", "name", "kind", "description", "asset", "model", "component", "mode"),
            *("period_count", "period", "first_due", "interval", "interval_unit", "first_due_use"),
            *("floating", "lead_days", "included_in", "stops_unit", "restarts_window", "is_active"),
            *("checklist", "priority", "estimated_hours", "calendar_hours", "created_at", "updated_at"),
        ]


class TrackSerializer(serializers.Serializer):
    asset = serializers.CharField(source="asset.code")
    due_on = serializers.DateField(allow_null=True)
    open_order = serializers.IntegerField(source="open_order.pk", allow_null=True)
    age = serializers.FloatField(allow_null=True)
    age_is_unknown = serializers.BooleanField()
    unit = serializers.CharField()
    note = serializers.CharField()


class OccurrenceSerializer(RecordSerializer):
    plan = CodeField(read_only=True)
    asset = CodeField(read_only=True)

    class Meta:
        model = Occurrence
        fields = ["id", "plan", "asset", "due_at", "outcome", "order"]


class PlanViewSet(RecordViewSet):
    """Recurring work, due by calendar, by use, or by whichever comes first.

    A replacement may name a `component` together with a site or fleet as `asset`, or with a `model`. Each position
    follows the narrowest such plan.
    """

    rule = "work.view"
    write_rule = "work.plan"
    queryset = Plan.objects.select_related("asset", "model", "component", "included_in", "checklist")
    serializer_class = PlanSerializer
    filterset_class = PlanFilter
    service = staticmethod(save_plan)

    @extend_schema(responses=inline_serializer("PlanDates", {"results": TrackSerializer(many=True)}))
    @action(detail=True)
    def due(self, request: Request, **kwargs: Any) -> Response:
        """When the plan is next due on each asset that it covers."""
        return Response({"results": TrackSerializer(upcoming([self.get_object()]), many=True).data})


class OccurrenceViewSet(ReadViewSet):
    """Each time that a plan fell due on an asset, and what became of it."""

    rule = "work.view"
    queryset = Occurrence.objects.select_related("plan", "asset")
    serializer_class = OccurrenceSerializer
    filterset_class = OccurrenceFilter


routes = [("plans", PlanViewSet, "plan"), ("occurrences", OccurrenceViewSet, "occurrence")]
