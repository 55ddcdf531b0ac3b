from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View

from common import export
from common.extensions import MenuItem, record_button
from common.formatting import figure, money, percent
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from reliability.charts.scenarios import comparison_charts, effects_chart
from reliability.figures import Figure
from reliability.filters.fleet import ScenarioFilter
from reliability.fleet.failures import describe_sources
from reliability.fleet.scenarios import Outcome, outcome, outcomes, selection_of
from reliability.forms.scenarios import ActionForm, ComparisonForm, FollowUpForm, NameForm, ScenarioForm
from reliability.models.scenarios import Scenario, ScenarioAction
from reliability.services import scenarios
from reliability.tables.meanings import SCENARIOS as MEANINGS
from reliability.tables.scenarios import EffectTable, OutcomeTable, ScenarioTable
from tenants.scoping import current_organisation

SCENARIOS = Scenario.objects.select_related("asset")
ACTIONS = ScenarioAction.objects.select_related("scenario__asset", "component")


class ScenarioList(RecordList):
    rule = "reliability.view"
    queryset = SCENARIOS.annotate(action_count=Count("actions", distinct=True)).order_by("name")
    table = ScenarioTable
    filterset = ScenarioFilter
    title = _("What would fixing it buy?")
    intro = _("A scenario replays a period of your records with fewer failures of the components that you choose.")
    links = [(_("Add scenario"), "scenario-add"), (_("Compare"), "scenario-compare")]


class ScenarioDetail(RecordDetail):
    rule = "reliability.view"
    queryset = SCENARIOS
    template_name = "reliability/fleet/scenario.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> Any:
        self.outcome = outcome(self.record)
        self.table = EffectTable(self.outcome.effects, unit=self.outcome.unit)
        if (file_format := request.GET.get("export", "")) in export.FORMATS:
            return export.download(export.table_rows(self.table), "scenario", file_format)
        return super().get(request, **kwargs)

    def get_context(self) -> dict[str, Any]:
        selection = selection_of(self.record)
        return {
            "intro": selection,
            "outcome": self.outcome,
            "figures": _figures(self.outcome),
            "table": self.table,
            "chart": effects_chart(self.outcome) if self.outcome.effects else None,
            "sources": describe_sources(self.outcome.cost_sources),
            "pareto_url": link("pareto", by="component", **selection.query),
        }


def _figures(result: Outcome) -> list[Figure]:
    def amount(value: float | None) -> str:
        # On a phone the currency has to be free to take a line of its own.
        return money(value, current_organisation().currency).replace("\N{NO-BREAK SPACE}", " ")

    def was(value: str) -> str:
        return gettext("On record: %(value)s.") % {"value": value}

    gain = ("+" if (result.mtbf_gain or 0) > 0 else "") + percent(result.mtbf_gain)
    found = [
        Figure(gettext("Failures"), figure(result.failures_after, digits=4), was(figure(result.failures_before))),
        Figure(gettext("MTBF"), figure(result.mtbf_after, result.unit), was(figure(result.mtbf_before, result.unit))),
        Figure(
            gettext("MTBF gain"), gain, gettext("Over %(use)s of use.") % {"use": figure(result.exposure, result.unit)}
        ),
    ]
    if result.yearly_cost_before is not None:
        before = was(amount(result.yearly_cost_before))
        found.append(Figure(gettext("Yearly cost of failures"), amount(result.yearly_cost_after), before))
    missing = gettext("Enter an investment for every action.") if result.investment is None else ""
    never = result.yearly_saving is not None and result.yearly_saving <= 0
    saving, payback = str(MEANINGS["yearly_saving"]), str(MEANINGS["payback_years"])
    if result.yearly_saving is None:
        saving = gettext("It needs the cost of a failure for each action's component.")
    if result.payback_years is None and not never:
        payback = gettext("It needs both the investment and the yearly saving.")
    return [
        *found,
        Figure(gettext("Yearly saving"), amount(result.yearly_saving), saving),
        Figure(gettext("Investment"), amount(result.investment), missing or gettext("All the actions, once.")),
        Figure(
            gettext("Payback (years)"),
            gettext("never") if never else figure(result.payback_years, digits=2),
            payback,
        ),
    ]


