"""The stored results. `analyse --json` prints the same rows."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from reliability import reasons
from reliability.filters.advice import AssetResultFilter, ComponentResultFilter
from reliability.models.results import AssetResult, ComponentResult
from tenants.api.base import ReadViewSet, RecordSerializer


class TextOrNull(serializers.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"read_only": True, "allow_null": True, **kwargs})

    def to_representation(self, value: str) -> Any:
        return value or None


class ResultSerializer(RecordSerializer):
    unit = TextOrNull()
    reason = serializers.SerializerMethodField()
    notes = serializers.SerializerMethodField()
    method_version = serializers.IntegerField(source="run.method_version", read_only=True)

    def get_reason(self, result: AssetResult | ComponentResult) -> str:
        return reasons.reason(result)

    @extend_schema_field(serializers.ListField(child=serializers.CharField()))
    def get_notes(self, result: AssetResult | ComponentResult) -> list[str]:
        return reasons.notes(result)


class AssetResultSerializer(ResultSerializer):
    # Give it rows of `AssetResultViewSet.queryset`, which need no further query.
    code = serializers.CharField(source="asset.code", read_only=True)
    level = serializers.CharField(source="asset.level", read_only=True)

    class Meta:
        model = AssetResult
        fields = [
            *("code", "level", "unit", "exposure", "failures", "mtbf", "mtbf_lower", "current_mtbf", "laplace_z"),
            *("trend", "mttr", "mwt", "availability", "advice", "interval", "reason"),
            *("id", "reason_code", "notes", "window_start", "window_end", "current_mtbf_lower", "current_mtbf_upper"),
            *("alert", "crow_shape", "crow_rate", "incidents", "incident_mtbf", "age", "due_on", "yearly_saving"),
            "repeats",
            *("computed_at", "method_version"),
        ]


class GroupSerializer(serializers.Serializer):
    name = serializers.CharField(help_text="Of the site, fleet or model. Empty for all the other units.")
    positions = serializers.IntegerField()
    failures = serializers.IntegerField()
    advice = serializers.CharField()
    reason_code = serializers.CharField()
    interval = serializers.FloatField(allow_null=True)
    present_interval = serializers.FloatField(allow_null=True)
    yearly_saving = serializers.FloatField(allow_null=True)


class ComponentResultSerializer(ResultSerializer):
    # Give it rows of `ComponentResultViewSet.queryset`, which need no further query.
    code = serializers.CharField(source="component.code", read_only=True)
    mode = TextOrNull(help_text="Null for all modes together.")
    cost_source = TextOrNull()
    groups = GroupSerializer(
        many=True, read_only=True, help_text="Where sites, fleets or models differ, each one's advice."
    )

    class Meta:
        model = ComponentResult
        fields = [
            *("code", "mode", "unit", "failures", "suspensions", "laplace_z", "shape", "scale"),
            *("advice", "interval", "reason"),
            *("id", "reason_code", "notes", "positions", "shape_lower", "shape_upper", "scale_lower", "scale_upper"),
            *("wear_out_p", "cost_preventive", "cost_failure", "cost_source", "cost_rate", "failure_cost_rate"),
            *("present_cost_rate", "present_interval", "interval_low", "interval_high", "visit_interval"),
            *("yearly_use", "yearly_saving", "life_model", "computed_at", "method_version"),
            *("weibull_interval", "saving_low", "saving_high", "chance_of_saving", "repeats", "groups"),
            *("actual_failures", "forecast_failures", "forecast_low", "forecast_high"),
        ]


class AssetResultViewSet(ReadViewSet):
    """Each asset's figures and advice, from the last recompute."""

    rule = "reliability.view"
    queryset = AssetResult.objects.select_related("asset", "run").order_by("asset__code")
    serializer_class = AssetResultSerializer
    filterset_class = AssetResultFilter


class ComponentResultViewSet(ReadViewSet):
    """Each component's life and advice: a row for all its modes, and one for each."""

    rule = "reliability.view"
    queryset = ComponentResult.objects.select_related("component", "run").order_by("component__code", "unit", "mode")
    serializer_class = ComponentResultSerializer
    filterset_class = ComponentResultFilter


routes = [
    ("reliability/assets", AssetResultViewSet, "assetresult"),
    ("reliability/components", ComponentResultViewSet, "componentresult"),
]
