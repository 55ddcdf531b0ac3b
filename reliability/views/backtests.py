from typing import Any

from django.db.models import Case, QuerySet, When
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.formatting import percent
from common.views.lists import RecordList
from reliability import backtests
from reliability.charts.outlook import forecast_against_actual
from reliability.models.settings import AnalysisSettings
from reliability.tables.advice import BacktestTable


class Backtests(RecordList):
    rule = "reliability.view"
    queryset = backtests.checked().select_related("component").defer("outlook", "groups", "notes")
    table = BacktestTable
    title = _("Would it have been right?")
    intro = _(
        "Each part's life is fitted without the last year, and then asked how many failures that year would bring."
    )
    template_name = "reliability/backtests.html"

    def get_queryset(self) -> QuerySet:
        return self.queryset.order_by(Case(When(backtests.INSIDE, then=1), default=0), "-actual_failures", "pk")

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        return {
            "summary": backtests.summary(rows),
            "confidence": percent(AnalysisSettings.current().confidence, 0),
            "chart": forecast_against_actual(list(rows)),
        }


urlpatterns = [path("reliability/components/last-year/", Backtests.as_view(), name="backtest-list")]
