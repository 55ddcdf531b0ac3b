from rest_framework import mixins, serializers

from reliability.api.removable import RemovableViewSet
from reliability.filters.operations import CauseAnalysisFilters, CauseFilters, FollowUpFilters
from reliability.models.causes import Cause, CauseAnalysis, FollowUp
from reliability.services.causes import add_follow_up, save_analysis, save_cause
from tenants.api.base import ReadViewSet, RecordSerializer


class CauseAnalysisSerializer(RecordSerializer):
    class Meta:
        model = CauseAnalysis
        fields = ["id", "failure", "problem", "conclusion", "created_at", "updated_at"]


class CauseSerializer(RecordSerializer):
    class Meta:
        model = Cause
        fields = ["id", "analysis", "category", "text", "verdict", "evidence", "created_at", "updated_at"]


class CauseFollowUpSerializer(RecordSerializer):
    title = serializers.CharField(source="order.title", max_length=200)
    due_on = serializers.DateField(source="order.due_on", required=False, allow_null=True)
    state = serializers.CharField(source="order.state", read_only=True)

    class Meta:
        model = FollowUp
        fields = ["id", "analysis", "cause", "title", "due_on", "state", "order", "created_at", "updated_at"]
        read_only_fields = ["order"]


class CauseAnalysisViewSet(RemovableViewSet):
    """Why one failure happened. Its causes are under `causes/`."""

    write_rule = "failures.add"
    action_rules = {"destroy": "reliability.change"}
    queryset = CauseAnalysis.objects.all()
    serializer_class = CauseAnalysisSerializer
    filterset_class = CauseAnalysisFilters
    service = staticmethod(save_analysis)


class CauseViewSet(RemovableViewSet):
    """The causes that an analysis has weighed, each with its verdict."""

    write_rule = "failures.add"
    queryset = Cause.objects.all()
    serializer_class = CauseSerializer
    filterset_class = CauseFilters
    service = staticmethod(save_cause)


class FollowUpViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Adding one raises an improvement order. Change and close it under `work-orders/`."""

    rule = "reliability.view"
    write_rule = "work.plan"
    queryset = FollowUp.objects.select_related("order")
    serializer_class = CauseFollowUpSerializer
    filterset_class = FollowUpFilters

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        given = serializer.validated_data
        serializer.instance = add_follow_up(given["analysis"], cause=given.get("cause"), **given["order"])


routes = [
    ("reliability/cause-analyses", CauseAnalysisViewSet, "causeanalysis"),
    ("reliability/causes", CauseViewSet, "cause"),
    ("reliability/follow-ups", FollowUpViewSet, "followup"),
]
