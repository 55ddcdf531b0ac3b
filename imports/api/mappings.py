from imports.filters.mappings import MappingFilter
from imports.models.mappings import SavedMapping
from imports.services.mappings import save_mapping
from tenants.api.base import RecordSerializer, RecordViewSet


class MappingSerializer(RecordSerializer):
    class Meta:
        model = SavedMapping
        fields = ["id", "name", "kind", "content", "created_at", "updated_at"]


class MappingViewSet(RecordViewSet):
    """Saved mappings: which column of a layout holds which field, and what its values mean."""

    rule = "imports.view"
    write_rule = "imports.run"
    queryset = SavedMapping.objects.all()
    serializer_class = MappingSerializer
    filterset_class = MappingFilter
    service = save_mapping


routes = [("import-mappings", MappingViewSet, "import-mapping")]
