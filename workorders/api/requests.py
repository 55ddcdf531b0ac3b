from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet, checked
from tenants.api.voidable import VoidSerializer
from workorders.api.orders import MemberField
from workorders.filters.requests import RequestFilter
from workorders.models.orders import WorkOrder
from workorders.models.requests import WorkRequest
from workorders.services import requests


class WorkRequestSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())
    requested_by = CodeField("username", read_only=True, allow_null=True)
    decided_by = CodeField("username", read_only=True, allow_null=True)

    class Meta:
        model = WorkRequest
        fields = [
            *("id", "title", "description", "asset", "priority", "state", "requested_by"),
            *("decided_by", "decided_at", "reason", "order", "created_at", "updated_at"),
        ]


class ApprovalSerializer(RecordSerializer):
    assignees = MemberField(many=True, required=False)

    class Meta:
        model = WorkOrder
        fields = ["type", "priority", "due_on", "scheduled_on", "estimated_hours", "assignees"]


class WorkRequestViewSet(RecordViewSet):
    """Requests for work, which a planner approves as an order or declines."""

    rule = "work.view"
    write_rule = "work.plan"
    action_rules = {"create": "requests.add"}
    queryset = WorkRequest.objects.select_related("asset", "requested_by", "decided_by")
    serializer_class = WorkRequestSerializer
    filterset_class = RequestFilter
    service = staticmethod(requests.save_request)

    @extend_schema(request=ApprovalSerializer)
    @action(["POST"], detail=True)
    def approve(self, request: Request, **kwargs: Any) -> Response:
        """Raise its order, with any of these values."""
        record, given = self.get_object(), checked(ApprovalSerializer, request)
        order, assignees = requests.draft_order(record), given.pop("assignees", None)
        for name, value in given.items():
            setattr(order, name, value)
        return Response(self.get_serializer(requests.approve(record, order, assignees)).data)

    @extend_schema(request=VoidSerializer)
    @action(["POST"], detail=True)
    def decline(self, request: Request, **kwargs: Any) -> Response:
        declined = requests.decline(self.get_object(), **checked(VoidSerializer, request))
        return Response(self.get_serializer(declined).data)


routes = [("work-requests", WorkRequestViewSet, "workrequest")]
