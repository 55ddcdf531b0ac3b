from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.filters.history import MeterFilters, ReadingFilters
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import meter_for, save_meter
from assets.services.readings import enter_reading, review_reading, void_reading
from assets.services.staleness import with_status
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet, checked
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet


class MeterSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())
    last_value = serializers.FloatField(read_only=True, allow_null=True)
    last_time = serializers.DateTimeField(read_only=True, allow_null=True)
    total = serializers.FloatField(read_only=True, allow_null=True, help_text="Use on the unbroken scale.")
    stale = serializers.BooleanField(read_only=True)

    class Meta:
        model = Meter
        fields = [
            *("id", "asset", "unit", "is_clock", "source", "factor", "daily_limit", "stale_days"),
            *("last_value", "last_time", "total", "stale", "created_at", "updated_at"),
        ]


class ReadingSerializer(RecordSerializer):
    asset = CodeField(source="meter.asset", queryset=Asset.objects.all())
    unit = serializers.CharField(
        source="meter.unit", required=False, allow_blank=True, help_text="Left out, it is the asset's age meter."
    )
    held = serializers.BooleanField(source="is_held", read_only=True, help_text="Stored, but counting for nothing.")

    class Meta:
        model = Reading
        fields = [
            *("id", "asset", "time", "value", "unit", "total", "reference", "kind", "final_value", "initial_value"),
            *("held", "held_reason", "confirmed", *VOIDABLE_FIELDS),
        ]
        read_only_fields = ["confirmed"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if named := attrs.get("meter"):
            if isinstance(self.instance, Reading):
                named = {"asset": self.instance.meter.asset, "unit": self.instance.meter.unit} | named
            attrs["meter"] = meter_for(named["asset"], named.get("unit", ""))
        return attrs


class ReadingReviewSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Reading.Kind.choices, default=Reading.Kind.READING)
    final_value = serializers.FloatField(default=None, allow_null=True)
    initial_value = serializers.FloatField(default=None, allow_null=True)
    confirmed = serializers.BooleanField(default=False, help_text="The use that the event implies is real.")


class MeterViewSet(RecordViewSet):
    """Meters. The one with `is_clock` measures the age of its asset and of all below it."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = Meter.objects.select_related("asset")
    serializer_class = MeterSerializer
    filterset_class = MeterFilters

    def get_queryset(self) -> QuerySet[Meter]:
        return with_status(super().get_queryset())

    def save_record(self, record: Any) -> Meter:
        return self.get_queryset().get(pk=save_meter(record).pk)


class ReadingViewSet(VoidableViewSet):
    """Meter readings, in any order. Sending one again gives the first back, with status 200.

    One that drops or jumps is stored with `held` true and no `total`, and counts for nothing until it is reviewed.
    """

    rule = "assets.view"
    write_rule = "readings.change"
    action_rules = {"create": "readings.add"}
    queryset = Reading.objects.select_related("meter__asset")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilters
    service = staticmethod(enter_reading)
    void_service = void_reading

    @extend_schema(request=ReadingReviewSerializer)
    @action(["POST"], detail=True)
    def review(self, request: Request, **kwargs: Any) -> Response:
        """Make a held reading count: as it is, or as the first after a rollover or replacement."""
        reading = self.get_object()
        given = checked(ReadingReviewSerializer, request)
        return Response(self.get_serializer(review_reading(reading, **given)).data)


routes = [("meters", MeterViewSet, "meter"), ("readings", ReadingViewSet, "reading")]
