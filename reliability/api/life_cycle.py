from dataclasses import asdict
from typing import Any

from rest_framework import serializers

from assets.models.tree import Asset
from reliability.api.removable import RemovableViewSet
from reliability.filters.operations import LifeCycleFilters
from reliability.forms.life_cycle import LifeCycleForm
from reliability.models.life_cycle import LifeCycle
from reliability.operations.life_cycle import appraise, with_history
from reliability.services.life_cycle import save_life_cycle
from tenants.api.base import CodeField, RecordSerializer


class LifeCycleSerializer(RecordSerializer):
    asset = CodeField(queryset=Asset.objects.all())
    appraisal = serializers.SerializerMethodField()

    class Meta:
        model = LifeCycle
        fields = ["id", *LifeCycleForm.Meta.fields, "appraisal", "created_at", "updated_at"]

    def get_appraisal(self, costs: LifeCycle) -> dict[str, Any]:
        return asdict(appraise(costs))


class LifeCycleViewSet(RemovableViewSet):
    """An asset's costs. `appraisal` has its life-cycle cost, and the `decision` to keep, repair or replace it."""

    queryset = with_history(LifeCycle.objects.all())
    serializer_class = LifeCycleSerializer
    filterset_class = LifeCycleFilters

    def save_record(self, record: LifeCycle) -> LifeCycle:
        return self.get_queryset().get(pk=save_life_cycle(record).pk)


routes = [("reliability/life-cycle-costs", LifeCycleViewSet, "lifecycle")]
