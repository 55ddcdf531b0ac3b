from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from reliability.filters.studies import StudyFilter
from reliability.models.studies import Study
from reliability.services import studies
from tenants.api.base import ReadViewSet, RecordSerializer


class StudySummarySerializer(RecordSerializer):
    name = serializers.CharField(max_length=200, required=False, allow_blank=True)
    state = serializers.CharField(read_only=True, help_text="waiting, done or failed")
    error = serializers.CharField(read_only=True)

    class Meta:
        model = Study
        read_only_fields = ["job", "rerun_of", "method_version", "computed_at"]
        fields = ["id", "kind", "name", "inputs", "state", "error", *read_only_fields, "created_at", "updated_at"]


class StudySerializer(StudySummarySerializer):
    class Meta(StudySummarySerializer.Meta):
        read_only_fields = [*StudySummarySerializer.Meta.read_only_fields, "data", "result"]
        fields = [*StudySummarySerializer.Meta.fields, "data", "result"]


class StudyViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """A new study is run by a job: read it again until its `state` is no longer `waiting`."""

    rule = "reliability.view"
    write_rule = "studies.run"
    queryset = Study.objects.select_related("job")
    filterset_class = StudyFilter

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return rows.defer("data", "result") if self.action == "list" else rows

    def get_serializer_class(self) -> type[RecordSerializer]:
        return StudySummarySerializer if self.action == "list" else StudySerializer

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        serializer.instance = studies.start_study(Study(**serializer.validated_data))

    def perform_destroy(self, instance: Study) -> None:
        studies.delete_study(instance)

    @extend_schema(request=None, responses={201: StudySerializer})
    @action(["POST"], detail=True)
    def rerun(self, request: Request, **kwargs: Any) -> Response:
        """A new study with the same inputs, on today's records."""
        return Response(self.get_serializer(studies.rerun_study(self.get_object())).data, status.HTTP_201_CREATED)


routes = [("studies", StudyViewSet, "study")]
