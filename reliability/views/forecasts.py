"""The base of the lists of forecasts and outcomes."""

from typing import Any

from django.db.models import QuerySet

from common.tables import Table
from common.views.lists import RecordList
from reliability.filters.forecasts import ForecastFilter


class ForecastList(RecordList):
    """A list whose rows are worked out from the filtered records, with the filter's options."""

    rule = "reliability.view"
    filterset: type[ForecastFilter]
    shown: type[Table]
    template_name = "reliability/risk/forecast.html"

    def work_out(self, rows: QuerySet) -> list[Any]:
        raise NotImplementedError

    def table(self, rows: QuerySet) -> Table:  # type: ignore[override]
        self.asked = self.filterset(self.request.GET, rows).options()
        self.rows = self.work_out(rows)
        return self.shown(self.rows)
