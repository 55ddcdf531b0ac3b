from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, pagination, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset
from reliability.api import fleet_shapes as shapes
from reliability.filters import fleet as filters
from reliability.fleet.diagrams import solve
from reliability.fleet.pareto import failure_ids, rank
from reliability.fleet.ram import ram_report
from reliability.fleet.scenarios import outcome, outcomes
from reliability.forms.fleet import ComparisonForm, ParetoForm, SelectionForm
from reliability.models.diagrams import Block, BlockDiagram
from reliability.models.ram import RamSettings
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.services import diagrams, ram, scenarios
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet
from tenants.models.members import Member
from workorders.api.failures import FailureSerializer, FailureViewSet

DATES = ["created_at", "updated_at"]


def _optional(model: Any) -> CodeField:
    return CodeField(queryset=model.objects.all(), required=False, allow_null=True)


class ScenarioSerializer(RecordSerializer):
    asset = _optional(Asset)

    class Meta:
        model = Scenario
        fields = ["id", "name", "asset", "since", "until", "description", *DATES]


class ScenarioActionSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())

    class Meta:
        model = ScenarioAction
        fields = [
            *("id", "scenario", "component", "change", "value", "description", "investment", "order", "suggestion"),
            *DATES,
        ]


class ScenarioWorkSerializer(serializers.Serializer):
    asset = _optional(Asset)


@extend_schema_field(str)
class UserNameField(CodeField):
    """A member, named by their user name."""


class RamSettingsSerializer(RecordSerializer):
    asset = _optional(Asset)
    recipients = UserNameField(
        "user__username", queryset=Member.objects.filter(is_active=True), many=True, required=False
    )

    class Meta:
        model = RamSettings
        fields = ["id", "asset", "units_needed", "recipients", "next_month", *DATES]


class BlockDiagramSerializer(RecordSerializer):
    model = CodeField(queryset=AssetModel.objects.all())

    class Meta:
        model = BlockDiagram
        fields = ["id", "model", "name", "mission", "unit", "description", *DATES]


class BlockSerializer(RecordSerializer):
    component = _optional(ComponentType)

    class Meta:
        model = Block
        fields = [
            *("id", "diagram", "parent", "rank", "kind", "name", "copies", "component", "reliability", "mtbf"),
            *("needed", "switch", *DATES),
        ]


class NumberedPages(pagination.PageNumberPagination):
    page_size, page_size_query_param, max_page_size = 100, "page_size", 1000


class FleetViewSet(viewsets.GenericViewSet):
    rule = "reliability.view"
    queryset = FailureViewSet.queryset
    filter_backends: list[Any] = []
    pagination_class = NumberedPages

    @extend_schema(parameters=shapes.parameters_of(ParetoForm), responses=shapes.ParetoSerializer)
    @action(["GET"], detail=False)
    def pareto(self, request: Request, **kwargs: Any) -> Response:
        return Response(shapes.ParetoSerializer(rank(shapes.ask(ParetoForm, request).question())).data)

    @extend_schema(parameters=shapes.parameters_of(ParetoForm), responses=FailureSerializer(many=True))
    @action(["GET"], detail=False, url_path="pareto/failures")
    def pareto_failures(self, request: Request, **kwargs: Any) -> Response:
        """The failures behind a bar: pass its `query`."""
        ids = self.paginate_queryset(failure_ids(shapes.ask(ParetoForm, request).question()).tolist()) or []
        found = self.get_queryset().in_bulk(ids)
        rows = FailureSerializer([found[pk] for pk in ids], many=True, context=self.get_serializer_context())
        return self.get_paginated_response(rows.data)

    @extend_schema(parameters=shapes.parameters_of(SelectionForm), responses=shapes.RamReportSerializer)
    @action(["GET"], detail=False)
    def ram(self, request: Request, **kwargs: Any) -> Response:
        return Response(shapes.RamReportSerializer(ram_report(shapes.ask(SelectionForm, request).selection())).data)


class StudyViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """Also declare `removal`, the service that deletes one record."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    removal: Any

    def perform_destroy(self, instance: Any) -> None:
        type(self).removal(instance)


class ScenarioViewSet(StudyViewSet):
    """What-if scenarios. Their actions are under `scenario-actions/`."""

    queryset = Scenario.objects.select_related("asset")
    serializer_class = ScenarioSerializer
    filterset_class = filters.ScenarioFilter
    service = staticmethod(scenarios.save_scenario)
    removal = scenarios.delete_scenario

    @extend_schema(responses=shapes.ScenarioOutcomeSerializer)
    @action(["GET"], detail=True)
    def result(self, request: Request, **kwargs: Any) -> Response:
        return Response(shapes.ScenarioOutcomeSerializer(outcome(self.get_object())).data)

    @extend_schema(
        parameters=[OpenApiParameter("scenario", int, many=True)],
        responses=shapes.ScenarioOutcomeSerializer(many=True),
        filters=False,
    )
    @action(["GET"], detail=False, pagination_class=None)
    def compare(self, request: Request, **kwargs: Any) -> Response:
        """The results of up to 12 scenarios; with none named, of the newest."""
        results = outcomes(shapes.ask(ComparisonForm, request).scenarios())
        return Response(shapes.ScenarioOutcomeSerializer(results, many=True).data)


class ScenarioActionViewSet(StudyViewSet):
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
        record, given = self.get_object(), ScenarioWorkSerializer(data=self.request.data)
        given.is_valid(raise_exception=True)
        return Response(self.get_serializer(service(record, **given.validated_data)).data)


class RamSettingsViewSet(StudyViewSet):
    """The units that service needs of a fleet, and the user names that get its RAM report each month."""

    rule = "reliability.change"
    queryset = RamSettings.objects.select_related("asset").prefetch_related("recipients__user")
    serializer_class = RamSettingsSerializer
    filterset_class = filters.RamSettingsFilter
    service = staticmethod(ram.save_ram_settings)
    removal = ram.delete_ram_settings


class BlockDiagramViewSet(StudyViewSet):
    """Block diagrams. Their blocks are under `blocks/`."""

    queryset = BlockDiagram.objects.select_related("model")
    serializer_class = BlockDiagramSerializer
    filterset_class = filters.DiagramFilter
    service = staticmethod(diagrams.save_diagram)
    removal = diagrams.delete_diagram

    @extend_schema(responses=shapes.DiagramResultSerializer)
    @action(["GET"], detail=True)
    def result(self, request: Request, **kwargs: Any) -> Response:
        return Response(shapes.DiagramResultSerializer(solve(self.get_object())).data)


class BlockViewSet(StudyViewSet):
    """Parts and groups. One that is new to its group goes last; `rank` reorders it later."""

    queryset = Block.objects.select_related("component")
    serializer_class = BlockSerializer
    filterset_class = filters.BlockFilter
    service = staticmethod(diagrams.save_block)
    removal = diagrams.delete_block


routes = [
    ("reliability", FleetViewSet, "fleet"),
    ("reliability/scenarios", ScenarioViewSet, "scenario"),
    ("reliability/scenario-actions", ScenarioActionViewSet, "scenarioaction"),
    ("reliability/ram-settings", RamSettingsViewSet, "ramsettings"),
    ("reliability/block-diagrams", BlockDiagramViewSet, "blockdiagram"),
    ("reliability/blocks", BlockViewSet, "block"),
]
