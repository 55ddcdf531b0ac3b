from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import AssetModel, ComponentType
from reliability.api.removable import RemovableViewSet
from reliability.api.reports import number, sentences
from reliability.filters import fleet as filters
from reliability.fleet.diagrams import solve
from reliability.models.diagrams import Block, BlockDiagram
from reliability.services import diagrams
from tenants.api.base import CodeField, RecordSerializer


class BlockResultSerializer(serializers.Serializer):
    block = serializers.IntegerField(source="block.pk")
    name = serializers.CharField(source="block")
    basis = serializers.CharField()
    reliability = number(help_text="Of one copy.")
    gain = number(help_text="The rise in the system's reliability if no copy of this part ever failed.")


class DiagramResultSerializer(serializers.Serializer):
    reliability = number()
    blocks = BlockResultSerializer(many=True)
    problems = sentences()
    warnings = sentences()


class BlockDiagramSerializer(RecordSerializer):
    model = CodeField(queryset=AssetModel.objects.all())

    class Meta:
        model = BlockDiagram
        fields = ["id", "model", "name", "mission", "unit", "description", "created_at", "updated_at"]


class BlockSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)

    class Meta:
        model = Block
        fields = [
            *("id", "diagram", "parent", "rank", "kind", "name", "copies", "component", "reliability", "mtbf"),
            *("needed", "switch", "created_at", "updated_at"),
        ]


class BlockDiagramViewSet(RemovableViewSet):
    """Block diagrams. Their blocks are under `blocks/`."""

    queryset = BlockDiagram.objects.select_related("model")
    serializer_class = BlockDiagramSerializer
    filterset_class = filters.DiagramFilter
    service = staticmethod(diagrams.save_diagram)
    removal = diagrams.delete_diagram

    @extend_schema(responses=DiagramResultSerializer)
    @action(["GET"], detail=True)
    def result(self, request: Request, **kwargs: Any) -> Response:
        return Response(DiagramResultSerializer(solve(self.get_object())).data)


class BlockViewSet(RemovableViewSet):
    """Parts and groups. One that is new to its group goes last; `rank` reorders it later."""

    queryset = Block.objects.select_related("component")
    serializer_class = BlockSerializer
    filterset_class = filters.BlockFilter
    service = staticmethod(diagrams.save_block)
    removal = diagrams.delete_block


routes = [
    ("reliability/block-diagrams", BlockDiagramViewSet, "blockdiagram"),
    ("reliability/blocks", BlockViewSet, "block"),
]
