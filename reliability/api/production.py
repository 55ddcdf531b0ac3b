from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from reliability.filters.operations import ShiftFilters
from reliability.forms.production import ShiftForm
from reliability.models.production import ShiftRecord
from reliability.operations.production import oee_report
from reliability.services.production import save_shift
from tenants import audit
from tenants.api.base import CodeField, RecordSerializer
from tenants.api.voidable import VOIDABLE_FIELDS, VoidableViewSet


class ShiftRecordSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())

    class Meta:
        model = ShiftRecord
        fields = ["id", *ShiftForm.Meta.fields, *VOIDABLE_FIELDS]


class ShiftRecordViewSet(VoidableViewSet):
    """What one asset made of one product in one shift."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    action_rules = {"create": "production.add"}
    queryset = ShiftRecord.objects.select_related("asset")
    serializer_class = ShiftRecordSerializer
    filterset_class = ShiftFilters
    service = staticmethod(save_shift)
    void_service = audit.void

    @extend_schema(responses=dict, filters=True)
    @action(["GET"], detail=False)
    def oee(self, request: Request, **kwargs: Any) -> Response:
        """OEE of the records that the filters leave, with the six losses in hours. `report` is null with none."""
        report = oee_report(self.filter_queryset(self.get_queryset()))
        return Response({"report": report and asdict(report)})


routes = [("shifts", ShiftRecordViewSet, "shiftrecord")]
