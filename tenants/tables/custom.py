from typing import Any

import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from common.tables import Table
from tenants.models.custom import CustomField
from tenants.services.custom import fields_of, typed_value


class CustomFieldTable(Table):
    label = tables.Column(_("Label"), linkify=True)

    class Meta(Table.Meta):
        model = CustomField
        fields = ["label", "subject", "type", "key", "required", "is_active"]


class CustomColumn(tables.Column):
    def __init__(self, field: CustomField) -> None:
        super().__init__(field.label, accessor="custom", visible=False, orderable=False)
        self.field = field

    def value(self, value: dict[str, Any]) -> Any:
        return typed_value(self.field, value)


class WithCustomColumns(Table):
    """Adds the organisation's fields to the export of a list."""

    def __init__(self, data: Any, *args: Any, **kwargs: Any) -> None:
        if isinstance(data, QuerySet):
            columns = [(f"custom_{field.key}", CustomColumn(field)) for field in fields_of(data.model)]
            kwargs["extra_columns"] = [*kwargs.get("extra_columns", []), *columns]
        super().__init__(data, *args, **kwargs)
