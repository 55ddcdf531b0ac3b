"""`bulk/` on every route whose records have a code, serial number or external reference of their own."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from tenants.api.errors import REFUSALS, causes
from tenants.middleware import access_of
from tenants.scoping import lock_organisation

KEYS = (("code",), ("reference",), ("component", "serial"))
MOST_ROWS = 1000
OUTCOMES = ("created", "updated", "unchanged", "void", "rejected", "not_saved")


def key_of(model: type[models.Model]) -> tuple[str, ...]:
    unique = [tuple(getattr(constraint, "fields", ())) for constraint in model._meta.constraints]
    return next((key for key in KEYS if ("organisation", *key) in unique), ())


class BulkSerializer(serializers.Serializer):
    rows = serializers.ListField(
        child=serializers.DictField(), max_length=MOST_ROWS, help_text="Each as it would be sent alone."
    )
    all_or_nothing = serializers.BooleanField(default=True, help_text="If false, the good rows are saved.")


class RowOutcomeSerializer(serializers.Serializer):
    outcome = serializers.ChoiceField(OUTCOMES)
    id = serializers.IntegerField(allow_null=True)
    causes = serializers.DictField(help_text="Of a rejection, by field.")


class BulkOutcomeSerializer(serializers.Serializer):
    saved = serializers.BooleanField()
    rejected = serializers.IntegerField()
    results = RowOutcomeSerializer(many=True, help_text="One for each row, in the order sent.")


class Upserts:
    """Part of `RecordViewSet`. Whoever may add one record may send many; changing one takes the rule for that."""

    action_rules: dict[str, str]

    def __init_subclass__(cls, **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if "create" in cls.action_rules:
            cls.action_rules = {**cls.action_rules, "bulk": cls.action_rules["create"]}

    @classmethod
    def get_extra_actions(cls: Any) -> list[Any]:
        actions = super().get_extra_actions()  # type: ignore[misc]
        return [each for each in actions if each is not Upserts.bulk or key_of(cls.queryset.model)]

    @extend_schema(request=BulkSerializer, responses=BulkOutcomeSerializer)
    @action(["POST"], detail=False)
    def bulk(self: Any, request: Request, **kwargs: Any) -> Response:
        """Add or change many, matched by `code`, `reference`, or `component` and `serial`. Fields left out stay."""
        given = BulkSerializer(data=request.data)
        given.is_valid(raise_exception=True)
        with transaction.atomic():
            lock_organisation()
            results = [_attempt(self, row) for row in given.validated_data["rows"]]
            rejected = sum(result["outcome"] == "rejected" for result in results)
            if not (rejected and given.validated_data["all_or_nothing"]):
                return Response({"saved": True, "rejected": rejected, "results": results})
            transaction.set_rollback(True)
        for result in results:
            if result["outcome"] != "rejected":
                result.update(outcome="not_saved", id=None)
        return Response({"saved": False, "rejected": rejected, "results": results}, status.HTTP_400_BAD_REQUEST)


def _attempt(view: Any, row: dict[str, Any]) -> dict[str, Any]:
    try:
        with transaction.atomic():
            outcome, pk = _upsert(view, row)
    except REFUSALS as error:
        return {"outcome": "rejected", "id": None, "causes": causes(error)}
    return {"outcome": outcome, "id": pk, "causes": {}}


def _upsert(view: Any, row: dict[str, Any]) -> tuple[str, int]:
    records = view.get_queryset()
    key = {}
    for name in key_of(records.model):
        lookup = f"{name}__code" if records.model._meta.get_field(name).is_relation else name
        try:
            key[lookup] = serializers.CharField().run_validation(row.get(name, serializers.empty))
        except serializers.ValidationError as error:
            raise serializers.ValidationError({name: error.detail}) from error
    pk = records.model.objects.select_for_update(no_key=True, of=["self"]).filter(**key).values_list("pk").first()
    if pk:
        return _change(view, records.get(pk=pk[0]), row), pk[0]
    serializer = view.get_serializer(data=row)
    serializer.is_valid(raise_exception=True)
    view.perform_create(serializer)
    return "unchanged" if getattr(view, "_repeated", False) else "created", serializer.instance.pk


def _change(view: Any, record: Any, row: dict[str, Any]) -> str:
    if getattr(record, "voided_at", None):
        return "void"
    shown = view.get_serializer(record)
    before = _content(shown.data)
    # A field that is only ever written, such as a failure's meter value, belongs to the making of the record.
    row = {name: value for name, value in row.items() if name in before}
    serializer = view.get_serializer(record, data=row, partial=True)
    serializer.is_valid(raise_exception=True)
    # Not put to the service, which may refuse any change to a closed record.
    if all(getattr(record, name, serializers.empty) == value for name, value in serializer.validated_data.items()):
        return "unchanged"
    view.perform_update(serializer)
    if _content(view.get_serializer(view.get_queryset().get(pk=record.pk)).data) == before:
        transaction.set_rollback(True)
        return "unchanged"
    if not access_of(view.request).may(view.action_rules.get("partial_update") or view.write_rule or view.rule):
        raise ValidationError(_("This is on record with other values, and your role may not change it."))
    return "updated"


def _content(data: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if name != "updated_at"}
