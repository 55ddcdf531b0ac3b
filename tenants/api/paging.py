from typing import Any

from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import pagination
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request

from common.filters import FilterSet
from tenants.models.base import Record


class Pages(pagination.CursorPagination):
    """Pages follow the id, so rows written meanwhile neither repeat nor hide others."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def decode_cursor(self, request: Request) -> pagination.Cursor | None:
        cursor = super().decode_cursor(request)
        position = "0" if cursor is None or cursor.position is None else str(cursor.position)
        if not (position.isascii() and position.isdigit() and len(position) < 19):
            raise NotFound(self.invalid_cursor_message)
        return cursor


class SinceFilters(FilterSet):
    q = None


class Filters(DjangoFilterBackend):
    """A list of records that declares no filters still takes `updated_since`, and a list that cannot says so."""

    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        is_record = queryset is not None and issubclass(queryset.model, Record)
        return super().get_filterset_class(view, queryset) or (SinceFilters if is_record else None)

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        known = getattr(self.get_filterset_class(view, queryset), "base_filters", ())
        if "updated_since" in request.query_params and "updated_since" not in known:
            cause = _("This list keeps no time of change, so it cannot be filtered by one.")
            raise ValidationError({"updated_since": [cause]})
        return super().filter_queryset(request, queryset, view)
