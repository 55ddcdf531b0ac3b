from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import path
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.tree import Asset
from common.extensions import MenuItem, Panel
from common.formatting import figure
from common.tables import table_panel
from common.views.records import FormPage
from reliability.charts.forecasts import IN_CHART, ranked_bars
from reliability.filters.forecasts import AtRiskFilter
from reliability.forecasts.at_risk import rank_positions
from reliability.forecasts.fitted import POSITIONS
from reliability.services.added_changes import add_to_next_visit
from reliability.tables.forecasts import AtRiskTable
from reliability.views import evidence
from reliability.views.forecasts import ForecastList
from workorders.models.orders import WorkOrder
from workorders.tables.orders import OrderTable


class AtRisk(ForecastList):
    queryset = POSITIONS
    filterset = AtRiskFilter
    shown = AtRiskTable
    title = _("Most at risk")
    intro = _("The parts now fitted, by their chance of failing at their age and recent rate of use.")

    def work_out(self, rows: QuerySet) -> list[Any]:
        self.ranking = rank_positions(rows, **self.asked)
        return self.ranking.rows

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        top, context = self.rows[:IN_CHART], evidence.overview(self.request)
        context |= {
            "title": gettext("Most at risk in the next %(days)s days") % self.asked,
            "notes": self.ranking.notes,
        }
        if top:
            expected = figure(sum(row["chance"] for row in self.rows), digits=2)
            summary = gettext("Of these %(count)s parts, expect about %(expected)s to fail.")
            series = {gettext("As it is"): "chance", gettext("If it were new"): "chance_if_new"}
            context["chart"] = ranked_bars(
                gettext("Chance of failing"),
                summary % {"count": figure(len(self.rows)), "expected": expected},
                [row["code"] for row in top],
                {label: [row[key] for row in top] for label, key in series.items()},
                xaxis={"tickformat": ".0%"},
            )
        return context


class AddChange(FormPage):
    rule = "work.plan"
    queryset = Asset.objects.all()
    title = _("Add the change to the next visit")
    intro = _("This raises an order for the day of the unit's next visit. Completing it records a new part.")
    submit = _("Add")
    done: StrOrPromise = ""

    def perform(self, form: Any) -> Any:
        order = add_to_next_visit(self.record)
        names = {"order": order, "day": date_format(order.due_on) if order.due_on else gettext("unknown")}
        self.done = f"{gettext('Order %(order)s is due on %(day)s.') % names} {order.description}"
        return evidence.way_back(self.request) or order


def _added_to(request: HttpRequest, visit: WorkOrder) -> dict[str, Any] | None:
    """Also those added before the visit's own order was raised, which share its unit and its day."""
    added = WorkOrder.objects.filter(added_change__isnull=False).exclude(pk=visit.pk)
    same_day = added.filter(visit.asset.subtree("asset"), added_change__visit=None, due_on=visit.due_on)
    joined = added.filter(added_change__visit=visit) | (same_day if visit.plan_id else added.none())
    return table_panel(_("Parts to change at this visit"), OrderTable, joined.select_related("asset", "plan"), shown=50)


urlpatterns = [
    path("at-risk/", AtRisk.as_view(), name="at-risk"),
    path("at-risk/<int:pk>/change/", AddChange.as_view(), name="at-risk-change"),
]
menu = [MenuItem("reliability/future", _("Most at risk"), "at-risk", 10)]
panels = [Panel(WorkOrder, "common/table_panel.html", _added_to, 15)]
