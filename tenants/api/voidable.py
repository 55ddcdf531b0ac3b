"""The API route of records that are voided and never deleted."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api.base import RecordViewSet, checked

VOIDABLE_FIELDS = ["voided_at", "void_reason", "created_at", "updated_at"]


class VoidSerializer(serializers.Serializer):
    reason = serializers.CharField(max_length=200)


class VoidableViewSet(RecordViewSet):
    """Also declare `void_service`. A service that gives back an earlier record makes a POST answer 200, not 201."""

    void_service: Callable[..., Any]
    _repeated = False

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        record = self.get_queryset().model()
        self._write(serializer, record)
        self._repeated = serializer.instance is not record

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        response = super().create(request, *args, **kwargs)
        if self._repeated:
            response.status_code = status.HTTP_200_OK
        return response

    @extend_schema(request=VoidSerializer, description="Strike the record out. It no longer counts in any figure.")
    @action(["POST"], detail=True)
    def void(self, request: Request, **kwargs: Any) -> Response:
        record = self.get_object()
        return Response(
            self.get_serializer(type(self).void_service(record, checked(VoidSerializer, request)["reason"])).data
        )
