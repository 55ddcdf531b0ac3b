from typing import Any

from django.db.models import Count, Q, QuerySet, Sum
from django.http import HttpRequest, HttpResponse
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from assets.models.catalogue import ComponentType
from assets.models.tree import Asset
from common.extensions import HomePage, MenuItem, Panel, PlannerHome, ViewerHome
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail
from reliability import reasons, remedies, sentences
from reliability.filters.advice import InboxFilter
from reliability.forms.suggestions import AcceptForm, RejectForm, SnoozeForm
from reliability.history.places import Scope
from reliability.models.results import AssetResult, ComponentResult
from reliability.models.scenarios import Scenario
from reliability.models.suggestions import Suggestion, in_state
from reliability.next_steps import has_history, is_computing, next_steps
from reliability.services import decisions, overturns
from reliability.tables.suggestions import DecidedTable, SnoozedTable, SuggestionTable
from reliability.views import evidence
from reliability.views.outcomes import outcome_context
from tenants.middleware import access_of
from workorders.models.orders import CLOSED
from workorders.schedule.hours import cycle_of

State = Suggestion.State
SUGGESTIONS = Suggestion.objects.select_related("component", "asset", "model", "decided_by")
IN_PANEL = 5


class Inbox(RecordList):
    rule = "reliability.view"
    queryset = SUGGESTIONS
    filterset = InboxFilter
    title = _("Suggestions")
    intro = _("What the failures on record say should change, the largest yearly saving first.")
    template_name = "reliability/inbox.html"

    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        asked = request.GET.get("state", "")
        self.state = State(asked) if asked in State.values else State.OPEN
        self.table = {State.OPEN: SuggestionTable, State.SNOOZED: SnoozedTable}.get(self.state, DecidedTable)

    def get_queryset(self) -> QuerySet:
        rows = super().get_queryset().filter(in_state(self.state))
        return rows.order_by("-decided_at", "-pk") if self.table is DecidedTable else rows

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        counts = Suggestion.objects.aggregate(**{state.value: Count("pk", filter=in_state(state)) for state in State})
        return {
            **evidence.advice_overview(self.request),
            "tabs": [{"state": state, "label": state.label, "count": counts[state]} for state in State],
            "state": self.state,
            "guide": next_steps(self.request) if not any(counts.values()) or is_computing() else None,
            "overturned": [_overturned(each) for each in SUGGESTIONS.filter(overturns.UNNOTED)],
            "filtered": any(self.request.GET.get(name) for name in ("kind", "component", "asset")),
            "saving": rows.aggregate(total=Sum("yearly_saving"))["total"] if self.state == State.OPEN else None,
        }


class SuggestionDetail(RecordDetail):
    rule = "reliability.view"
    queryset = SUGGESTIONS.select_related("plan", "order", "follows")
    template_name = "reliability/suggestion.html"

    def get_context(self) -> dict[str, Any]:
        suggestion, request = self.record, self.request
        latest = _latest_result(suggestion)
        shown = latest if latest and suggestion.is_open else suggestion.result
        context = {
            "title": sentences.action(suggestion),
            "kind": f"{suggestion.get_kind_display()} · {suggestion.status.label}",
            "intro": sentences.why(suggestion),
            "latest_url": (latest if isinstance(latest, ComponentResult) else suggestion.subject).get_absolute_url(),
        }
        if suggestion.is_open:
            context["freshness"] = evidence.freshness(request, suggestion.computed_at, suggestion.subject)
            if access_of(request).may("suggestions.decide"):
                context |= {"form": AcceptForm(suggestion), "consequence": sentences.consequence(suggestion)}
                context["outdated"] = sentences.outdated(suggestion)
        if suggestion.kind == Suggestion.Kind.IMPROVE:
            scenario = Scenario.objects.filter(pk=suggestion.evidence["scenario"]).first()
            url = scenario.get_absolute_url() if scenario else link("scenario-list")
            return context | {"freshness": None, "latest_url": url}
        context |= outcome_context(suggestion)
        context["accepted_words"] = reasons.age_words(suggestion.result, suggestion.accepted_interval)
        if suggestion.overturned:
            context["overturned"] = [_overturned(suggestion)]
        if suggestion.plan:
            context["open_orders"] = suggestion.plan.orders.exclude(state__in=CLOSED).count()
        if isinstance(shown, ComponentResult):
            if "form" in context and suggestion.interval and shown.cost_source == ComponentResult.CostSource.ASSUMED:
                context["missing_costs_url"] = remedies.costs_url(shown, request.path)
            scope = Scope.of(suggestion)
            return context | evidence.component_evidence(request, shown, scope) | {"window": suggestion}
        return context | evidence.asset_evidence(request, shown) | {"charts": evidence.asset_charts(shown)}


def _overturned(suggestion: Suggestion) -> dict[str, Any]:
    return {"suggestion": suggestion, "action": sentences.action(suggestion), "why": sentences.overturn(suggestion)}


