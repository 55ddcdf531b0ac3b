from itertools import chain
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponseBase
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.states import EntryFilters, StateFilters, day_start
from assets.forms.states import ClassesForm, RemovalForm, StateForm
from assets.models.states import OperatingState, StateEntry
from assets.services.states import remove_entries, save_state
from assets.tables.states import EntryTable, StateTable
from common import export
from common.extensions import Button, record_button
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes

STATES = OperatingState.objects.all()
# Each takes two of the 1,000 fields that Django lets a form send.
STATES_ON_A_PAGE = 400
DOWNLOAD = {
    "asset": "asset__code",
    "time": "time",
    "end": "end",
    "state": "state__code",
    "state_name": "state__name",
    "class": "state__state_class",
}


class StateList(RecordList):
    rule = "assets.view"
    queryset = STATES
    table = StateTable
    filterset = StateFilters
    intro = _("The states and alarms in the log. Only time in states that are up counts as available.")
    links = [(_("Class the states"), "operatingstate-classes"), (_("Add state"), "operatingstate-add")]


class StateDetail(RecordDetail):
    rule = "assets.view"
    queryset = STATES
    facts = ["code", "name", "state_class", "is_failure"]


class StateEdit(RecordEdit):
    rule = "assets.change"
    queryset = STATES
    form_class = StateForm
    service = save_state


class StateClasses(FormPage):
    rule = "assets.change"
    form_class = ClassesForm
    title = _("Class the states")
    intro = _("Up: able to work, even if idle. Degraded: working with limits. Down: unable to work.")
    template_name = "assets/state_classes.html"

    def get_form_kwargs(self) -> dict[str, Any]:
        if self.request.method == "POST":
            return {
                "data": self.request.POST,
                "states": [s for s in STATES.all() if f"state-{s.pk}" in self.request.POST],
            }
        unclassed_first = STATES.alias(classed=~Q(state_class="")).order_by("classed", "code")
        return {"states": unclassed_first[:STATES_ON_A_PAGE]}

    def get_context(self) -> dict[str, Any]:
        return {"more": STATES.count() > STATES_ON_A_PAGE}

    def perform(self, form: ClassesForm) -> str:
        for state in form.changed_states():
            save_state(state)
        return link("operatingstate-list")


class EntryList(RecordList):
    rule = "assets.view"
    queryset = StateEntry.objects.select_related("asset", "state")
    table = EntryTable
    filterset = EntryFilters
    intro = _("The rows as they were logged, the last imported first.")
    links = [(_("Class the states"), "operatingstate-classes"), (_("Remove rows"), "stateentry-remove")]

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        """A log is too long to download through the table's cells."""
        filters = EntryFilters(request.GET, self.get_queryset(), request=request)
        if (file_format := request.GET.get("export", "")) not in export.FORMATS or not filters.is_valid():
            return super().get(request, **kwargs)
        rows = filters.qs.order_by("pk").values_list(*DOWNLOAD.values()).iterator(chunk_size=5000)
        return export.download(chain([list(DOWNLOAD)], rows), "state-log", file_format)


class EntryRemoval(FormPage):
    rule = "assets.change"
    form_class = RemovalForm
    title = _("Remove rows from the state log")
    intro = _("For a file that was imported by mistake. Failures raised from it stay. This cannot be undone.")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: RemovalForm) -> str:
        given = form.cleaned_data
        remove_entries(given["asset"], day_start(given["since"]), day_start(given["until"], 1), given["reason"])
        return link("stateentry-list")


urlpatterns = [
    *record_routes("states", "operatingstate", StateList, StateDetail, StateEdit),
    path("states/classes/", StateClasses.as_view(), name="operatingstate-classes"),
    path("state-log/", EntryList.as_view(), name="stateentry-list"),
    path("state-log/remove/", EntryRemoval.as_view(), name="stateentry-remove"),
]
buttons = [
    record_button(OperatingState, _("Edit"), "operatingstate-edit"),
    Button(OperatingState, _("Its rows in the log"), lambda state: link("stateentry-list", state=state.code), 60),
]
