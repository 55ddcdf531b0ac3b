from typing import Any

from rest_framework import mixins, serializers

from assets.models.catalogue import ComponentType
from tenants import audit
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, RecordViewSet
from workorders.filters.keywords import KeywordRuleFilters
from workorders.models.failures import FailureCode
from workorders.models.keywords import KeywordRule, KeywordRun
from workorders.services.keywords import ask_for_run, save_rule


class KeywordRuleSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all(), required=False, allow_null=True)
    failure_code = CodeField(queryset=FailureCode.objects.all(), required=False, allow_null=True)

    class Meta:
        model = KeywordRule
        fields = ["id", "text", "component", "mode", "failure_code", "rank", "created_at"]


class KeywordRunSerializer(RecordSerializer):
    is_preview = serializers.BooleanField(default=True)

    class Meta:
        model = KeywordRun
        read_only_fields = ["job", "finished_at", "coded", "refused", "by_rule", "examples"]
        fields = ["id", "is_preview", "rules_digest", *read_only_fields, "created_at"]
        extra_kwargs = {"rules_digest": {"help_text": "Send a preview's, to apply only the rules that it showed."}}

    def create(self, validated_data: dict[str, Any]) -> KeywordRun:
        return ask_for_run(KeywordRun(**validated_data))


class KeywordRuleViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """Rules that code failures from their text, when a run is asked for."""

    rule = "failures.change"
    queryset = KeywordRule.objects.select_related("component", "failure_code")
    serializer_class = KeywordRuleSerializer
    filterset_class = KeywordRuleFilters
    service = staticmethod(save_rule)

    def perform_destroy(self, instance: KeywordRule) -> None:
        audit.delete(instance)


class KeywordRunViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Previews or applies the keyword rules, as a job. The counts are there once it has a `finished_at`."""

    rule = "failures.change"
    queryset = KeywordRun.objects.all()
    serializer_class = KeywordRunSerializer


routes = [("keyword-rules", KeywordRuleViewSet, "keywordrule"), ("keyword-runs", KeywordRunViewSet, "keywordrun")]
