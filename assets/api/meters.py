from typing import Any

from rest_framework import serializers

from assets.filters.history import MeterFilters, ReadingFilters
from assets.models.meters import Meter, Reading
from assets.models.tree import Asset
from assets.services.meters import meter_for, save_meter, save_reading, void_reading
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet


class MeterSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())

    class Meta:
        model = Meter
        fields = ["id", "asset", "unit", "is_clock", "created_at", "updated_at"]


class ReadingSerializer(RecordSerializer):
    asset = CodeField(source="meter.asset", queryset=Asset.objects.all())
    unit = serializers.CharField(
        source="meter.unit", required=False, allow_blank=True, help_text="Left out, it is the asset's age meter."
    )

    class Meta:
        model = Reading
        fields = ["id", "asset", "time", "value", "unit", "total", "reference", *VOIDABLE_FIELDS]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if named := attrs.get("meter"):
            if isinstance(self.instance, Reading):
                named = {"asset": self.instance.meter.asset, "unit": self.instance.meter.unit} | named
            attrs["meter"] = meter_for(named["asset"], named.get("unit", ""))
        return attrs


class MeterViewSet(RecordViewSet):
    """Meters. The one with `is_clock` measures the age of its asset and of all below it."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = Meter.objects.select_related("asset")
    serializer_class = MeterSerializer
    filterset_class = MeterFilters
    service = staticmethod(save_meter)


class ReadingViewSet(VoidableViewSet):
    """Meter readings, in any order. Sending one again gives the first back, with status 200."""

    rule = "assets.view"
    write_rule = "readings.change"
    action_rules = {"create": "readings.add"}
    queryset = Reading.objects.select_related("meter__asset")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilters
    service = staticmethod(save_reading)
    void_service = void_reading


routes = [("meters", MeterViewSet, "meter"), ("readings", ReadingViewSet, "reading")]