def _latest_result(suggestion: Suggestion) -> AssetResult | ComponentResult | None:
    if suggestion.component_id is None:
        return AssetResult.objects.filter(asset=suggestion.asset_id).first()
    rows = ComponentResult.objects.filter(component=suggestion.component, unit=suggestion.unit)
    return rows.filter(mode=suggestion.evidence.get("mode", "")).first()


class Decision(FormPage):
    rule = "suggestions.decide"
    queryset = SUGGESTIONS

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "suggestion": self.record}

    def get_context(self) -> dict[str, Any]:
        return {"intro": f"{sentences.action(self.record)} {self.intro}"}


class Accept(Decision):
    form_class = AcceptForm
    title = _("Accept the suggestion")
    submit = _("Accept")
    done: StrOrPromise = _("Accepted.")
    template_name = "reliability/accept.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        """With an interval in the address, it shows what that would cost."""
        if "interval" not in request.GET:
            return super().get(request, **kwargs)
        form = AcceptForm(self.record, data=request.GET)
        form.errors.pop("confirmed", None)
        return self.show(form)

    def show(self, form: Any) -> HttpResponse:
        self.intro = sentences.consequence(self.record)
        return super().show(form)

    def perform(self, form: AcceptForm) -> Suggestion:
        accepted = decisions.accept(self.record, **form.cleaned_data)
        if accepted.plan and accepted.accepted_interval:
            names = {"plan": accepted.plan.code, "cycle": cycle_of(accepted.plan)}
            self.done = _("Accepted. Plan %(plan)s is now due every %(cycle)s.") % names
        return accepted


class Reject(Decision):
    form_class = RejectForm
    title = _("Reject the suggestion")
    intro = _("Once rejected, it returns only if the evidence changes materially.")
    submit = _("Reject")
    done = _("Rejected.")

    def perform(self, form: RejectForm) -> str:
        decisions.reject(self.record, **form.cleaned_data)
        return link("suggestion-list")


class Snooze(Decision):
    form_class = SnoozeForm
    title = _("Snooze the suggestion")
    submit = _("Snooze")

    def perform(self, form: SnoozeForm) -> str:
        until = decisions.snooze(self.record, **form.cleaned_data).snoozed_until
        self.done = _("Snoozed.") if until else _("It is back in the inbox.")
        return link("suggestion-list")


class NoteOverturn(FormPage):
    rule = "suggestions.decide"
    queryset = SUGGESTIONS
    title = _("Note that this advice was overturned")
    intro = _("The warning leaves the inbox and stays on the suggestion. No plan changes.")
    submit = _("Noted")
    done = _("Noted.")

    def perform(self, form: Any) -> str:
        overturns.note_overturn(self.record)
        return link("suggestion-list")


def _top(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows = SUGGESTIONS.filter(in_state(State.OPEN))
    return table_panel(_("Top suggestions"), SuggestionTable, rows, link("suggestion-list"), shown=IN_PANEL)


def _none_yet(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    return {"guide": next_steps(request)} if not Suggestion.objects.exists() and has_history() else None


def _waiting(request: HttpRequest, subject: Asset | ComponentType) -> dict[str, Any] | None:
    rows = SUGGESTIONS.filter(in_state(State.OPEN))
    if isinstance(subject, ComponentType):
        rows = rows.filter(component=subject)
    else:
        parts = Asset.objects.filter(subject.subtree()).exclude(component=None).values("component")
        line = Asset.objects.filter(subject.subtree() | Q(pk__in=subject.ancestor_ids))
        here = Q(asset=None, model=None) | Q(asset__in=line) | Q(model__in=line.values("model"))
        rows = rows.filter(subject.subtree("asset"), component=None) | rows.filter(here, component__in=parts)
    return table_panel(_("Suggestions"), SuggestionTable, rows, link("suggestion-list"), shown=IN_PANEL)


urlpatterns = [
    path("suggestions/", Inbox.as_view(), name="suggestion-list"),
    path("suggestions/<int:pk>/", SuggestionDetail.as_view(), name="suggestion-detail"),
    path("suggestions/<int:pk>/accept/", Accept.as_view(), name="suggestion-accept"),
    path("suggestions/<int:pk>/reject/", Reject.as_view(), name="suggestion-reject"),
    path("suggestions/<int:pk>/snooze/", Snooze.as_view(), name="suggestion-snooze"),
    path("suggestions/<int:pk>/note/", NoteOverturn.as_view(), name="suggestion-note"),
]
menu = [MenuItem("reliability/advice", _("Suggestions"), "suggestion-list", 10)]
panels = [
    *(Panel(home, "common/table_panel.html", _top, 20) for home in (PlannerHome, ViewerHome)),
    Panel(PlannerHome, "reliability/next_steps.html", _none_yet, 20),
    Panel(Asset, "common/table_panel.html", _waiting, 15),
    Panel(ComponentType, "common/table_panel.html", _waiting, 15),
]
