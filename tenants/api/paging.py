from rest_framework import pagination


class Pages(pagination.CursorPagination):
    """Pages follow the id, so rows written meanwhile neither repeat nor hide others."""

    ordering = "pk"
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
