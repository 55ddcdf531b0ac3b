from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from reliability.api.removable import RemovableViewSet
from reliability.filters.advice import ComponentPolicyFilter, UnitPolicyFilter
from reliability.models.settings import AnalysisSettings, ComponentPolicy, UnitPolicy
from reliability.services import settings
from reliability.services.freshness import ask_for_recompute
from tenants.api.base import BaseViewSet, CodeField, RecordSerializer
from tenants.api.jobs import JobSerializer
from tenants.scoping import lock_organisation


class AnalysisSettingsSerializer(RecordSerializer):
    class Meta:
        model = AnalysisSettings
        fields = ["alpha", "confidence", "incident_delay", "new_at_start", "cost_preventive", "cost_failure"]


class ComponentPolicySerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())

    class Meta:
        model = ComponentPolicy
        fields = [
            "id",
            "component",
            "mode",
            "cost_preventive",
            "cost_failure",
            "reliability_target",
            "inspectable",
            "lives_from",
        ]


class UnitPolicySerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())

    class Meta:
        model = UnitPolicy
        fields = ["id", "asset", "cost_overhaul", "cost_failure"]


class AnalysisViewSet(BaseViewSet):
    """The organisation's analysis settings."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    queryset = AnalysisSettings.objects.all()
    serializer_class = AnalysisSettingsSerializer

    @action(["GET"], detail=False, url_path="settings", url_name="settings")
    def read_settings(self, request: Request, **kwargs: Any) -> Response:
        return Response(self.get_serializer(AnalysisSettings.current()).data)

    @read_settings.mapping.patch
    def change_settings(self, request: Request, **kwargs: Any) -> Response:
        given = self.get_serializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        with transaction.atomic():
            lock_organisation()
            current = AnalysisSettings.current()
            for name, value in given.validated_data.items():
                setattr(current, name, value)
            return Response(self.get_serializer(settings.save_settings(current)).data)

    @extend_schema(request=None, responses={202: JobSerializer})
    @action(["POST"], detail=False)
    def recompute(self, request: Request, **kwargs: Any) -> Response:
        """Ask for every result to be recomputed, and follow the job under `jobs/`."""
        return Response(JobSerializer(ask_for_recompute()).data, status.HTTP_202_ACCEPTED)


class ComponentPolicyViewSet(RemovableViewSet):
    """The costs and reliability target of a component type, or of one of its modes."""

    queryset = ComponentPolicy.objects.select_related("component")
    serializer_class = ComponentPolicySerializer
    filterset_class = ComponentPolicyFilter
    service = staticmethod(settings.save_component_policy)
    removal = settings.delete_component_policy


class UnitPolicyViewSet(RemovableViewSet):
    """The costs behind the overhaul interval of a unit, or of all the units of a site or fleet."""

    queryset = UnitPolicy.objects.select_related("asset")
    serializer_class = UnitPolicySerializer
    filterset_class = UnitPolicyFilter
    service = staticmethod(settings.save_unit_policy)
    removal = settings.delete_unit_policy


routes = [
    ("reliability", AnalysisViewSet, "analysis"),
    ("reliability/component-costs", ComponentPolicyViewSet, "componentpolicy"),
    ("reliability/overhaul-costs", UnitPolicyViewSet, "unitpolicy"),
]
