from typing import Any

import django_tables2 as tables
from django.utils.html import format_html
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from common.formatting import figure, money, percent
from common.links import link
from common.tables import FigureColumn, Table
from reliability import sentences
from reliability.forecasts.outcomes import Outcome
from reliability.forecasts.spares import Need
from reliability.tables.meanings import RISK, SPARES
from tenants.scoping import current_organisation


class ChanceColumn(FigureColumn):
    def render(self, value: Any, record: Any) -> str:
        return f"< {percent(0.001)}" if 0 < value < 0.001 else percent(value)


class AtRiskTable(Table):
    meanings = RISK
    code = tables.Column(_("Position"), linkify=lambda record: link("asset-detail", record["asset"]))
    component = tables.Column(_("Component"), linkify=lambda record: record["result"].get_absolute_url())
    age = FigureColumn(_("Age"), unit_from="unit")
    unit = tables.Column(_("Unit of measure"), visible=False)
    chance = ChanceColumn(_("Chance of failing"))
    chance_if_new = ChanceColumn(_("If it were new"))
    order = tables.Column(_("Change on order"), visible=False)
    action = tables.TemplateColumn(
        template_name="reliability/risk/add_change.html",
        verbose_name=pgettext_lazy("of a part", "Change"),
        orderable=False,
        exclude_from_export=True,
    )

    class Meta(Table.Meta):
        empty_text = _(
            "Nothing to rank yet. It takes a component with five failures on its positions, or a life model."
        )


class SparesTable(Table):
    meanings = SPARES
    component = tables.Column(_("Component"), linkify=True, order_by="component__code")
    part = tables.Column(_("Part"), linkify=True, orderable=False)
    failures = FigureColumn(_("Failures"), digits=2, orderable=False)
    changes = FigureColumn(_("Planned changes"), digits=2, orderable=False)
    demand = FigureColumn(_("Spares needed"), digits=2, orderable=False)
    low = FigureColumn(_("At least"), visible=False)
    high = FigureColumn(_("At most"), visible=False)
    available = FigureColumn(_("Available"), orderable=False)
    lead_time = FigureColumn(_("Lead time in days"), "part__lead_time_days", orderable=False)
    reorder_point = FigureColumn(_("Reorder point"), orderable=False)
    proposed = FigureColumn(_("Proposed"), orderable=False)
    missing = tables.TemplateColumn(
        template_name="reliability/risk/apply_point.html", verbose_name=_("What to do"), orderable=False
    )

    class Meta(Table.Meta):
        empty_text = _(
            "Nothing to forecast yet. It takes a component with five failures on its positions, or a life model."
        )

    def render_demand(self, record: Need) -> str:
        figures = {name: figure(getattr(record, name), digits=2) for name in ("demand", "low", "high")}
        return gettext("%(demand)s (%(low)s to %(high)s)") % figures

    def value_missing(self, record: Need) -> str:
        return " ".join([record.missing, *record.notes]).strip()


class OutcomeTable(Table):
    suggestion = tables.Column(_("Advice"))
    since = tables.DateColumn(verbose_name=_("Accepted"), accessor="suggestion__decided_at")
    failures = FigureColumn(_("Failures since"))
    expected = FigureColumn(_("Old policy's failures"), "predicted_failures__expected")
    low = FigureColumn(_("Its failures at least"), "predicted_failures__low", visible=False)
    high = FigureColumn(_("Its failures at most"), "predicted_failures__high", visible=False)
    cost = FigureColumn(_("Cost since"))
    old_cost = FigureColumn(_("Old policy's cost"), "predicted_cost__expected", attrs={"cell": {"class": "text-end"}})
    cost_low = FigureColumn(_("Its cost at least"), "predicted_cost__low", visible=False)
    cost_high = FigureColumn(_("Its cost at most"), "predicted_cost__high", visible=False)
    verdict = tables.Column(_("Verdict"), empty_values=())

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No suggestion has been accepted yet. Accept one in the inbox, and it is followed here.")

    def render_suggestion(self, value: Any) -> str:
        return format_html('<a href="{}">{}</a>', value.get_absolute_url(), sentences.action(value))

    def value_suggestion(self, value: Any) -> str:
        return sentences.action(value)

    def render_expected(self, record: Outcome) -> str:
        return sentences.ranged(record.predicted_failures, lambda count: figure(count, digits=2))

    def render_cost(self, value: float) -> str:
        return money(value, current_organisation().currency)

    def render_old_cost(self, record: Outcome) -> str:
        return sentences.ranged(record.predicted_cost, self.render_cost)

    def render_verdict(self, record: Outcome) -> str:
        return record.missing or sentences.verdict(record.failures_verdict, record.cost_verdict)
