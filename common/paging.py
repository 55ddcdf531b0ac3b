"""Pages of a list that may have a million rows, which are never all counted."""

from typing import Any

from django.core.paginator import EmptyPage, Page, PageNotAnInteger, Paginator
from django.db.models import QuerySet
from django_tables2.rows import BoundRows

PAGE, LONGEST_PAGE = 50, 500
COUNTED_AHEAD = 2000
LAST_PAGE = 10**9


class Pager(Paginator):
    """For a table's rows. It counts only so far past the page shown; `is_exact` says whether that was all."""

    is_exact = True

    def __init__(self, object_list: Any, per_page: int, **kwargs: Any) -> None:
        # The address can ask for any `per_page`.
        super().__init__(object_list, per_page if 0 < per_page <= LONGEST_PAGE else PAGE, **kwargs)

    def page(self, number: Any) -> Page:
        table = self.object_list.table  # type: ignore[attr-defined]
        rows = table.data.data
        if not isinstance(rows, QuerySet):
            return super().page(number)
        if not isinstance(number, int):
            raise PageNotAnInteger
        number = min(max(number, 1), LAST_PAGE)
        start = (number - 1) * self.per_page
        shown = _slice(rows, start, start + self.per_page, ids_first=not table.request.GET.get("q"))
        vars(self).pop("num_pages", None)
        if len(shown) < self.per_page and (shown or not start):
            self.count = start + len(shown)
        else:
            self.count = rows.order_by().values("pk")[: start + COUNTED_AHEAD + 1].count()
            self.is_exact = self.count <= start + COUNTED_AHEAD
            self.count -= not self.is_exact
            if not shown:
                raise EmptyPage
        return Page(BoundRows(shown, table), number, self)


def _slice(rows: QuerySet, start: int, stop: int, *, ids_first: bool) -> list[Any]:
    """Rows that are sorted or skipped only to be dropped need not be joined to all that the table shows of them.

    That filters twice, which does not pay in a search for words.
    """
    if not ids_first or rows.query.annotations or rows.query.distinct or rows.query.values_select:
        return list(rows[start:stop])
    ids = list(rows.values_list("pk", flat=True)[start:stop])
    found = {row.pk: row for row in rows.filter(pk__in=ids).order_by()}
    return [found[pk] for pk in ids if pk in found]
