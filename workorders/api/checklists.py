from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, RecordViewSet, checked
from workorders.filters.checklists import ChecklistFilter, ChecklistStepFilter, OrderStepFilter
from workorders.models.checklists import Checklist, ChecklistStep, OrderStep
from workorders.services.checklists import remove_step, save_checklist, save_step
from workorders.services.steps import record_step

STEP_FIELDS = [
    *("id", "checklist", "section", "position", "text", "kind", "is_safety", "is_required"),
    *("unit", "lower", "upper", "created_at", "updated_at"),
]


class ChecklistStepSerializer(RecordSerializer):
    checklist = CodeField(queryset=Checklist.objects.all())

    class Meta:
        model = ChecklistStep
        fields = STEP_FIELDS


class ChecklistSerializer(RecordSerializer):
    steps = ChecklistStepSerializer(many=True, read_only=True)

    class Meta:
        model = Checklist
        fields = ["id", "code", "name", "steps", "created_at", "updated_at"]


class OrderStepSerializer(RecordSerializer):
    checklist = CodeField(read_only=True)
    recorded_by = CodeField("username", read_only=True, allow_null=True)

    class Meta:
        model = OrderStep
        fields = [*STEP_FIELDS, "order", "result", "value", "note", "recorded_at", "recorded_by", "follow_up"]


class StepAnswerSerializer(serializers.Serializer):
    result = serializers.ChoiceField(OrderStep.Result.choices, required=False, allow_blank=True)
    value = serializers.FloatField(required=False, allow_null=True)
    note = serializers.CharField(required=False, allow_blank=True, max_length=2000)
    time = serializers.DateTimeField(required=False, allow_null=True, help_text="When it was done. Now, if left out.")
    key = serializers.CharField(required=False, max_length=64, help_text="Sending a key again changes nothing.")


class ChecklistViewSet(RecordViewSet):
    """Checklist templates. Their steps are written under `checklist-steps/`."""

    rule = "work.view"
    write_rule = "work.plan"
    queryset = Checklist.objects.prefetch_related("steps")
    serializer_class = ChecklistSerializer
    filterset_class = ChecklistFilter
    service = staticmethod(save_checklist)


class ChecklistStepViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """The steps of the templates. Orders keep the copies that they were given."""

    rule = "work.view"
    write_rule = "work.plan"
    queryset = ChecklistStep.objects.select_related("checklist")
    serializer_class = ChecklistStepSerializer
    filterset_class = ChecklistStepFilter
    service = staticmethod(save_step)

    def perform_destroy(self, instance: ChecklistStep) -> None:
        remove_step(instance)


class OrderStepViewSet(ReadViewSet):
    """The steps on work orders, with their results."""

    rule = "work.view"
    write_rule = "work.do"
    queryset = OrderStep.objects.select_related("checklist", "recorded_by")
    serializer_class = OrderStepSerializer
    filterset_class = OrderStepFilter

    @extend_schema(request=StepAnswerSerializer)
    @action(["POST"], detail=True)
    def record(self, request: Request, **kwargs: Any) -> Response:
        """Safe to repeat. A failed step, or a value out of limits, raises one follow-up order."""
        step = record_step(self.get_object(), **checked(StepAnswerSerializer, request))
        return Response(self.get_serializer(step).data)


routes = [
    ("checklists", ChecklistViewSet, "checklist"),
    ("checklist-steps", ChecklistStepViewSet, "checkliststep"),
    ("order-steps", OrderStepViewSet, "orderstep"),
]