class Comparison(View):
    rule = "reliability.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        form = ComparisonForm(request.GET)
        chosen = form.scenarios() if form.is_valid() else []
        results = outcomes(chosen)
        table = OutcomeTable(results)
        if results and (file_format := request.GET.get("export", "")) in export.FORMATS:
            return export.download(export.table_rows(table), "scenarios", file_format)
        context = {
            "title": _("Which scenario buys most?"),
            "form": form,
            "scenarios": Scenario.objects.all(),
            "chosen": chosen,
            "unlike": len({selection_of(each) for each in chosen}) > 1,
            "table": table,
            "charts": comparison_charts(results, current_organisation().currency) if results else [],
        }
        return render(request, "reliability/fleet/comparison.html", context)


class ScenarioEdit(RecordEdit):
    rule = "reliability.change"
    queryset = SCENARIOS
    form_class = ScenarioForm
    service = scenarios.save_scenario


class ScenarioCopy(FormPage):
    rule = "reliability.change"
    queryset = SCENARIOS
    form_class = NameForm
    title = _("Copy the scenario")
    submit = _("Copy")

    def perform(self, form: NameForm) -> Scenario:
        return scenarios.copy_scenario(self.record, form.cleaned_data["name"])


class ScenarioRemove(FormPage):
    rule = "reliability.change"
    queryset = SCENARIOS
    title = _("Remove the scenario")
    intro = _("The orders and suggestions that came from it stay.")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> str:
        scenarios.delete_scenario(self.record)
        return link("scenario-list")


class ActionEdit(RecordEdit):
    rule = "reliability.change"
    queryset: Any = ACTIONS
    form_class = ActionForm
    service = scenarios.save_action


class ActionAdd(ActionEdit):
    queryset = SCENARIOS
    title = _("Add an action")
    intro = _("It acts on the component and on all inside it, apart from what has an action of its own.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": ScenarioAction(scenario=self.record)}


class ActionRemove(FormPage):
    rule = "reliability.change"
    queryset = ACTIONS
    title = _("Remove the action")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> Scenario:
        scenarios.delete_action(self.record)
        return self.record.scenario


class ActionFollowUp(FormPage):
    rule = "work.plan"
    queryset = ACTIONS
    form_class = FollowUpForm
    title = _("Act on it")
    submit = _("Create")
    done = _("Created.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "initial": {"asset": self.record.scenario.asset}}

    def perform(self, form: FollowUpForm) -> Any:
        service = scenarios.raise_order if form.cleaned_data["outcome"] == "order" else scenarios.suggest
        return service(self.record, form.cleaned_data["asset"]).follow_up


urlpatterns = [
    *record_routes("reliability/scenarios", "scenario", ScenarioList, ScenarioDetail, ScenarioEdit),
    path("reliability/scenarios/compare/", Comparison.as_view(), name="scenario-compare"),
    path("reliability/scenarios/<int:pk>/copy/", ScenarioCopy.as_view(), name="scenario-copy"),
    path("reliability/scenarios/<int:pk>/remove/", ScenarioRemove.as_view(), name="scenario-remove"),
    path("reliability/scenarios/<int:pk>/actions/add/", ActionAdd.as_view(), name="scenarioaction-add"),
    path("reliability/scenario-actions/<int:pk>/edit/", ActionEdit.as_view(), name="scenarioaction-edit"),
    path("reliability/scenario-actions/<int:pk>/remove/", ActionRemove.as_view(), name="scenarioaction-remove"),
    path("reliability/scenario-actions/<int:pk>/act/", ActionFollowUp.as_view(), name="scenarioaction-act"),
]
menu = [MenuItem("reliability/future", _("What-if scenarios"), "scenario-list", 30)]
buttons = [
    record_button(Scenario, _("Add an action"), "scenarioaction-add", 10),
    record_button(Scenario, _("Edit"), "scenario-edit", 20),
    record_button(Scenario, _("Copy"), "scenario-copy", 30),
    record_button(Scenario, _("Remove"), "scenario-remove", 40),
]
