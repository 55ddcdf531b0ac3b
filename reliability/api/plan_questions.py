from typing import Any

from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from assets.models.catalogue import ComponentType
from reliability.filters.advice import ChangesAnswerFilter
from reliability.models.settings import ChangesAnswer
from reliability.services.plan_questions import answer_question
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer, checked


class ChangesAnswerSerializer(RecordSerializer):
    component = CodeField(queryset=ComponentType.objects.all())
    were_made = serializers.BooleanField(help_text="False takes the lives so far as they are logged.")

    class Meta:
        model = ChangesAnswer
        fields = ["id", "component", "were_made", "time"]
        read_only_fields = ["time"]


class ChangesAnswerViewSet(ReadViewSet):
    """Whether the planned changes were made, for components whose result has the `reason_code` `outlast_plan`."""

    rule = "reliability.view"
    write_rule = "reliability.change"
    queryset = ChangesAnswer.objects.select_related("component")
    serializer_class = ChangesAnswerSerializer
    filterset_class = ChangesAnswerFilter

    def create(self, request: Request, **kwargs: Any) -> Response:
        """It takes the place of any earlier answer for the component."""
        given = checked(ChangesAnswerSerializer, request)
        (answer,) = answer_question([given["component"]], given["were_made"])
        return Response(self.get_serializer(answer).data, status.HTTP_201_CREATED)


routes = [("reliability/planned-changes", ChangesAnswerViewSet, "changesanswer")]
