from django.utils.translation import gettext as _

from common.charts import Chart, bars
from common.formatting import figure
from reliability.charts.axes import named_axis
from reliability.fleet.scenarios import Outcome


def effects_chart(outcome: Outcome) -> Chart:
    effects, places = outcome.effects, range(len(outcome.effects))
    names = {"before": figure(outcome.failures_before), "after": figure(outcome.failures_after, digits=4)}
    return Chart(
        _("Failures by action"),
        _("Failures in the period go from %(before)s to %(after)s in all.") % names,
        [
            bars(_("On record"), places, [each.failures_before for each in effects]),
            bars(_("With the action"), places, [each.failures_after for each in effects], "/"),
        ],
        y_title=_("Failures"),
        layout={"xaxis": named_axis([each.action.component.code for each in effects])},
    )


def comparison_charts(outcomes: list[Outcome], currency: str) -> list[Chart]:
    places, axis = range(len(outcomes)), named_axis([each.scenario for each in outcomes])
    gains = [bars(_("MTBF gain"), places, [each.mtbf_gain for each in outcomes])]
    money = [
        bars(_("Investment"), places, [each.investment for each in outcomes]),
        bars(_("Yearly saving"), places, [each.yearly_saving for each in outcomes], "/"),
    ]
    layout = {"xaxis": axis, "yaxis": {"tickformat": ".0%"}}
    charts = [Chart(_("MTBF gain"), _("Each scenario against its own records."), gains, layout=layout)]
    if any(each.investment or each.yearly_saving for each in outcomes):
        summary = _("What each costs once, and what it saves a year.")
        charts.append(Chart(_("Investment and saving"), summary, money, y_title=currency, layout={"xaxis": axis}))
    return charts
