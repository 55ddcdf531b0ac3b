from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from common.extensions import MenuItem
from common.formatting import figure, percent
from common.links import link
from common.views.records import FormPage
from inventory.models.parts import Part, Store
from reliability.charts.forecasts import IN_CHART, ranked_bars
from reliability.filters.forecasts import SparesFilter
from reliability.forecasts.spares import forecast_spares
from reliability.forms.spares import ReorderPointForm
from reliability.models.settings import AnalysisSettings
from reliability.services.reorder_points import apply_proposal, need_of
from reliability.tables.forecasts import SparesTable
from reliability.views import evidence
from reliability.views.forecasts import ForecastList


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
            context["chart"] = ranked_bars(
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


urlpatterns = [
    path("spares-forecast/", Spares.as_view(), name="spares-forecast"),
    path("spares-forecast/<int:pk>/apply/", ApplyProposal.as_view(), name="spares-apply"),
]
menu = [MenuItem("reliability/future", _("Spares forecast"), "spares-forecast", 20)]
