from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from reliability.api.removable import RemovableViewSet
from reliability.api.reports import ask
from reliability.filters.operations import RateTableFilters
from reliability.forms.states import PeriodForm
from reliability.models.chains import RateTable
from reliability.operations.chains import solve_table
from reliability.operations.states import state_report
from reliability.services.chains import save_rate_table
from reliability.services.stops import ask_for_failures
from tenants.api.base import BaseViewSet, CodeField, RecordSerializer, checked
from tenants.api.jobs import JobSerializer


class RaiseFailuresSerializer(serializers.Serializer):
    asset = CodeField(queryset=Asset.objects.all(), default=None, allow_null=True)
    shortest_minutes = serializers.FloatField(default=0, min_value=0, max_value=1e9)


class RateTableSerializer(RecordSerializer):
    class Meta:
        model = RateTable
        fields = ["id", "name", "unit", "rates", "classes", "start", "source", "created_at", "updated_at"]


class StateReportViewSet(BaseViewSet):
    rule = "reliability.view"
    filter_backends: Any = ()
    pagination_class = None
    write_rule = "failures.change"

    @extend_schema(parameters=[OpenApiParameter(name) for name in PeriodForm.base_fields], responses=dict)
    def list(self, request: Request, **kwargs: Any) -> Response:
        """Time shares, frequencies and the Markov model, in hours. `report` is null if the log covers no time."""
        report = state_report(ask(PeriodForm, request).history())
        return Response({"report": report and asdict(report)})

    @extend_schema(request=RaiseFailuresSerializer, responses={202: JobSerializer})
    @action(["POST"], detail=False)
    def failures(self, request: Request, **kwargs: Any) -> Response:
        """Raise a failure for each stop in a failure state that has none, and follow the job under `jobs/`."""
        given = checked(RaiseFailuresSerializer, request)
        job = ask_for_failures(given["asset"], given["shortest_minutes"])
        return Response(JobSerializer(job).data, status.HTTP_202_ACCEPTED)


class RateTableViewSet(RemovableViewSet):
    """`rates` is a list of {"from", "to", "rate"}, and `classes` gives each state's class by its code."""

    write_rule = "studies.run"
    queryset = RateTable.objects.all()
    serializer_class = RateTableSerializer
    filterset_class = RateTableFilters
    service = staticmethod(save_rate_table)

    @extend_schema(responses=dict)
    @action(["GET"], detail=True)
    def solution(self, request: Request, **kwargs: Any) -> Response:
        """The long run and A(t), in the table's own unit of time."""
        return Response(asdict(solve_table(self.get_object())))


routes = [
    ("reliability/states", StateReportViewSet, "statereport"),
    ("reliability/rate-tables", RateTableViewSet, "ratetable"),
]
