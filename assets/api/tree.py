from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.filters.tree import AssetFilters
from assets.models.catalogue import AssetModel, ComponentType
from assets.models.meters import Meter
from assets.models.tree import Asset
from assets.services.meters import give_clock
from assets.services.tree import reinstate_asset, retire_asset, save_asset
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet, checked
from tenants.api.custom import CustomValues


class AssetSerializer(RecordSerializer):
    parent = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)  # type: ignore[assignment]
    model = CodeField(queryset=AssetModel.objects.all(), required=False, allow_null=True)
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    meter_unit = serializers.CharField(
        max_length=20, required=False, allow_null=True, allow_blank=True, help_text="The unit of its own age meter."
    )
    custom = CustomValues()

    class Meta:
        model = Asset
        fields = [
            "id",
            "code",
            "name",
            "parent",
            "level",
            "model",
            "meter_unit",
            "component",
            "position",
            "in_service_from",
            "observed_from",
            "observed_until",
            "initial_age",
            "retired_at",
            "custom",
            "created_at",
            "updated_at",
        ]
        read_only_fields = ["retired_at"]


class RetirementSerializer(serializers.Serializer):
    retired_at = serializers.DateTimeField(default=timezone.now)


class AssetViewSet(RecordViewSet):
    """The asset tree. A unit with a model gets the positions of that model's breakdown."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = Asset.objects.select_related("parent", "model", "component").annotate(
        meter_unit=Subquery(Meter.objects.filter(asset=OuterRef("pk"), is_clock=True).values("unit")[:1])
    )
    serializer_class = AssetSerializer
    filterset_class = AssetFilters

    def save_record(self, record: Any) -> Asset:
        save_asset(record)
        if unit := getattr(record, "meter_unit", None):
            give_clock(record, unit)
        return self.get_queryset().get(pk=record.pk)

    @extend_schema(request=RetirementSerializer)
    @action(["POST"], detail=True)
    def retire(self, request: Request, **kwargs: Any) -> Response:
        """Retire the asset and all below it."""
        asset = self.get_object()
        given = checked(RetirementSerializer, request)
        retire_asset(asset, given["retired_at"])
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def reinstate(self, request: Request, **kwargs: Any) -> Response:
        """Undo a retirement."""
        reinstate_asset(self.get_object())
        return self.retrieve(request)


routes = [("assets", AssetViewSet, "asset")]
