from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet, checked
from tenants.api.custom import CustomValues
from tenants.models.members import Member
from workorders.filters.orders import OrderFilter
from workorders.models.checklists import Checklist
from workorders.models.orders import StateChange, WorkOrder
from workorders.services.checklists import add_checklist
from workorders.services.orders import save_order
from workorders.services.states import MOVES, change_state, sign_off
from workorders.services.times import correct_times


@extend_schema_field(str)
class MemberField(CodeField):
    default_error_messages = {"does_not_exist": _("No member has the user name “{value}”.")}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__("user__username", **{"queryset": Member.objects.select_related("user"), **kwargs})


class SignOffSerializer(serializers.Serializer):
    note = serializers.CharField(required=False, allow_blank=True, max_length=200)


class OrderTimesSerializer(serializers.Serializer):
    repair_hours = serializers.FloatField(default=None, allow_null=True)
    waiting_hours = serializers.FloatField(default=None, allow_null=True)


class OrderChecklistSerializer(serializers.Serializer):
    checklist = CodeField(queryset=Checklist.objects.all())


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
    assignees = MemberField(many=True, required=False)
    signed_off_by = CodeField("username", read_only=True, allow_null=True)
    request: Any = serializers.PrimaryKeyRelatedField(read_only=True, allow_null=True)
    is_overdue = serializers.BooleanField(read_only=True)
    state_changes = StateChangeSerializer(many=True, read_only=True)
    custom = CustomValues()

    class Meta:
        model = WorkOrder
        fields = [
            *("id", "number", "title", "description", "asset", "type", "state", "due_on", "is_overdue"),
            *("completed_at", "plan", "failure", "total_cost", "reference", "state_changes"),
            *("priority", "assignees", "scheduled_on", "estimated_hours", "request", "replaces_part"),
            *("repair_hours", "waiting_hours", "times_corrected", "signed_off_at", "signed_off_by"),
            *("custom", "created_at", "updated_at"),
        ]
        read_only_fields = ["state", "completed_at"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Ignoring a new state would let the caller believe that the order was closed."""
        state = self.instance.state if isinstance(self.instance, WorkOrder) else WorkOrder.State.OPEN
        if self.initial_data.get("state", state) != state:
            routes = ", ".join(f"{name}/" for name in MOVES)
            message = _("To change the state, POST to the order's %(routes)s.")
            raise serializers.ValidationError({"state": message % {"routes": routes}})
        order = self.instance if isinstance(self.instance, WorkOrder) else None
        if order and attrs.get("total_cost", order.total_cost) != order.total_cost and order.costs.exists():
            raise serializers.ValidationError({"total_cost": _("This is the sum of the order's lines in costs/.")})
        return attrs


def _move(name: str) -> Callable[..., Response]:
    def view(self: "WorkOrderViewSet", request: Request, **kwargs: Any) -> Response:
        return self.answer(change_state(self.get_object(), name, **checked(MoveSerializer, request)))

    view.__name__ = name
    return extend_schema(request=MoveSerializer)(action(detail=True, methods=["post"])(view))


class WorkOrderViewSet(RecordViewSet):
    """Work orders. The state changes through `start/`, `wait/`, `complete/`, `cancel/` and `reopen/`."""

    rule = "work.view"
    write_rule = "work.plan"
    action_rules = {name: move.rule for name, move in MOVES.items()} | {"times": "work.do"}
    queryset = WorkOrder.objects.select_related("asset", "plan", "request", "signed_off_by").prefetch_related(
        "state_changes__user", "assignees__user"
    )
    serializer_class = WorkOrderSerializer
    filterset_class = OrderFilter

    start, wait, complete, cancel, reopen = map(_move, ["start", "wait", "complete", "cancel", "reopen"])

    @extend_schema(request=SignOffSerializer)
    @action(["POST"], detail=True, url_path="sign-off")
    def sign_off(self, request: Request, **kwargs: Any) -> Response:
        return self.answer(sign_off(self.get_object(), **checked(SignOffSerializer, request)))

    @extend_schema(request=OrderTimesSerializer)
    @action(["POST"], detail=True)
    def times(self, request: Request, **kwargs: Any) -> Response:
        """Correct the times. One that is left out is taken from the changes of state."""
        return self.answer(correct_times(self.get_object(), **checked(OrderTimesSerializer, request)))

    @extend_schema(request=OrderChecklistSerializer)
    @action(["POST"], detail=True)
    def checklist(self, request: Request, **kwargs: Any) -> Response:
        """Copy a checklist's steps to the order."""
        return self.answer(add_checklist(self.get_object(), **checked(OrderChecklistSerializer, request)))

    def answer(self, order: WorkOrder) -> Response:
        return Response(self.get_serializer(order).data)

    def _write(self, serializer: serializers.BaseSerializer, record: Any) -> None:
        values = dict(serializer.validated_data)
        assignees = values.pop("assignees", None)
        for name, value in values.items():
            setattr(record, name, value)
        serializer.instance = save_order(record, assignees)


routes = [("work-orders", WorkOrderViewSet, "workorder")]
