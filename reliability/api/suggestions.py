from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from reliability import sentences
from reliability.filters.advice import SuggestionFilter
from reliability.forecasts.outcomes import outcomes_of
from reliability.models.suggestions import Suggestion
from reliability.services import decisions, overturns
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, checked


class SuggestionSerializer(RecordSerializer):
    state = serializers.ChoiceField(Suggestion.State.choices, source="status", read_only=True)
    component = CodeField(read_only=True, allow_null=True)
    asset = CodeField(read_only=True, allow_null=True)
    model = CodeField(read_only=True, allow_null=True)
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
            *(
                "overturned",
                "overturned_at",
                "overturn_noted",
                "model",
                "saving_low",
                "saving_high",
                "chance_of_saving",
            ),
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


class PredictionSerializer(serializers.Serializer):
    expected = serializers.FloatField()
    low = serializers.FloatField()
    high = serializers.FloatField()


class OutcomeSerializer(serializers.Serializer):
    since = serializers.DateTimeField(source="suggestion.decided_at")
    until = serializers.DateTimeField(allow_null=True, help_text="When a later decision took over.")
    use = serializers.FloatField()
    unit = serializers.CharField(source="suggestion.unit")
    failures = serializers.IntegerField()
    changes = serializers.IntegerField(help_text="Planned changes, or overhauls.")
    cost = serializers.FloatField(allow_null=True, help_text="At the same prices as the prediction.")
    booked_cost = serializers.FloatField(allow_null=True)
    predicted_failures = PredictionSerializer(allow_null=True)
    predicted_cost = PredictionSerializer(allow_null=True)
    confidence = serializers.FloatField()
    failures_verdict = serializers.CharField(help_text="lower, higher, within, or empty with no prediction")
    cost_verdict = serializers.CharField()
    missing = serializers.CharField(help_text="Why there is no prediction.")
    notes = serializers.ListField(child=serializers.CharField())


class SuggestionViewSet(ReadViewSet):
    """Advice that waits for a decision, or has had one. `?state=open` is the inbox."""

    rule = "reliability.view"
    write_rule = "suggestions.decide"
    queryset = Suggestion.objects.select_related("component", "asset", "model", "plan", "decided_by")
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

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def note(self, request: Request, **kwargs: Any) -> Response:
        """Takes the warning that this advice was overturned out of the inbox."""
        return Response(self.get_serializer(overturns.note_overturn(self.get_object())).data)

    @extend_schema(responses=OutcomeSerializer)
    @action(["GET"], detail=True)
    def outcome(self, request: Request, **kwargs: Any) -> Response:
        """Failures and cost since it was accepted, against what the old policy predicted."""
        if not (found := outcomes_of([self.get_object()])):
            raise exceptions.ValidationError(_("Only accepted advice on a part or a unit has an outcome."))
        return Response(OutcomeSerializer(found[0]).data)

    def _decide(self, service: Any, shape: type[serializers.Serializer]) -> Response:
        suggestion, given = self.get_object(), checked(shape, self.request)
        return Response(self.get_serializer(service(suggestion, **given)).data)


routes = [("suggestions", SuggestionViewSet, "suggestion")]
