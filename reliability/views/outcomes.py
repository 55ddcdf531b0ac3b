"""Did accepted advice help?"""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from common.charts import Chart, bars
from common.extensions import MenuItem
from common.formatting import figure, money, percent
from reliability import sentences
from reliability.figures import Figure
from reliability.filters.forecasts import OutcomeFilter
from reliability.forecasts.outcomes import FOLLOWED, outcomes_of
from reliability.models.suggestions import Suggestion
from reliability.stats.recurrence import Prediction
from reliability.tables.forecasts import OutcomeTable
from reliability.views.forecasts import ForecastList
from tenants.scoping import current_organisation


class OutcomeList(ForecastList):
    queryset = (
        Suggestion.objects.filter(FOLLOWED).select_related("component", "asset", "model").order_by("-decided_at", "-pk")
    )
    filterset = OutcomeFilter
    shown = OutcomeTable
    title = _("Did it help?")
    intro = _("Failures and cost since each suggestion was accepted, against what the old policy predicted.")

    def work_out(self, rows: QuerySet) -> list[Any]:
        return list(outcomes_of(list(rows)))


def outcome_context(suggestion: Suggestion) -> dict[str, Any]:
    if not (found := outcomes_of([suggestion])):
        return {}
    outcome, currency = found[0], current_organisation().currency
    old = gettext("The old policy predicted %(range)s.")
    figures = [
        (
            gettext("Use since"),
            figure(outcome.use, suggestion.unit),
            gettext("Of all that the advice covers, added up. Meters are projected past their last readings."),
        ),
        (
            gettext("Failures since"),
            figure(outcome.failures),
            old % {"range": sentences.ranged(outcome.predicted_failures, lambda count: figure(count, digits=2))},
        ),
        (
            gettext("Planned changes since") if suggestion.component_id else gettext("Overhauls since"),
            figure(outcome.changes),
            gettext("On record since the decision."),
        ),
    ]
    charts = [_against(gettext("Failures"), outcome.failures, outcome.predicted_failures, outcome.confidence)]
    if outcome.cost is not None:
        costs = sentences.ranged(outcome.predicted_cost, lambda amount: money(amount, currency))
        figures.append((gettext("Cost since"), money(outcome.cost, currency), old % {"range": costs}))
        title = gettext("Cost (%(currency)s)") % {"currency": currency}
        charts.append(_against(title, outcome.cost, outcome.predicted_cost, outcome.confidence))
    if outcome.booked_cost is not None:
        figures.append(
            (
                gettext("Booked on work orders"),
                money(outcome.booked_cost, currency),
                gettext("On those completed since."),
            )
        )
    return {
        "outcome": outcome,
        "outcome_verdict": sentences.verdict(outcome.failures_verdict, outcome.cost_verdict),
        "outcome_figures": [Figure(*each) for each in figures],
        "outcome_charts": [chart for chart in charts if chart],
    }


def _against(title: str, seen: float, old: Prediction | None, confidence: float) -> Chart | None:
    if old is None:
        return None
    predicted = bars(gettext("Old policy"), [gettext("Old policy")], [old.expected], "/")
    predicted["error_y"] = {"array": [max(old.high - old.expected, 0)], "arrayminus": [max(old.expected - old.low, 0)]}
    predicted["error_y"]["color"] = "grey"
    return Chart(
        title,
        gettext("The line spans %(share)s of what the old policy could have brought.")
        % {"share": percent(confidence, 0)},
        [predicted, bars(gettext("What happened"), [gettext("What happened")], [seen])],
        y_title=title,
        layout={"showlegend": False},
    )


urlpatterns = [path("outcomes/", OutcomeList.as_view(), name="outcome-list")]
menu = [MenuItem("reliability/advice", _("Did it help?"), "outcome-list", 30)]
