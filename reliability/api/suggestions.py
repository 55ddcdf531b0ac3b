from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from reliability import sentences
from reliability.filters.advice import SuggestionFilter
from reliability.models.suggestions import Suggestion
from reliability.services import decisions
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer


class SuggestionSerializer(RecordSerializer):
    state = serializers.ChoiceField(Suggestion.State.choices, source="status", read_only=True)
    component = CodeField(read_only=True, allow_null=True)
    asset = CodeField(read_only=True, allow_null=True)
    plan = CodeField(read_only=True, allow_null=True)
    decided_by = CodeField("username", read_only=True, allow_null=True)
    action = serializers.SerializerMethodField()
    reason = serializers.SerializerMethodField()

    class Meta:
        model = Suggestion
        fields = [
            *("id", "kind", "state", "component", "asset", "modes", "action", "reason", "interval", "unit"),
            *("present_interval", "yearly_saving", "revision", "evidence", "settings", "method_version"),
            *("window_start", "window_end", "computed_at", "snoozed_until", "decided_at", "decided_by"),
            *("rejection_reason", "accepted_interval", "plan", "order", "follows", "created_at", "updated_at"),
        ]

    def get_action(self, suggestion: Suggestion) -> str:
        return sentences.action(suggestion)

    def get_reason(self, suggestion: Suggestion) -> str:
        return sentences.why(suggestion)


class DecisionSerializer(serializers.Serializer):
    revision = serializers.IntegerField(required=False, help_text="Refuse if the evidence has changed since this one.")


class AcceptSerializer(DecisionSerializer):
    interval = serializers.FloatField(required=False, allow_null=True, help_text="By default, the one suggested.")


class RejectSerializer(DecisionSerializer):
    reason = serializers.CharField(max_length=200)


class SnoozeSerializer(serializers.Serializer):
    until = serializers.DateField(allow_null=True, help_text="Null brings it back now.")


class SuggestionViewSet(ReadViewSet):
    """Ranked by yearly saving, unknown savings last. `?state=open` is the inbox."""

    rule = "reliability.view"
    write_rule = "suggestions.decide"
    queryset = Suggestion.objects.select_related("component", "asset", "plan", "decided_by")
    serializer_class = SuggestionSerializer
    filterset_class = SuggestionFilter

    @extend_schema(request=AcceptSerializer)
    @action(["POST"], detail=True)
    def accept(self, request: Request, **kwargs: Any) -> Response:
        return self._decide(decisions.accept, AcceptSerializer)

    @extend_schema(request=RejectSerializer)
    @action(["POST"], detail=True)
    def reject(self, request: Request, **kwargs: Any) -> Response:
        return self._decide(decisions.reject, RejectSerializer)

    @extend_schema(request=SnoozeSerializer)
    @action(["POST"], detail=True)
    def snooze(self, request: Request, **kwargs: Any) -> Response:
        return self._decide(decisions.snooze, SnoozeSerializer)

    def _decide(self, service: Any, shape: type[serializers.Serializer]) -> Response:
        suggestion, given = self.get_object(), shape(data=self.request.data)
        given.is_valid(raise_exception=True)
        return Response(self.get_serializer(service(suggestion, **given.validated_data)).data)


routes = [("suggestions", SuggestionViewSet, "suggestion")]
