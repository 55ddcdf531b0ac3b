from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api.base import BaseViewSet, RecordSerializer, checked
from tenants.filters.administration import NoticeFilters
from tenants.middleware import access_of
from tenants.models.notices import Notice
from tenants.services.notices import mark_read, wording


class NoticeSerializer(RecordSerializer):
    subject = serializers.SerializerMethodField()
    body = serializers.SerializerMethodField()

    class Meta:
        model = Notice
        fields = ["id", "kind", "subject", "body", "url", "mail", "read_at", "created_at"]

    def get_subject(self, notice: Notice) -> str:
        return wording(notice)[0]

    def get_body(self, notice: Notice) -> str:
        return wording(notice)[1]


class ReadSerializer(serializers.Serializer):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**62),
        required=False,
        max_length=1000,
        help_text="Without it, all.",
    )


class NoticeViewSet(mixins.ListModelMixin, BaseViewSet):
    """The caller's own notices."""

    rule = "own.change"
    queryset = Notice.objects.all()
    serializer_class = NoticeSerializer
    filterset_class = NoticeFilters

    def get_queryset(self) -> QuerySet[Notice]:
        if getattr(self, "swagger_fake_view", False):
            return Notice.objects.none()
        return access_of(self.request).member.notices.all()

    @extend_schema(request=ReadSerializer, responses={204: None})
    @action(["POST"], detail=False)
    def read(self, request: Request, **kwargs: Any) -> Response:
        """Mark some or all as read."""
        ids, notices = checked(ReadSerializer, request).get("ids"), self.get_queryset()
        mark_read(notices if ids is None else notices.filter(pk__in=ids))
        return Response(status=status.HTTP_204_NO_CONTENT)


routes = [("notices", NoticeViewSet, "notice")]
