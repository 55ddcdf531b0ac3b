from typing import Any

import django_filters
from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request

from common.filters import FilterSet
from tenants.api.base import CodeField, ReadViewSet, RecordSerializer
from tenants.middleware import access_of
from tenants.models.attachments import Attachment, Comment
from tenants.services import attachments

FIELDS = ["id", "record_type", "record_id", "user", "created_at"]


class AdditionFilter(FilterSet):
    record_type = django_filters.CharFilter(method="filter_type")
    record_id = django_filters.NumberFilter(method="filter_record", min_value=1, max_value=2**63 - 1, decimal_places=0)

    def filter_type(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        return queryset if self.form.cleaned_data.get("record_id") else queryset.filter(record_type=value)

    def filter_record(self, queryset: QuerySet, name: str, value: Any) -> QuerySet:
        record = attachments.find_record(self.form.cleaned_data["record_type"], int(value))
        return queryset.filter(attachments.belonging_to(record)) if record else queryset.none()


class CommentFilter(AdditionFilter):
    search_fields = ("text",)


class AttachmentFilter(AdditionFilter):
    search_fields = ("name",)


class AdditionSerializer(RecordSerializer):
    user = CodeField("username", read_only=True, allow_null=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["record_type"] not in attachments.kinds():
            message = _("Use one of: %(kinds)s.") % {"kinds": ", ".join(sorted(attachments.kinds()))}
            raise serializers.ValidationError({"record_type": message})
        if (record := attachments.find_record(attrs["record_type"], attrs["record_id"])) is None:
            raise serializers.ValidationError({"record_id": _("There is no such record.")})
        return {**attrs, "record": record}


class CommentSerializer(AdditionSerializer):
    class Meta:
        model = Comment
        fields = [*FIELDS, "text"]

    def create(self, validated_data: dict[str, Any]) -> Comment:
        return attachments.add_comment(validated_data["record"], validated_data["text"])


@extend_schema_field(OpenApiTypes.BINARY)
class BytesField(serializers.FileField):
    pass


class AttachmentSerializer(AdditionSerializer):
    file = BytesField(write_only=True)

    class Meta:
        model = Attachment
        fields = [*FIELDS, "file", "name", "size", "image_type"]
        read_only_fields = ["name", "size"]

    def create(self, validated_data: dict[str, Any]) -> Attachment:
        return attachments.attach(validated_data["record"], [validated_data["file"]])[0]


class CommentViewSet(mixins.CreateModelMixin, ReadViewSet):
    """Comments on records. They can be added, but not changed."""

    rule = "attachments.view"
    write_rule = "attachments.add"
    queryset = Comment.objects.select_related("user")
    serializer_class = CommentSerializer
    filterset_class = CommentFilter


class AttachmentViewSet(mixins.CreateModelMixin, mixins.DestroyModelMixin, ReadViewSet):
    """Photos and other files on records."""

    rule = "attachments.view"
    write_rule = "attachments.add"
    queryset = Attachment.objects.select_related("user")
    serializer_class = AttachmentSerializer
    filterset_class = AttachmentFilter
    parser_classes = [MultiPartParser]

    def perform_destroy(self, instance: Attachment) -> None:
        attachments.remove_attachment(instance, access_of(self.request).member)

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def file(self, request: Request, **kwargs: Any) -> HttpResponseBase:
        return attachments.download(self.get_object())


routes = [("comments", CommentViewSet, "comment"), ("attachments", AttachmentViewSet, "attachment")]
