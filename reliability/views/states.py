"""Where the time goes, according to the state log."""

from django.urls import path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from assets.models.states import StateEntry
from assets.models.tree import Asset
from common.extensions import Button, MenuItem
from common.formatting import figure, percent
from common.links import link
from common.views.records import FormPage
from reliability.charts.states import availability_curve, costliest_states, losses_over_time
from reliability.figures import Figure
from reliability.forms.states import PeriodForm, RaiseForm
from reliability.operations.chains import Chain
from reliability.operations.states import StateReport, state_report
from reliability.services.stops import ask_for_failures
from reliability.tables import states as tables
from reliability.views.findings import Findings, Listing, Section
from tenants.models.jobs import Job


def state_figures(found: StateReport | Chain, unit: str) -> list[Figure]:
    return [
        Figure(gettext("Availability"), percent(found.availability, 2), gettext("The share of time that is up.")),
        Figure(gettext("Mean time up"), figure(found.mean_up, unit, 4), gettext("Until it is next degraded or down.")),
        Figure(gettext("Mean time not up"), figure(found.mean_not_up, unit, 4), gettext("Until it is up again.")),
        Figure(gettext("Frequency"), figure(found.frequency, f"/{unit}", 4), gettext("How often it stops being up.")),
    ]


class StateReportPage(Findings):
    rule = "reliability.view"
    title = _("Where does the time go?")
    intro = _("Availability from the control system's log, and the states that cost most of it.")
    missing = _(
        "No state log covers this choice. Import a file with the columns asset, time and state, and for alarms end. "
        "With no log, a Markov model can be entered as a rate table."
    )
    links = [
        (_("Class the states"), "operatingstate-classes"),
        (_("Rate tables"), "ratetable-list"),
        (_("Raise failures"), "state-failures"),
        (_("State log"), "stateentry-list"),
        (_("Operating states"), "operatingstate-list"),
        (_("Import files"), "importrun-add"),
    ]

    def get_form(self) -> PeriodForm:
        return PeriodForm(self.request.GET)

    def sections(self, form: PeriodForm) -> list[Section]:
        if (report := state_report(form.history())) is None:
            return []
        observed = Section(
            figures=state_figures(report, "h"),
            charts=[costliest_states(report.states), losses_over_time(report.periods)],
            warnings=report.notes[: report.availability is None],
            notes=report.notes[report.availability is None :],
            listings=[
                Listing("states", _("States"), tables.ObservedStateTable(report.states)),
                Listing("assets", _("Assets"), tables.AssetShareTable(report.assets)),
                Listing("classes", _("Classes"), tables.ObservedClassTable(report.classes)),
            ],
        )
        if report.availability is not None and (worst := report.states[0])["state_class"] != "up":
            names = {"state": f"{worst['state']} {worst['name']}".strip(), "share": percent(worst["share"], 2)}
            observed.answer = gettext("%(state)s costs most: %(share)s of all time.") % names
        if report.markov is None:
            return [observed]
        explanation = _("A rate is the number of such transitions for each hour spent in the first state.")
        model = Section(
            _("Markov model"),
            warnings=[text for text in report.markov.explanations if text not in report.notes],
            figures=state_figures(report.markov, "h"),
            charts=[availability_curve(report.markov)],
            notes=[gettext("The long run of the estimated rates. A(t) takes every stay to be exponential.")],
            listings=[Listing("rates", _("Transitions"), tables.TransitionTable(report.transitions), explanation)],
        )
        return [observed, model]


class RaiseFailures(FormPage):
    rule = "failures.change"
    form_class = RaiseForm
    title = _("Raise failures from the state log")
    intro = _(
        "Each finished stop in a state that is marked as a failure becomes one failure, with its downtime. "
        "A stop that has a failure on record is passed over, so this can be repeated after every import."
    )
    submit = _("Raise failures")
    done = ""

    def perform(self, form: RaiseForm) -> Job:
        return ask_for_failures(form.cleaned_data["asset"], form.cleaned_data["shortest_minutes"])


def _report_of(asset: Asset) -> str | None:
    own = StateEntry.objects.filter(asset__in=Asset.objects.filter(asset.subtree()))
    return link("state-report", asset=asset.code) if own.exists() else None


urlpatterns = [
    path("reliability/states/", StateReportPage.as_view(), name="state-report"),
    path("reliability/states/failures/", RaiseFailures.as_view(), name="state-failures"),
]
menu = [MenuItem("reliability/time", _("State logs"), "state-report", 10)]
buttons = [Button(Asset, _("Where does the time go?"), _report_of, 72)]
