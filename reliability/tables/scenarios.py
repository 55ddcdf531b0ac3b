from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table
from reliability.fleet.scenarios import Effect, describe_change, selection_of
from reliability.models.scenarios import Scenario
from reliability.tables.columns import Computed, MoneyColumn, ShareColumn, with_note
from reliability.tables.meanings import SCENARIOS


class ScenarioTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    asset = tables.Column(_("Fleet, site or unit"), default=_("All units"))
    since = tables.DateColumn(verbose_name=_("From"))
    until = tables.DateColumn(verbose_name=_("Until"))
    action_count = FigureColumn(_("Actions"))

    class Meta(Table.Meta):
        empty_text = _("No scenario yet. Add one, then choose actions on the components that fail most.")


class EffectTable(Computed):
    meanings = SCENARIOS
    what = tables.Column(_("Action"), empty_values=())
    description = tables.Column(_("What is done"), "action__description", visible=False)
    failures_before = FigureColumn(_("Failures on record"))
    rate_before = FigureColumn(_("Rate per million"))
    failures_after = FigureColumn(_("With the action"))
    failure_cost = MoneyColumn(_("Cost of a failure"))
    yearly_saving = MoneyColumn(_("Yearly saving"))
    investment = MoneyColumn(_("Investment"), "action__investment")
    payback_years = FigureColumn(_("Payback (years)"), digits=2)
    next = tables.TemplateColumn(
        template_name="reliability/fleet/action_links.html", verbose_name=_("Next"), exclude_from_export=True
    )

    class Meta(Table.Meta):
        empty_text = _("No action yet. The Pareto shows which components fail most.")

    def __init__(self, *args: Any, unit: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.unit = unit

    def render_what(self, record: Effect) -> str:
        return with_note(self.value_what(record), record.action.description)

    def value_what(self, record: Effect) -> str:
        return describe_change(record.action, self.unit)


class OutcomeTable(Computed):
    meanings = SCENARIOS
    scenario = tables.Column(_("Scenario"), linkify=True)
    records = tables.Column(_("Records"), "scenario")
    failures_before = FigureColumn(_("Failures on record"))
    failures_after = FigureColumn(_("With the actions"), digits=4)
    unit = tables.Column(_("Unit of measure"), visible=False)
    mtbf_before = FigureColumn(_("MTBF on record"), unit_from="unit")
    mtbf_after = FigureColumn(_("MTBF with the actions"), unit_from="unit")
    mtbf_gain = ShareColumn(_("MTBF gain"))
    yearly_saving = MoneyColumn(_("Yearly saving"))
    investment = MoneyColumn(_("Investment"))
    payback_years = FigureColumn(_("Payback (years)"), digits=2)

    class Meta(Table.Meta):
        empty_text = _("No scenario yet. Add one, then choose actions on the components that fail most.")

    def render_records(self, value: Scenario) -> str:
        return str(selection_of(value))
