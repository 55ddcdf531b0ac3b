"""The Pareto and the RAM report."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.tree import Asset
from reliability.api.removable import RemovableViewSet
from reliability.api.reports import NumberedPages, ask, cost_sources, number, parameters_of, sentences
from reliability.filters import fleet as filters
from reliability.fleet.pareto import failure_ids, rank
from reliability.fleet.ram import ram_report
from reliability.forms.fleet import ParetoForm, SelectionForm
from reliability.models.ram import RamSettings
from reliability.models.results import Trend
from reliability.services import ram
from tenants.api.base import CodeField, RecordSerializer
from tenants.models.members import Member
from workorders.api.failures import FailureSerializer, FailureViewSet
from workorders.api.orders import MemberField


class ParetoBarSerializer(serializers.Serializer):
    code = serializers.CharField()
    name = serializers.CharField()
    failures = serializers.IntegerField()
    value = number()
    unknown = serializers.IntegerField(help_text="Failures that lack the measure.")
    share = number()
    cumulative = number()
    query = serializers.DictField(help_text="The parameters that narrow the question to this bar.")
    goes_deeper = serializers.BooleanField()


class ParetoSerializer(serializers.Serializer):
    failures = serializers.IntegerField()
    total = number()
    unknown = serializers.IntegerField()
    cost_sources = cost_sources()
    bars = ParetoBarSerializer(many=True)


class RamLineSerializer(serializers.Serializer):
    code = serializers.CharField()
    unit = serializers.CharField()
    exposure = number()
    failures = serializers.IntegerField()
    incidents = serializers.IntegerField()
    laplace_z = number()
    trend = serializers.ChoiceField(Trend.choices)
    mtbf = number()
    mtbf_lower = number()
    incident_mtbf = number()
    mttr = number()
    mwt = number()
    availability = number(help_text="Against the downtime of counted failures, waiting included.")
    inherent = number()
    operational = number()
    out_of_service = number(help_text="Hours.")
    use_lost = number()
    operational_by_use = number()


class RamDaySerializer(serializers.Serializer):
    day = serializers.DateField()
    mean = number()
    lowest = number()
    in_fleet = serializers.IntegerField(help_text="The fewest units under observation.")


class RamAbsenceSerializer(serializers.Serializer):
    code = serializers.CharField()
    kind = serializers.CharField(help_text="A kind of out-of-service period, or `open` for a failure not yet restored.")
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()


class RamReportSerializer(serializers.Serializer):
    start = serializers.DateTimeField(allow_null=True)
    end = serializers.DateTimeField(allow_null=True)
    confidence = serializers.FloatField()
    units_needed = serializers.IntegerField(allow_null=True)
    days_short = serializers.IntegerField(allow_null=True)
    total = RamLineSerializer(allow_null=True)
    units = RamLineSerializer(many=True)
    days = RamDaySerializer(many=True)
    outlook = RamDaySerializer(many=True)
    timeline = RamAbsenceSerializer(many=True)
    notes = sentences()


class RamSettingsSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)
    recipients = MemberField(queryset=Member.objects.filter(is_active=True), many=True, required=False)

    class Meta:
        model = RamSettings
        fields = ["id", "asset", "units_needed", "recipients", "next_month", "created_at", "updated_at"]


class FleetViewSet(viewsets.GenericViewSet):
    rule = "reliability.view"
    queryset = FailureViewSet.queryset
    filter_backends: list[Any] = []
    pagination_class = NumberedPages

    @extend_schema(parameters=parameters_of(ParetoForm), responses=ParetoSerializer)
    @action(["GET"], detail=False)
    def pareto(self, request: Request, **kwargs: Any) -> Response:
        return Response(ParetoSerializer(rank(ask(ParetoForm, request).question())).data)

    @extend_schema(parameters=parameters_of(ParetoForm), responses=FailureSerializer(many=True))
    @action(["GET"], detail=False, url_path="pareto/failures")
    def pareto_failures(self, request: Request, **kwargs: Any) -> Response:
        """The failures behind a bar: pass its `query`."""
        ids = self.paginate_queryset(failure_ids(ask(ParetoForm, request).question()).tolist()) or []
        found = self.get_queryset().in_bulk(ids)
        rows = FailureSerializer([found[pk] for pk in ids], many=True, context=self.get_serializer_context())
        return self.get_paginated_response(rows.data)

    @extend_schema(parameters=parameters_of(SelectionForm), responses=RamReportSerializer)
    @action(["GET"], detail=False)
    def ram(self, request: Request, **kwargs: Any) -> Response:
        return Response(RamReportSerializer(ram_report(ask(SelectionForm, request).selection())).data)


class RamSettingsViewSet(RemovableViewSet):
    """The units that service needs of a fleet, and the user names that get its RAM report each month."""

    rule = "reliability.change"
    queryset = RamSettings.objects.select_related("asset").prefetch_related("recipients__user")
    serializer_class = RamSettingsSerializer
    filterset_class = filters.RamSettingsFilter
    service = staticmethod(ram.save_ram_settings)
    removal = ram.delete_ram_settings


routes = [("reliability", FleetViewSet, "fleet"), ("reliability/ram-settings", RamSettingsViewSet, "ramsettings")]
