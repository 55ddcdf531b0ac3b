from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import AssetModel, ComponentType
from reliability.api.states import RemovableViewSet
from reliability.filters.operations import CauseAnalysisFilters, CauseFilters, FollowUpFilters, RcmLineFilters
from reliability.forms.rcm import RcmLineForm
from reliability.models.causes import Cause, CauseAnalysis, FollowUp
from reliability.models.rcm import RcmLine
from reliability.operations.rcm import worksheet
from reliability.services.causes import add_follow_up, save_analysis, save_cause
from reliability.services.rcm import save_line
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer
from workorders.models.plans import Plan

TIMES = ["created_at", "updated_at"]


class RcmLineSerializer(RecordSerializer):
    model = CodeField(queryset=AssetModel.objects.all())
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    plan = CodeField(queryset=Plan.objects.all(), required=False, allow_null=True)

    class Meta:
        model = RcmLine
        fields = ["id", *RcmLineForm.Meta.fields, *TIMES]


class CauseAnalysisSerializer(RecordSerializer):
    class Meta:
        model = CauseAnalysis
        fields = ["id", "failure", "problem", "conclusion", *TIMES]


class CauseSerializer(RecordSerializer):
    class Meta:
        model = Cause
        fields = ["id", "analysis", "category", "text", "verdict", "evidence", *TIMES]


class CauseFollowUpSerializer(RecordSerializer):
    title = serializers.CharField(source="order.title", max_length=200)
    due_on = serializers.DateField(source="order.due_on", required=False, allow_null=True)
    state = serializers.CharField(source="order.state", read_only=True)

    class Meta:
        model = FollowUp
        fields = ["id", "analysis", "cause", "title", "due_on", "state", "order", *TIMES]
        read_only_fields = ["order"]


class RcmLineViewSet(RemovableViewSet):
    rule = "reliability.view"
    write_rule = "reliability.change"
    queryset = RcmLine.objects.select_related("model", "component", "plan")
    serializer_class = RcmLineSerializer
    filterset_class = RcmLineFilters
    service = staticmethod(save_line)


class WorksheetViewSet(viewsets.GenericViewSet):
    rule = "reliability.view"
    queryset = AssetModel.objects.all()
    lookup_value_regex = "[0-9]+"

    @extend_schema(responses=dict)
    def retrieve(self, request: Request, **kwargs: Any) -> Response:
        """By the asset model's id: its lines with their observed frequency, and the modes with no task against them."""
        return Response(asdict(worksheet(self.get_object())))


class CauseAnalysisViewSet(RemovableViewSet):
    rule = "reliability.view"
    write_rule = "failures.add"
    action_rules = {"destroy": "reliability.change"}
    queryset = CauseAnalysis.objects.all()
    serializer_class = CauseAnalysisSerializer
    filterset_class = CauseAnalysisFilters
    service = staticmethod(save_analysis)


class CauseViewSet(RemovableViewSet):
    rule = "reliability.view"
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
    ("reliability/rcm-lines", RcmLineViewSet, "rcmline"),
    ("reliability/rcm-worksheets", WorksheetViewSet, "rcmworksheet"),
    ("reliability/cause-analyses", CauseAnalysisViewSet, "causeanalysis"),
    ("reliability/causes", CauseViewSet, "cause"),
    ("reliability/follow-ups", FollowUpViewSet, "followup"),
]
