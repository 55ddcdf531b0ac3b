from typing import Any

import django_filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from imports.filters.runs import ImportFilter
from imports.models.runs import ImportRun, RejectedRow
from imports.options import DATE_ORDERS, DECIMALS, Options
from imports.schema import kinds
from imports.services.uploads import upload
from tenants.api.base import ReadViewSet, RecordSerializer


class ImportedColumnSerializer(serializers.Serializer):
    heading = serializers.CharField()
    field = serializers.CharField(help_text="Empty if the column was not imported.")
    sample = serializers.CharField()


class ImportSerializer(RecordSerializer):
    file = serializers.CharField(source="file_name")
    error = serializers.CharField(source="error_message")
    columns = ImportedColumnSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ImportRun
        fields = [
            *("id", "file", "sheet", "kind", "state", "dry_run", "job"),
            *("rows", "created", "updated", "unchanged", "rejected"),
            *("error", "needs", "notes", "columns", "created_at", "updated_at"),
        ]


class RejectedRowSerializer(RecordSerializer):
    cells = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = RejectedRow
        fields = ["row", "column", "cause", "cells"]


@extend_schema_field(OpenApiTypes.BINARY)
class UploadedFileField(serializers.FileField):
    pass


class UploadSerializer(serializers.Serializer):
    file = serializers.ListField(
        child=UploadedFileField(allow_empty_file=True), min_length=1, help_text="Repeat it to send several files."
    )
    dry_run = serializers.BooleanField(default=False)
    create_assets = serializers.BooleanField(default=False)
    kind = serializers.ChoiceField(list(kinds()), default="", allow_blank=True)
    date_order = serializers.ChoiceField(list(DATE_ORDERS), default="", allow_blank=True)
    decimal = serializers.ChoiceField(list(DECIMALS), default="", allow_blank=True)
    encoding = serializers.CharField(default="", allow_blank=True, max_length=30)


class ImportApiFilter(ImportFilter):
    job = django_filters.NumberFilter("job_id", min_value=1, max_value=2**63 - 1, decimal_places=0)


class ImportViewSet(ReadViewSet):
    rule = "imports.view"
    write_rule = "imports.run"
    queryset = ImportRun.objects.select_related("job").defer("records")
    serializer_class = ImportSerializer
    filterset_class = ImportApiFilter
    parser_classes = [MultiPartParser]

    @extend_schema(request=UploadSerializer, responses={202: ImportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Queues the files and answers with the import of the first. `imports/?job=` lists those of all."""
        sent = UploadSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        options = dict(sent.validated_data)
        files, dry_run = options.pop("file"), options.pop("dry_run")
        job = upload(files, Options(**options), dry_run=dry_run)
        first = self.get_queryset().filter(job=job).earliest("pk")
        return Response(ImportSerializer(first).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=RejectedRowSerializer(many=True), filters=False)
    @action(detail=True)
    def rejected(self, request: Request, **kwargs: Any) -> Response:
        page = self.paginate_queryset(self.get_object().rejections.all())
        return self.get_paginated_response(RejectedRowSerializer(page, many=True).data)


routes = [("imports", ImportViewSet, "import")]
