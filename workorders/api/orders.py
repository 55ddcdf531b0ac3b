from collections.abc import Callable
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet
from tenants.scoping import lock_organisation
from workorders.filters.orders import OrderFilter
from workorders.models.orders import StateChange, WorkOrder
from workorders.services.orders import save_order
from workorders.services.states import MOVES, change_state


class StateChangeSerializer(RecordSerializer):
    user = CodeField("username", read_only=True, allow_null=True)

    class Meta:
        model = StateChange
        fields = ["previous", "state", "time", "reason", "user", "recorded_at"]


class MoveSerializer(serializers.Serializer):
    time = serializers.DateTimeField(required=False, allow_null=True, help_text="Now, if left out.")
    reason = serializers.CharField(required=False, allow_blank=True, max_length=200)


class WorkOrderSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())
    plan = CodeField(read_only=True, allow_null=True)
    is_overdue = serializers.BooleanField(read_only=True)
    state_changes = StateChangeSerializer(many=True, read_only=True)

    class Meta:
        model = WorkOrder
        fields = [
            *("id", "number", "title", "description", "asset", "type", "state", "due_on", "is_overdue"),
            *("completed_at", "plan", "failure", "total_cost", "reference", "state_changes"),
            *("created_at", "updated_at"),
        ]
        read_only_fields = ["state", "completed_at"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Ignoring a new state would let the caller believe that the order was closed."""
        state = self.instance.state if isinstance(self.instance, WorkOrder) else WorkOrder.State.OPEN
        if self.initial_data.get("state", state) != state:
            routes = ", ".join(f"{name}/" for name in MOVES)
            raise serializers.ValidationError({"state": f"To change the state, POST to the order's {routes}."})
        return attrs


def _move(name: str) -> Callable[..., Response]:
    def view(self: "WorkOrderViewSet", request: Request, **kwargs: Any) -> Response:
        order, given = self.get_object(), MoveSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        return Response(self.get_serializer(change_state(order, name, **given.validated_data)).data)

    view.__name__ = name
    return extend_schema(request=MoveSerializer)(action(detail=True, methods=["post"])(view))


class WorkOrderViewSet(RecordViewSet):
    rule = "work.view"
    write_rule = "work.plan"
    action_rules = {name: move.rule for name, move in MOVES.items()}
    queryset = WorkOrder.objects.select_related("asset", "plan").prefetch_related("state_changes__user")
    serializer_class = WorkOrderSerializer
    filterset_class = OrderFilter
    service = staticmethod(save_order)

    start, wait, complete, cancel, reopen = map(_move, ["start", "wait", "complete", "cancel", "reopen"])

    @transaction.atomic
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        # The generator locks the organisation and then its orders; the other way round would deadlock with it.
        lock_organisation()
        return super().update(request, *args, **kwargs)


routes = [("work-orders", WorkOrderViewSet, "workorder")]
