from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.rotables import find_rotable, position_for, save_rotable, with_location
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet
from workorders.filters.rotables import MovementFilters, RotableFilters
from workorders.rotable_ages import Standing, standings
from workorders.services.movements import record_movements, save_movement, void_movement

MOST_IN_A_BATCH = 100


class StandingSerializer(serializers.Serializer):
    state = serializers.CharField(help_text="fitted, store or scrapped")
    position = serializers.CharField(source="position.code", allow_null=True)
    unit = serializers.CharField()
    age = serializers.FloatField(allow_null=True, help_text="Since new, or since a repair as good as new.")
    total = serializers.FloatField(allow_null=True, help_text="Since new. The life limit applies to this.")
    limit_status = serializers.CharField(help_text="within, near, over or unknown; empty with no limit")


class RotableSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())
    standing = StandingSerializer(read_only=True)

    class Meta:
        model = Rotable
        fields = [
            *("id", "serial", "component", "supplier", "initial_age", "life_limit", "warn_percent", "warranty_end"),
            *("notes", "standing", "created_at", "updated_at"),
        ]

    def to_representation(self, instance: Any) -> dict[str, Any]:
        known: dict[int, Standing] = self.context.setdefault("standings", {})
        if instance.pk not in known:
            known |= standings(list(self.parent.instance) if self.parent and self.parent.instance else [instance])
        instance.standing = known[instance.pk]
        return super().to_representation(instance)


class MovementSerializer(RecordSerializer):
    serial = serializers.CharField(source="rotable.serial")
    component = CodeField(
        source="rotable.component",
        queryset=ComponentType.objects.all(),
        required=False,
        help_text="Needed only where parts of several types have the serial number.",
    )
    position = CodeField(
        queryset=Asset.objects.all(),
        required=False,
        allow_null=True,
        help_text="A position, or a unit that has only one for this part. A removal can leave it out.",
    )
    failure = serializers.IntegerField(source="link.failure_id", read_only=True, allow_null=True)

    class Meta:
        model = Movement
        fields = [
            *("id", "serial", "component", "action", "time", "position", "planned", "as_new", "reason", "reference"),
            *("failure", *VOIDABLE_FIELDS),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        rotable = self.instance.rotable if isinstance(self.instance, Movement) else None
        if (named := attrs.pop("rotable", {})) and "serial" in named:
            component = named.get("component") or (rotable.component if rotable else None)
            rotable = attrs["rotable"] = find_rotable(named["serial"], component)
        if rotable and attrs.get("position"):
            attrs["position"] = position_for(attrs["position"], rotable.component)
        return attrs


class RotableViewSet(RecordViewSet):
    """Serialised parts. `standing` says where each is now and how old it is."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = with_location(Rotable.objects.select_related("component"))
    serializer_class = RotableSerializer
    filterset_class = RotableFilters
    service = staticmethod(save_rotable)


class MovementViewSet(VoidableViewSet):
    """Installations, removals, repairs and scrappings. Sending one again gives the first back, with status 200."""

    rule = "assets.view"
    write_rule = "assets.change"
    action_rules = {"create": "rotables.move", "batch": "rotables.move"}
    queryset = Movement.objects.select_related("rotable__component", "position", "link")
    serializer_class = MovementSerializer
    filterset_class = MovementFilters
    void_service = void_movement

    def save_record(self, record: Any) -> models.Model:
        saved = save_movement(record)
        # Its failure may have changed since it was read.
        saved.refresh_from_db()
        return saved

    @extend_schema(request=MovementSerializer(many=True), responses={201: MovementSerializer(many=True)})
    @action(["POST"], detail=False, pagination_class=None, filter_backends=[])
    def batch(self, request: Request, **kwargs: Any) -> Response:
        """Record several together or none: an exchange, or a past stay between two others."""
        given = self.get_serializer(data=request.data, many=True, allow_empty=False, max_length=MOST_IN_A_BATCH)
        given.is_valid(raise_exception=True)
        saved = record_movements([Movement(**values) for values in given.validated_data])
        return Response(self.get_serializer(saved, many=True).data, status.HTTP_201_CREATED)


routes = [("rotables", RotableViewSet, "rotable"), ("movements", MovementViewSet, "movement")]
