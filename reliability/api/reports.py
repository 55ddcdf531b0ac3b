"""What the answers that are worked out on request share: how their questions are read, their fields and their pages."""

from typing import Any, TypeVar

from django import forms
from django.core.exceptions import ValidationError
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter
from rest_framework import pagination, serializers
from rest_framework.request import Request

Asked = TypeVar("Asked", bound=forms.Form)


def ask(form_class: type[Asked], request: Request) -> Asked:
    """The query string, read by the form of the matching page."""
    form = form_class(request.query_params)
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return form


def parameters_of(form_class: type[forms.Form]) -> list[OpenApiParameter]:
    return [
        OpenApiParameter(
            name,
            OpenApiTypes.DATE if isinstance(field, forms.DateField) else str,
            description=field.label or "",
            enum=[value for value, _label in field.choices] if type(field) is forms.ChoiceField else None,  # type: ignore[misc,union-attr]
            many=isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField),
        )
        for name, field in form_class.base_fields.items()
    ]


def number(**options: Any) -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, **options)


def sentences() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())


def cost_sources() -> serializers.DictField:
    text = "How many failures were costed from `orders`, as `entered`, at the `general` cost, or are `unknown`."
    return serializers.DictField(child=serializers.IntegerField(), help_text=text)


class NumberedPages(pagination.PageNumberPagination):
    page_size, page_size_query_param, max_page_size = 100, "page_size", 1000
