from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters.widgets import BooleanWidget
from drf_spectacular.utils import extend_schema_field
from rest_framework.request import Request

from common.forms import CodeField, Form
from common.searching import matching


class FilterSet(django_filters.FilterSet):
    """Serves a list page and its API route alike. `q` looks for every word in `search_fields`."""

    search_fields: tuple[str, ...] = ()
    # The filters that lead the form, since inherited ones would otherwise come before a class's own.
    first: tuple[str, ...] = ()
    q = django_filters.CharFilter(method="search", label=_("Search"), max_length=200)
    updated_since = django_filters.IsoDateTimeFilter("updated_at", lookup_expr="gte", label=_("Changed since"))

    def get_form_class(self) -> type[Form]:
        options = {"field_order": self.first, "plain_numbers": isinstance(self.request, Request)}
        return type(f"{type(self).__name__}Form", (Form, super().get_form_class()), options)

    def search(self, queryset: QuerySet, name: str, value: Any) -> QuerySet:
        return matching(queryset, self.search_fields, value)


@extend_schema_field(str)
class CodeFilter(django_filters.Filter):
    """Filters by a related record, typed by its code. It takes a `queryset` and a `lookup` route."""

    field_class = CodeField


class YesNoFilter(django_filters.BooleanFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        widget = BooleanWidget()
        widget.choices = [("", _("Either")), ("true", _("Yes")), ("false", _("No"))]
        super().__init__(*args, widget=widget, **kwargs)
