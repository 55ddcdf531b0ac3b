from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import AssetModel, ComponentType
from reliability.api.removable import RemovableViewSet
from reliability.filters.operations import RcmLineFilters
from reliability.forms.rcm import RcmLineForm
from reliability.models.rcm import RcmLine
from reliability.operations.rcm import worksheet
from reliability.services.rcm import save_line
from tenants.api.base import CodeField, RecordSerializer
from workorders.models.plans import Plan


class RcmLineSerializer(RecordSerializer):
    model = CodeField(queryset=AssetModel.objects.all())
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    plan = CodeField(queryset=Plan.objects.all(), required=False, allow_null=True)

    class Meta:
        model = RcmLine
        fields = ["id", *RcmLineForm.Meta.fields, "created_at", "updated_at"]


class RcmLineViewSet(RemovableViewSet):
    """The lines of an asset model's RCM worksheet."""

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


routes = [
    ("reliability/rcm-lines", RcmLineViewSet, "rcmline"),
    ("reliability/rcm-worksheets", WorksheetViewSet, "rcmworksheet"),
]
