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
from imports.options import DATE_ORDERS, DECIMALS, REPEATS, Options
from imports.schema import kinds
from imports.services import mappings
from imports.services.undoing import undo_import
from imports.services.uploads import upload
from imports.user_mapping import LARGEST_BYTES
from tenants.api.base import ReadViewSet, RecordSerializer, checked


class ImportedColumnSerializer(serializers.Serializer):
    heading = serializers.CharField()
    field = serializers.CharField(help_text="Empty if the column was not imported.")
    sample = serializers.CharField()


class ImportedWordSerializer(serializers.Serializer):
    field = serializers.CharField()
    word = serializers.CharField()
    rows = serializers.IntegerField()
    meaning = serializers.CharField(help_text="Empty if the word has yet to be mapped.")


class ImportConflictSerializer(serializers.Serializer):
    row = serializers.IntegerField()
    text = serializers.CharField()

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return dict(zip(self.fields, instance, strict=True))


class ImportSerializer(RecordSerializer):
    file = serializers.CharField(source="file_name")
    error = serializers.CharField(source="error_message")
    columns = ImportedColumnSerializer(many=True)
    words = ImportedWordSerializer(many=True)
    conflicts = ImportConflictSerializer(many=True)
    repeats = serializers.ListField(child=serializers.IntegerField())
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ImportRun
        fields = [
            *("id", "file", "sheet", "kind", "state", "dry_run", "job"),
            *("rows", "created", "updated", "unchanged", "skipped", "rejected"),
            *("error", "needs", "notes", "columns", "words", "conflicts", "repeats", "created_at", "updated_at"),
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
    mapping = serializers.CharField(default="", allow_blank=True, help_text="A saved mapping's name, or one as JSON.")
    mapping_file = UploadedFileField(required=False)
    repeats = serializers.ChoiceField(list(REPEATS), default="", allow_blank=True)
    overwrite = serializers.BooleanField(default=False)


class ImportApiFilter(ImportFilter):
    job = django_filters.NumberFilter("job_id", min_value=1, max_value=2**63 - 1, decimal_places=0)


class ImportViewSet(ReadViewSet):
    """Imported files, each with what became of its rows."""

    rule = "imports.view"
    write_rule = "imports.run"
    queryset = ImportRun.objects.select_related("job").defer("records")
    serializer_class = ImportSerializer
    filterset_class = ImportApiFilter
    parser_classes = [MultiPartParser]

    @extend_schema(request=UploadSerializer, responses={202: ImportSerializer})
    def create(self, request: Request, **kwargs: Any) -> Response:
        """Queues the files and answers with the import of the first. `imports/?job=` lists those of all."""
        options = checked(UploadSerializer, request)
        files, dry_run = options.pop("file"), options.pop("dry_run")
        if mapping_file := options.pop("mapping_file", None):
            options["mapping"] = mappings.checked(mapping_file.read(LARGEST_BYTES))
        else:
            options["mapping"] = mappings.named(options["mapping"]) if options["mapping"] else {}
        job = upload(files, Options(**options), dry_run=dry_run)
        first = self.get_queryset().filter(job=job).earliest("pk")
        return Response(ImportSerializer(first).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses=ImportSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, **kwargs: Any) -> Response:
        return Response(ImportSerializer(undo_import(self.get_object())).data)

    @extend_schema(responses=RejectedRowSerializer(many=True), filters=False)
    @action(detail=True)
    def rejected(self, request: Request, **kwargs: Any) -> Response:
        page = self.paginate_queryset(self.get_object().rejections.all())
        return self.get_paginated_response(RejectedRowSerializer(page, many=True).data)


routes = [("imports", ImportViewSet, "import")]
