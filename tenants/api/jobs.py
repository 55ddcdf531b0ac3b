from rest_framework import serializers

from tenants.api.base import ReadViewSet, RecordSerializer
from tenants.models.jobs import Job


class JobSerializer(RecordSerializer):
    progress = serializers.FloatField(read_only=True, allow_null=True)

    class Meta:
        model = Job
        fields = ["id", "kind", "state", "progress", "error", "created_at", "started_at", "finished_at"]


class JobViewSet(ReadViewSet):
    """Work that goes on in the background, such as an import or a recompute, with its progress."""

    rule = "jobs.view"
    queryset = Job.objects.all()
    serializer_class = JobSerializer


routes = [("jobs", JobViewSet, "job")]
