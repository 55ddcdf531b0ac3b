from rest_framework import serializers

from tenants.api.base import ReadViewSet, RecordSerializer
from tenants.filters.administration import ChangeFilters
from tenants.models.changes import Change


class ChangeSerializer(RecordSerializer):
    user = serializers.CharField(source="user.username", read_only=True, allow_null=True)

    class Meta:
        model = Change
        fields = ["id", "time", "user", "action", "record_type", "record_id", "record_name", "values", "note"]


class ChangeViewSet(ReadViewSet):
    """The audit trail. `values` gives each changed field's text before and after."""

    rule = "organisation.manage"
    queryset = Change.objects.select_related("user")
    serializer_class = ChangeSerializer
    filterset_class = ChangeFilters


routes = [("changes", ChangeViewSet, "change")]
