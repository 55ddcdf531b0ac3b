from typing import Any

from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset, Level
from common.charts import Chart, bars, line
from common.extensions import Button, MenuItem, record_button
from common.formatting import figure, money
from common.links import link, may_open
from common.views.records import RecordEdit
from common.views.routes import record_routes
from reliability.charts.axes import ranked_axis, sideways
from reliability.figures import Figure
from reliability.forms.life_cycle import LifeCycleForm
from reliability.models.life_cycle import LifeCycle
from reliability.models.results import AssetResult, Trend
from reliability.operations.chains import Row
from reliability.operations.life_cycle import Appraisal, appraise, with_history
from reliability.services.life_cycle import save_life_cycle
from reliability.tables.life_cycle import DECISIONS, AppraisalTable, PartsTable, RisingTable, YearsTable
from reliability.views.findings import Findings, Listing, Remove, Section
from tenants.scoping import current_organisation

COSTS = LifeCycle.objects.select_related("asset")
PARTS = {
    "design": _("Design"),
    "build": _("Build or purchase"),
    "operation": _("Operation"),
    "maintenance": _("Planned maintenance"),
    "failures": _("Failures"),
    "disposal": _("Disposal"),
}


class LifeCycleList(Findings):
    rule = "reliability.view"
    title = _("Repair or replace?")
    intro = _("What each asset costs over its life, and whether a new one would cost less.")
    links = [(_("Enter an asset's costs"), "lifecycle-add")]

    def sections(self, form: Any) -> list[Section]:
        rows = [{"id": each.pk, "asset": each.asset.code, **vars(appraise(each))} for each in with_history(COSTS)]
        rows.sort(key=lambda row: (list(DECISIONS).index(row["decision"]), row["keep_years"] or 0, row["asset"]))
        listings = [Listing("assets", _("Life-cycle costs"), AppraisalTable(rows))]
        if rising := self._rising():
            heading, why = _("Getting worse, with no costs entered"), _("Enter their costs to get a decision.")
            listings.append(Listing("rising", heading, RisingTable(rising), why))
        return [Section(listings=listings)]

    def _rising(self) -> list[Row]:
        may_add = may_open(self.request, link("lifecycle-add"))
        results = AssetResult.objects.filter(
            trend=Trend.INCREASING, asset__level=Level.UNIT, asset__retired_at=None, asset__life_cycles=None
        )
        return [
            {name: getattr(result, name) for name in ("failures", "mtbf", "current_mtbf", "unit")}
            | {"asset": result.asset.code, "url": link("lifecycle-add", asset=result.asset.code) if may_add else None}
            for result in results.select_related("asset").order_by("-laplace_z")
        ]


class LifeCycleDetail(Findings):
    rule = "reliability.view"
    queryset = with_history(COSTS)

    def get_context(self) -> dict[str, Any]:
        return {"intro": self.record.source}

    def sections(self, form: Any) -> list[Section]:
        found, currency = appraise(self.record), current_organisation().currency
        if found.total is None:
            return [Section(warnings=[found.reason])]
        decision = Section(_("Repair or replace?"), f"{DECISIONS[found.decision]}. {found.reason}", notes=found.notes)
        if found.years:
            life = gettext("Its price and running costs, spread over its economic life of %(years)s years.")
            decision.figures = [
                Figure(gettext("Keeping it"), money(found.next_year, currency), gettext("In the coming year.")),
                Figure(gettext("A new one"), money(found.new_annual, currency), life % {"years": found.economic_life}),
            ]
            decision.charts = [_coming_years(found, currency)]
            decision.listings = [Listing("years", _("The coming years"), YearsTable(found.years))]
        return [decision, self._life(found, currency)]

    def _life(self, found: Appraisal, currency: str) -> Section:
        terms = {"years": self.record.life_years, "rate": figure(self.record.discount_percent)}
        over = gettext("Over %(years)s years, discounted at %(rate)s%%.") % terms
        parts = [
            {"part": str(PARTS[name]), "amount": amount, "share": amount / found.total if found.total else None}
            for name, amount in found.parts.items()
        ]
        chart = Chart(
            gettext("Where the money goes"),
            gettext("Present values at the start of its life."),
            [sideways(bars(currency, found.parts.values(), range(len(parts))))],
            currency,
            layout={"yaxis": ranked_axis([str(PARTS[name]) for name in found.parts])},
        )
        figures = [
            Figure(gettext("Life-cycle cost"), money(found.total, currency), over),
            Figure(gettext("For each year"), money(found.annual, currency), gettext("The equivalent annual cost.")),
            Figure(gettext("Failures a year"), figure(found.failures_a_year), gettext("The mean so far, kept level.")),
        ]
        listing = Listing("parts", _("Parts of the cost"), PartsTable(parts))
        return Section(_("Life-cycle cost"), figures=figures, charts=[chart], listings=[listing])


def _coming_years(found: Appraisal, currency: str) -> Chart:
    years, keeping, new = ([row[name] for row in found.years] for name in ("year", "keeping", "new"))
    return Chart(
        gettext("Keeping it against a new one"),
        gettext("Replacing pays from the year in which the bar rises above the line."),
        [bars(gettext("Keeping it"), years, keeping), line(gettext("A new one"), years, new, "dash")],
        gettext("Year from now"),
        currency,
    )


class LifeCycleEdit(RecordEdit):
    rule = "reliability.change"
    queryset = COSTS
    form_class = LifeCycleForm
    service = save_life_cycle
    intro = _("In today's prices. The failures come from the asset's history.")


class LifeCycleRemove(Remove):
    rule = "reliability.change"
    queryset = COSTS


def _costs_of(asset: Asset) -> str | None:
    if costs := COSTS.filter(asset=asset).first():
        return costs.get_absolute_url()
    return link("lifecycle-add", asset=asset.code) if asset.level == Level.UNIT else None


urlpatterns = [
    *record_routes("reliability/life-cycle", "lifecycle", LifeCycleList, LifeCycleDetail, LifeCycleEdit),
    path("reliability/life-cycle/<int:pk>/remove/", LifeCycleRemove.as_view(), name="lifecycle-remove"),
]
menu = [MenuItem("reliability/future", _("Repair or replace"), "lifecycle-list", 50)]
buttons = [
    Button(Asset, _("Life-cycle cost"), _costs_of, 74),
    record_button(LifeCycle, _("Edit"), "lifecycle-edit"),
    Button(LifeCycle, _("The asset"), lambda costs: costs.asset.get_absolute_url(), 60),
    record_button(LifeCycle, _("Remove"), "lifecycle-remove", 90),
]
