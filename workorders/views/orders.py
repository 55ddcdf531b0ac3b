from functools import partial
from typing import Any

from django.db.models import F, QuerySet
from django.forms import BaseForm
from django.http import HttpRequest, QueryDict
from django.urls import path
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from assets.models.tree import Asset
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from tenants.middleware import access_of
from workorders.filters.orders import OrderFilter, due_filter
from workorders.forms.orders import OrderForm, StateForm
from workorders.models.failures import Failure
from workorders.models.orders import Occurrence, WorkOrder
from workorders.models.plans import Plan
from workorders.models.saved_filters import SavedFilter
from workorders.services.board import ORDERS
from workorders.services.dashboard import total
from workorders.services.orders import save_order
from workorders.services.states import MOVES, change_state
from workorders.tables.orders import OrderTable, StateChangeTable
from workorders.tables.plans import OccurrenceTable

SHOWN = 10


class OrderList(RecordList):
    rule = "work.view"
    queryset = ORDERS
    table = OrderTable
    filterset = OrderFilter
    links = [(gettext_lazy("Add work order"), "workorder-add")]
    template_name = "workorders/order_list.html"

    def get_context(self, rows: QuerySet) -> dict[str, Any]:
        chosen = {name: str(value) for name, value in self.request.GET.items() if value and name != "page"}
        saved = list(SavedFilter.objects.filter(member=access_of(self.request).member))
        current = next((each for each in saved if QueryDict(each.query).dict() == chosen), None)
        return {
            # The tabs show `due` and saved filters, so those do not unfold the filters.
            "filtered": not current and any(name in OrderFilter.base_filters for name in chosen.keys() - {"q", "due"}),
            "saved": saved,
            "current": current,
            "query": urlencode(chosen),
            "cost": total(rows, "total_cost"),
            "hours": total(rows, "estimated_hours"),
        }


class OrderDetail(RecordDetail):
    rule = "work.view"
    queryset = ORDERS
    facts = [
        *("state", "asset", "type", "priority"),
        (gettext_lazy("Assigned to"), "assignee_names"),
        *("scheduled_on", "due_on", "estimated_hours", "completed_at", "repair_hours", "waiting_hours"),
        *("signed_off_by", "signed_off_at", "plan", "failure"),
        (gettext_lazy("Request"), "origin"),
        *("total_cost", "reference"),
    ]
    money_facts = ["total_cost"]
    template_name = "workorders/order_detail.html"

    def get_context(self) -> dict[str, Any]:
        is_waiting = self.record.state == WorkOrder.State.WAITING
        return {"fold_buttons": True, "hold": self.record.state_changes.last() if is_waiting else None}


class OrderEdit(RecordEdit):
    rule = "work.plan"
    queryset = ORDERS
    form_class: type[BaseForm] = OrderForm

    def perform(self, form: Any) -> Any:
        return save_order(form.save(commit=False), form.cleaned_data["assignees"])


class OrderMove(FormPage):
    queryset = ORDERS
    form_class = StateForm
    template_name = "workorders/order_move.html"
    rule = ""
    move = ""

    def get_title(self) -> StrOrPromise:
        return MOVES[self.move].label

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "needs_reason": MOVES[self.move].needs_reason}

    def get_context(self) -> dict[str, Any]:
        return {"submit": self.get_title(), "move": self.move}

    def perform(self, form: StateForm) -> WorkOrder:
        return change_state(self.record, self.move, **form.cleaned_data)


def _move_url(move: str, order: WorkOrder) -> str | None:
    return link(f"workorder-{move}", order.pk) if order.state in MOVES[move].sources else None


def _from_failure(failure: Failure) -> str | None:
    title = _("Repair %(asset)s") % {"asset": failure.asset.name}
    filled = {"failure": failure.pk, "asset": failure.asset.code, "description": failure.description[:400]}
    return None if failure.voided_at else link("workorder-add", title=title[:200], **filled)


def _panel(heading: str, orders: QuerySet[WorkOrder], more_url: str = "", *exclude: str) -> dict[str, Any] | None:
    rows = list(orders[:SHOWN])
    table = OrderTable(rows, exclude=["priority", "scheduled_on", *exclude], orderable=False)
    return {"heading": heading, "table": table, "more_url": more_url} if rows else None


def _of_asset(request: HttpRequest, asset: Asset) -> dict[str, Any] | None:
    orders = ORDERS.filter(asset.subtree("asset")).annotate(unfinished=due_filter("any"))
    return _panel(_("Work orders"), orders.order_by("-unfinished", "-number"), link("workorder-list", asset=asset.code))


def _of_plan(request: HttpRequest, plan: Plan) -> dict[str, Any] | None:
    return _panel(_("Work orders"), ORDERS.filter(plan=plan), link("workorder-list", plan=plan.code), "type")


def _of_failure(request: HttpRequest, failure: Failure) -> dict[str, Any] | None:
    return _panel(_("Work orders"), ORDERS.filter(failure=failure))


def _due_work(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    unfinished = ORDERS.filter(due_filter("any"))
    if not unfinished.exists():
        return None
    rows = unfinished.order_by(F("due_on").asc(nulls_last=True), "number")[:SHOWN]
    hidden = ["completed_at", "total_cost", "scheduled_on"]
    return {
        "counts": {when: WorkOrder.objects.filter(due_filter(when)).count() for when in ("overdue", "week", "any")},
        "table": OrderTable(list(rows), exclude=hidden, orderable=False),
    }


def _included(request: HttpRequest, order: WorkOrder) -> dict[str, Any] | None:
    included = order.occurrences.filter(outcome=Occurrence.Outcome.INCLUDED).select_related("plan").order_by("due_at")
    rows = list({occurrence.plan_id: occurrence for occurrence in included}.values())
    table = OccurrenceTable(rows, exclude=["asset", "outcome", "order"], orderable=False)
    return {"heading": _("Includes these smaller visits"), "table": table} if rows else None


def _state_changes(request: HttpRequest, order: WorkOrder) -> dict[str, Any] | None:
    rows = list(order.state_changes.select_related("user"))
    return {"heading": _("Changes of state"), "table": StateChangeTable(rows)} if rows else None


urlpatterns = [
    *record_routes("work-orders", "workorder", OrderList, OrderDetail, OrderEdit),
    *(
        path(f"work-orders/<int:pk>/{name}/", OrderMove.as_view(move=name, rule=move.rule), name=f"workorder-{name}")
        for name, move in MOVES.items()
    ),
]
menu = [MenuItem("work", gettext_lazy("Work orders"), "workorder-list", order=30)]
buttons = [
    *(
        Button(WorkOrder, move.label, partial(_move_url, name), order=10 + place, primary=name == "complete")
        for place, (name, move) in enumerate(MOVES.items())
    ),
    Button(WorkOrder, gettext_lazy("Edit"), lambda order: link("workorder-edit", order.pk)),
    Button(Failure, gettext_lazy("Raise work order"), _from_failure, order=40),
    Button(Asset, gettext_lazy("Add work order"), lambda asset: link("workorder-add", asset=asset.code), order=40),
]
panels = [
    Panel(PlannerHome, "workorders/due_work.html", _due_work, order=40),
    Panel(Asset, "common/table_panel.html", _of_asset, order=40, later="orders", later_if=lambda asset: asset.is_group),
    Panel(Plan, "common/table_panel.html", _of_plan, order=40),
    Panel(Failure, "common/table_panel.html", _of_failure, order=40),
    Panel(WorkOrder, "common/table_panel.html", _included, order=20),
    Panel(WorkOrder, "common/table_panel.html", _state_changes, order=90),
]
