from typing import Any

from django.core.exceptions import ValidationError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from tenants.api.base import RecordSerializer, RecordViewSet
from tenants.filters.administration import CustomFieldFilters
from tenants.models.custom import CustomField
from tenants.services.custom import merged, save_field


@extend_schema_field(OpenApiTypes.OBJECT)
class CustomValues(serializers.Field):
    """A record's custom fields by key. Keys that are not sent keep their values, and null clears one."""

    def __init__(self) -> None:
        super().__init__(required=False, help_text="Custom fields by key. Those not sent stay; null clears one.")

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        if data is serializers.empty and self.parent.instance is None:
            return False, {}
        return super().validate_empty_values(data)

    def to_representation(self, value: Any) -> Any:
        return value

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        owner: Any = self.parent
        given = serializers.DictField().run_validation(data)
        try:
            stored = owner.instance.custom if owner.instance else {}
            return merged(owner.Meta.model, stored, given, complete=owner.instance is None)
        except ValidationError as error:
            found = {name.removeprefix("custom_"): texts for name, texts in error.message_dict.items()}
            raise serializers.ValidationError(found) from error


class CustomFieldSerializer(RecordSerializer):
    class Meta:
        model = CustomField
        fields = [
            *("id", "subject", "key", "label", "type", "choices", "required", "position", "is_active"),
            *("created_at", "updated_at"),
        ]


class CustomFieldViewSet(RecordViewSet):
    """The fields that this organisation adds to assets, failures and work orders."""

    rule = "home.view"
    write_rule = "organisation.manage"
    queryset = CustomField.objects.all()
    serializer_class = CustomFieldSerializer
    filterset_class = CustomFieldFilters
    service = staticmethod(save_field)


routes = [("custom-fields", CustomFieldViewSet, "customfield")]
