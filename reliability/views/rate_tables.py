"""Markov models entered as rates."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.extensions import record_button
from common.views.lists import RecordList
from common.views.records import RecordEdit
from common.views.routes import record_routes
from reliability.charts.states import availability_curve, costliest_states
from reliability.filters.operations import RateTableFilters
from reliability.forms.states import RateTableForm
from reliability.models.chains import RateTable
from reliability.operations.chains import solve_table
from reliability.services.chains import save_rate_table
from reliability.tables import states as tables
from reliability.views.findings import Findings, Listing, Remove, Section
from reliability.views.states import state_figures

RATE_TABLES = RateTable.objects.all()


class RateTableList(RecordList):
    rule = "reliability.view"
    queryset = RATE_TABLES
    table = tables.RateTableTable
    filterset = RateTableFilters
    intro = _("Markov models entered as transition rates, such as a maker's or a study's.")
    links = [(_("Add rate table"), "ratetable-add")]


class RateTableDetail(Findings):
    rule = "reliability.view"
    queryset = RATE_TABLES

    def sections(self, form: Any) -> list[Section]:
        chain = solve_table(self.record)
        rates = [{"source": each["from"], "target": each["to"], "rate": each["rate"]} for each in self.record.rates]
        units = gettext("Times are in %(unit)s, and rates and frequencies are %(per)s.")
        units %= {"unit": chain.unit, "per": self.record.get_unit_display()}
        section = Section(
            warnings=chain.explanations,
            figures=state_figures(chain, chain.unit),
            charts=[availability_curve(chain), costliest_states(chain.states)],
            notes=[self.record.source] if self.record.source else [],
            listings=[
                Listing("states", _("States in the long run"), tables.LongRunTable(chain.states), units),
                Listing("classes", _("Classes"), tables.LongRunTable(chain.classes, exclude=["state"])),
                Listing("rates", _("Transitions"), tables.TransitionTable(rates, exclude=["count"])),
            ],
        )
        return [section]


class RateTableEdit(RecordEdit):
    rule = "studies.run"
    queryset = RATE_TABLES
    form_class = RateTableForm
    service = save_rate_table


class RateTableRemove(Remove):
    rule = "studies.run"
    queryset = RATE_TABLES


urlpatterns = [
    *record_routes("reliability/rate-tables", "ratetable", RateTableList, RateTableDetail, RateTableEdit),
    path("reliability/rate-tables/<int:pk>/remove/", RateTableRemove.as_view(), name="ratetable-remove"),
]
buttons = [
    record_button(RateTable, _("Edit"), "ratetable-edit"),
    record_button(RateTable, _("Remove"), "ratetable-remove", 90),
]
