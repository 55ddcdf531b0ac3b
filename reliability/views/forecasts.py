"""The parts most at risk, and the spares forecast."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.charts import Chart, bars
from common.extensions import MenuItem, Panel
from common.formatting import figure, percent
from common.forms import Form
from common.links import link
from common.tables import Table, table_panel
from common.views.lists import RecordList
from common.views.records import FormPage
from inventory.models.parts import Part, Store
from reliability.filters.forecasts import AtRiskFilter, ForecastFilter, SparesFilter
from reliability.forecasts.at_risk import rank_positions
from reliability.forecasts.fitted import POSITIONS
from reliability.forecasts.spares import forecast_spares
from reliability.models.settings import AnalysisSettings
from reliability.services.added_changes import add_to_next_visit
from reliability.services.reorder_points import apply_proposal, need_of
from reliability.tables.forecasts import AtRiskTable, SparesTable
from reliability.views import evidence
from workorders.models.orders import WorkOrder
from workorders.tables.orders import OrderTable

IN_CHART = 12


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


def _ranked_bars(title: str, summary: str, labels: list[str], series: dict[str, list[Any]], **layout: Any) -> Chart:
    traces = [
        bars(name, values, labels, pattern) | {"orientation": "h"}
        for (name, values), pattern in zip(series.items(), ("", "/"), strict=False)
    ]
    return Chart(title, summary, traces, layout={"yaxis": {"autorange": "reversed", "type": "category"}, **layout})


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
            context["chart"] = _ranked_bars(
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


class Spares(ForecastList):
    queryset = ComponentType.objects.all()
    filterset = SparesFilter
    shown = SparesTable
    title = _("Spares forecast")
    intro = _("How many spares will failures and replacement plans take, and when should the store reorder?")

    def work_out(self, rows: QuerySet) -> list[Any]:
        return list(forecast_spares(rows, **self.asked))

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        figures = {
            "days": figure(self.asked["days"]),
            "level": percent(self.asked["service_level"]),
            "confidence": percent(AnalysisSettings.current().confidence, 0),
        }
        notes = [
            gettext("Demand is for the next %(days)s days, with a range that holds %(confidence)s of outcomes."),
            gettext(
                "A proposal covers the busiest lead time in that period with a chance of %(level)s, over all stores."
            ),
            gettext("The life models are taken as exact. Where one rests on few failures, keep a margin."),
        ]
        context = evidence.overview(self.request) | {"notes": [note % figures for note in notes], "asked": self.asked}
        if top := list({need.component.code: need for need in self.rows if need.demand}.values())[:IN_CHART]:
            context["chart"] = _ranked_bars(
                gettext("Spares needed in the next %(days)s days") % figures,
                gettext("From each fitted part's present age, with the replacement plans in force."),
                [need.component.code for need in top],
                {
                    gettext("Failures"): [need.failures for need in top],
                    gettext("Planned changes"): [need.changes for need in top],
                },
                barmode="stack",
            )
        return context


class ReorderPointForm(Form):
    store = forms.ModelChoiceField(Store.objects.filter(is_active=True), to_field_name="code", label=_("Store"))
    point = forms.DecimalField(
        label=_("Reorder point"),
        min_value=0,
        max_digits=12,
        decimal_places=3,
        required=False,
        help_text=_("Leave empty for the proposal, less the reorder points of the other stores."),
    )


class ApplyProposal(FormPage):
    rule = "stock.change"
    queryset = Part.objects.all()
    form_class = ReorderPointForm
    title = _("Set the reorder point")
    submit = _("Apply")
    done: StrOrPromise = ""

    def get_form_kwargs(self) -> dict[str, Any]:
        level = self.record.levels.filter(store__is_active=True).order_by("-on_hand").first()
        return {**super().get_form_kwargs(), "initial": {"store": level.store if level else Store.objects.first()}}

    @property
    def asked(self) -> dict[str, Any]:
        return SparesFilter(self.request.GET, ComponentType.objects.none()).options()

    def show(self, form: Any) -> HttpResponse:
        need = need_of(self.record, **self.asked)
        if need and need.proposed is not None:
            text = _("A reorder point of %(point)s covers a lead time of %(lead)s days with a chance of %(level)s.")
            level = percent(self.asked["service_level"])
            figures = {"point": figure(need.proposed), "lead": self.record.lead_time_days, "level": level}
            self.intro = " ".join([text % figures, *need.notes])
        elif need:
            self.intro = need.missing
        return super().show(form)

    def perform(self, form: ReorderPointForm) -> str:
        level = apply_proposal(self.record, **form.cleaned_data, **self.asked)
        names = {"part": self.record.code, "store": level.store.code, "point": figure(level.reorder_point)}
        self.done = _("The reorder point of %(part)s in %(store)s is now %(point)s.") % names
        return link("spares-forecast", **self.asked)


def _added_to(request: HttpRequest, visit: WorkOrder) -> dict[str, Any] | None:
    """Also those added before the visit's own order was raised, which share its unit and its day."""
    added = WorkOrder.objects.filter(added_change__isnull=False).exclude(pk=visit.pk)
    same_day = added.filter(visit.asset.subtree("asset"), added_change__visit=None, due_on=visit.due_on)
    joined = added.filter(added_change__visit=visit) | (same_day if visit.plan_id else added.none())
    return table_panel(_("Parts to change at this visit"), OrderTable, joined.select_related("asset", "plan"), shown=50)


urlpatterns = [
    path("at-risk/", AtRisk.as_view(), name="at-risk"),
    path("at-risk/<int:pk>/change/", AddChange.as_view(), name="at-risk-change"),
    path("spares-forecast/", Spares.as_view(), name="spares-forecast"),
    path("spares-forecast/<int:pk>/apply/", ApplyProposal.as_view(), name="spares-apply"),
]
menu = [
    MenuItem("reliability/future", _("Most at risk"), "at-risk", 10),
    MenuItem("reliability/future", _("Spares forecast"), "spares-forecast", 20),
]
panels = [Panel(WorkOrder, "common/table_panel.html", _added_to, 15)]
