from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from reliability.api.removable import RemovableViewSet
from reliability.api.reports import ask, cost_sources, number, sentences
from reliability.filters import fleet as filters
from reliability.fleet.scenarios import outcome, outcomes
from reliability.forms.scenarios import ComparisonForm
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.services import scenarios
from tenants.api.base import CodeField, RecordSerializer, checked


class ScenarioEffectSerializer(serializers.Serializer):
    action = serializers.IntegerField(source="action.pk")
    component = serializers.CharField(source="action.component.code")
    failures_before = serializers.IntegerField()
    failures_after = number()
    rate_before = number(help_text="For each million of the units' use.")
    failure_cost = number()
    yearly_saving = number()
    payback_years = number()


class ScenarioOutcomeSerializer(serializers.Serializer):
    scenario = serializers.IntegerField(source="scenario.pk")
    name = serializers.CharField(source="scenario.name")
    start = serializers.DateTimeField(allow_null=True)
    end = serializers.DateTimeField(allow_null=True)
    unit = serializers.CharField()
    exposure = number()
    failures_before = serializers.IntegerField()
    failures_after = number()
    mtbf_before = number()
    mtbf_after = number()
    mtbf_gain = number()
    yearly_cost_before = number()
    yearly_cost_after = number()
    yearly_saving = number()
    investment = number()
    payback_years = number()
    cost_sources = cost_sources()
    effects = ScenarioEffectSerializer(many=True)
    warnings = sentences()


class ScenarioSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Scenario
        fields = ["id", "name", "asset", "since", "until", "description", "created_at", "updated_at"]


class ScenarioActionSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())

    class Meta:
        model = ScenarioAction
        fields = [
            *("id", "scenario", "component", "change", "value", "description", "investment", "order", "suggestion"),
            "created_at",
            "updated_at",
        ]


class ScenarioWorkSerializer(serializers.Serializer):
    asset = CodeField(queryset=Asset.objects.all(), required=False, allow_null=True)


class ScenarioViewSet(RemovableViewSet):
    """What-if scenarios. Their actions are under `scenario-actions/`."""

    queryset = Scenario.objects.select_related("asset")
    serializer_class = ScenarioSerializer
    filterset_class = filters.ScenarioFilter
    service = staticmethod(scenarios.save_scenario)
    removal = scenarios.delete_scenario

    @extend_schema(responses=ScenarioOutcomeSerializer)
    @action(["GET"], detail=True)
    def result(self, request: Request, **kwargs: Any) -> Response:
        return Response(ScenarioOutcomeSerializer(outcome(self.get_object())).data)

    @extend_schema(
        parameters=[OpenApiParameter("scenario", int, many=True)],
        responses=ScenarioOutcomeSerializer(many=True),
        filters=False,
    )
    @action(["GET"], detail=False, pagination_class=None)
    def compare(self, request: Request, **kwargs: Any) -> Response:
        """The results of up to 12 scenarios; with none named, of the newest."""
        results = outcomes(ask(ComparisonForm, request).scenarios())
        return Response(ScenarioOutcomeSerializer(results, many=True).data)


class ScenarioActionViewSet(RemovableViewSet):
    """`value` is the percentage of a `cut`, or for `rate` the failures for each million of the units' use."""

    action_rules = {"order": "work.plan", "suggest": "work.plan"}
    queryset = ScenarioAction.objects.select_related("component")
    serializer_class = ScenarioActionSerializer
    filterset_class = filters.ActionFilter
    service = staticmethod(scenarios.save_action)
    removal = scenarios.delete_action

    @extend_schema(request=ScenarioWorkSerializer)
    @action(["POST"], detail=True)
    def order(self, request: Request, **kwargs: Any) -> Response:
        """Raise an improvement order, on the scenario's asset unless another is named."""
        return self._follow_up(scenarios.raise_order)

    @extend_schema(request=ScenarioWorkSerializer)
    @action(["POST"], detail=True)
    def suggest(self, request: Request, **kwargs: Any) -> Response:
        """Put it in the inbox of suggestions."""
        return self._follow_up(scenarios.suggest)

    def _follow_up(self, service: Any) -> Response:
        record, given = self.get_object(), checked(ScenarioWorkSerializer, self.request)
        return Response(self.get_serializer(service(record, **given)).data)


routes = [
    ("reliability/scenarios", ScenarioViewSet, "scenario"),
    ("reliability/scenario-actions", ScenarioActionViewSet, "scenarioaction"),
]
