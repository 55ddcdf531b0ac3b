from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet, checked
from tenants.api.custom import CustomValues
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet
from workorders.filters.failures import FailureCodeFilters, FailureFilters
from workorders.models.failures import Failure, FailureCode
from workorders.services.codes import save_code
from workorders.services.failure_reports import (
    correct_failure,
    log_failure,
    reported_asset,
    reported_position,
    restore_failure,
)
from workorders.services.failures import void_failure


class PositionField(serializers.CharField):
    def get_attribute(self, instance: Failure) -> str:
        return reported_position(instance)


class FailureSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all(), help_text="Send the unit or the position; the position comes back.")
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    position = PositionField(max_length=18, required=False, allow_blank=True, allow_null=True)
    failure_code = CodeField(queryset=FailureCode.objects.all(), required=False, allow_null=True)
    restored_at = serializers.DateTimeField(read_only=True, allow_null=True)
    counted = serializers.BooleanField(source="is_counted", read_only=True)
    meter_value = serializers.FloatField(
        min_value=0, required=False, allow_null=True, write_only=True, help_text="On a new failure: adds a reading."
    )
    key = serializers.CharField(
        max_length=64, required=False, allow_blank=True, write_only=True, help_text="Makes a POST safe to repeat."
    )
    reported_by = serializers.CharField(source="reported_by.username", read_only=True, allow_null=True)
    custom = CustomValues()

    class Meta:
        model = Failure
        fields = [
            "id",
            "asset",
            "time",
            "last_ok_at",
            "action",
            "reference",
            "key",
            "component",
            "position",
            "failure_code",
            "counted",
            "mode",
            "cause",
            "description",
            "downtime_hours",
            "waiting_hours",
            "restored_at",
            "is_open",
            "stopped_service",
            "delay_minutes",
            "needed_rescue",
            "cancelled_service",
            "meter_value",
            "reading",
            "reported_by",
            "custom",
            *VOIDABLE_FIELDS,
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        stored = self.instance
        if not isinstance(stored, Failure):
            return attrs
        if attrs.get("meter_value") is not None:
            raise serializers.ValidationError({"meter_value": _("Correct the reading itself, under readings.")})
        place = {"asset": stored.asset, "component": stored.component, "position": reported_position(stored)}
        moved = {name for name, value in place.items() if (attrs.get(name, value) or None) != (value or None)}
        if not moved:
            attrs.pop("position", None)
        elif "asset" not in moved:
            attrs = {"position": "", **attrs, "asset": reported_asset(stored)}
        elif attrs["asset"].component_id:
            attrs = {"component": None, "position": "", **attrs}
        else:
            attrs = {"position": "" if "component" in moved else place["position"], **attrs}
        return attrs


class RestorationSerializer(serializers.Serializer):
    restored_at = serializers.DateTimeField(default=timezone.now)
    started_at = serializers.DateTimeField(default=None, allow_null=True)
    action = serializers.ChoiceField(Failure.Action.choices, default="", allow_blank=True)


class FailureViewSet(VoidableViewSet):
    """Failures. Sending one again with the same `reference` or `key` gives the first back, with status 200."""

    rule = "failures.view"
    write_rule = "failures.change"
    action_rules = {"create": "failures.add", "restore": "failures.add"}
    queryset = Failure.objects.select_related("asset", "component", "failure_code", "reported_by")
    serializer_class = FailureSerializer
    filterset_class = FailureFilters
    void_service = void_failure

    def save_record(self, record: Any) -> Failure:
        position = (record.position or "") if hasattr(record, "position") else None
        if record.pk:
            return correct_failure(record, position=position)
        return log_failure(record, position=position or "", meter_value=getattr(record, "meter_value", None))

    @extend_schema(request=RestorationSerializer)
    @action(["POST"], detail=True)
    def restore(self, request: Request, **kwargs: Any) -> Response:
        """Say when the asset was back in service, when work on it started, and what was done."""
        failure = self.get_object()
        given = checked(RestorationSerializer, request)
        return Response(self.get_serializer(restore_failure(failure, **given)).data)


class FailureCodeSerializer(RecordSerializer):
    parent = CodeField(queryset=FailureCode.objects.all(), required=False, allow_null=True)  # type: ignore[assignment]

    class Meta:
        model = FailureCode
        fields = ["id", "code", "name", "name_pt", "parent", "counted", "is_active", "created_at", "updated_at"]


class FailureCodeViewSet(RecordViewSet):
    """The catalogue of failure codes. Only failures with a `counted` code, or with none, enter the statistics."""

    rule = "failures.view"
    write_rule = "codes.change"
    queryset = FailureCode.objects.select_related("parent")
    serializer_class = FailureCodeSerializer
    filterset_class = FailureCodeFilters
    service = staticmethod(save_code)


routes = [("failures", FailureViewSet, "failure"), ("failure-codes", FailureCodeViewSet, "failurecode")]
