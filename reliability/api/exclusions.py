from typing import Any

from rest_framework import mixins, serializers

from reliability.models.settings import LifeExclusion
from reliability.services.settings import exclude_life, include_life
from tenants.api.base import ReadViewSet, RecordSerializer
from workorders.models.failures import Failure


class LifeExclusionSerializer(RecordSerializer):
    failure = serializers.PrimaryKeyRelatedField(queryset=Failure.objects.all())

    class Meta:
        model = LifeExclusion
        fields = ["id", "failure", "reason", "created_at"]

    def create(self, validated_data: dict[str, Any]) -> LifeExclusion:
        return exclude_life(**validated_data)


class LifeExclusionViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """Failures whose lives are left out of the fits. Sending one again changes its reason."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    queryset = LifeExclusion.objects.all()
    serializer_class = LifeExclusionSerializer

    def perform_destroy(self, instance: LifeExclusion) -> None:
        include_life(instance.failure)


routes = [("reliability/excluded-lives", LifeExclusionViewSet, "lifeexclusion")]
