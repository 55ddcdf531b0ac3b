"""The bases of every API route. Writes go through the same services as the pages."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api import idempotency
from tenants.api.upsert import Upserts
from tenants.api.versions import etag, is_stale
from tenants.models.base import Record
from tenants.rules import SAFE_METHODS
from tenants.scoping import lock_organisation


def checked(serializer: type[serializers.Serializer], request: Request) -> dict[str, Any]:
    given = serializer(data=request.data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


@extend_schema_field(str)
class CodeField(serializers.SlugRelatedField):
    """A related record, named by its code."""

    default_error_messages = {"does_not_exist": _("Nothing has the code “{value}”.")}

    def __init__(self, slug_field: str = "code", **kwargs: Any) -> None:
        super().__init__(slug_field, **kwargs)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class RecordSerializer(serializers.ModelSerializer):
    """Shapes a record. The rules, uniqueness among them, are the service's."""

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        if issubclass(self.Meta.model, Record):
            # Null for settings that nobody has saved yet.
            fields.setdefault("updated_at", serializers.DateTimeField(read_only=True, allow_null=True))
        return fields

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(
        self, field_names: Any, declared_fields: Any, extra_kwargs: dict[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        return extra_kwargs, {}


class BaseViewSet(viewsets.GenericViewSet):
    """Every route that writes inherits this, and so honours Idempotency-Key."""

    def initial(self, request: Any, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        method = request.method.lower()
        if request.method not in SAFE_METHODS and idempotency.HEADER in request.headers and method in self.action_map:
            setattr(self, method, partial(idempotency.once, getattr(self, method)))


class ReadViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, BaseViewSet):
    """Declare `rule`, `queryset`, `serializer_class` and `filterset_class`."""

    rule: str | None = None
    write_rule: str | None = None
    action_rules: dict[str, str] = {}
    lookup_value_regex = "[0-9]+"


class RecordViewSet(Upserts, mixins.CreateModelMixin, mixins.UpdateModelMixin, ReadViewSet):
    """Also declare `write_rule` and `service`, the function that validates and saves one record."""

    service: Callable[..., Any]

    def retrieve(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        record = self.get_object()
        return Response(self.get_serializer(record).data, headers=etag(record))

    def perform_create(self, serializer: serializers.BaseSerializer) -> None:
        self._write(serializer, self.get_queryset().model())

    def perform_update(self, serializer: serializers.BaseSerializer) -> None:
        self._write(serializer, serializer.instance)

    def update(self, request: Any, *args: Any, **kwargs: Any) -> Response:
        with transaction.atomic():
            # Services lock the organisation and then its rows; the other way round would deadlock with them.
            lock_organisation()
            # Locked before it is read, or two partial updates would each undo the other.
            rows = self.get_queryset().model.objects.select_for_update(no_key=True, of=["self"])
            list(rows.filter(pk=kwargs["pk"]).values_list("pk"))
            if "If-Match" in request.headers and is_stale(request, record := self.get_object()):
                refusal = _("This record has changed since you read it. Nothing was saved.")
                body = {"detail": refusal, "current": self.get_serializer(record).data}
                return Response(body, status.HTTP_412_PRECONDITION_FAILED, headers=etag(record))
            response = super().update(request, *args, **kwargs)
            return Response(response.data, headers=etag(rows.only("updated_at").filter(pk=kwargs["pk"]).first()))

    @transaction.atomic
    def _write(self, serializer: serializers.BaseSerializer, record: Any) -> None:
        values = dict(serializer.validated_data)
        sets = {field.name: values.pop(field.name) for field in record._meta.many_to_many if field.name in values}
        for name, value in values.items():
            setattr(record, name, value)
        serializer.instance = saved = self.save_record(record)
        for name, members in sets.items():
            getattr(saved, name).set(members)

    def save_record(self, record: Any) -> models.Model:
        return type(self).service(record)
