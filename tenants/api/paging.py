from typing import Any

from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import pagination
from rest_framework.exceptions import NotFound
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
    """A list of records that declares no filters still takes `updated_since`."""

    def get_filterset_class(self, view: Any, queryset: Any = None) -> Any:
        is_record = queryset is not None and issubclass(queryset.model, Record)
        return super().get_filterset_class(view, queryset) or (SinceFilters if is_record else None)
