"""The week board, and each person's own work."""

from datetime import date, timedelta
from typing import Any

from django import forms
from django.db.models import Case, F, QuerySet, When
from django.db.models.functions import Coalesce
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views import View

from common.extensions import Button, HomePage, MenuItem, Panel, TechnicianHome
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage
from tenants.middleware import access_of
from workorders.filters.orders import UNASSIGNED, OrderFilter, due_filter
from workorders.forms.orders import PlaceForm, ScheduleForm
from workorders.forms.periods import WeekForm
from workorders.models.orders import UNFINISHED, WorkOrder
from workorders.services.board import ORDERS, board, to_place, week_of
from workorders.services.orders import place_order
from workorders.tables.orders import MyOrderTable, OrderTable
from workorders.views.orders import OrderEdit

SHOWN = 30
WEEK = timedelta(days=7)


def _board_url(request: HttpRequest, order: WorkOrder) -> str | None:
    """Back to the week that the move was made from, at the order."""
    form = WeekForm(request.GET)
    if not (form.is_valid() and form.cleaned_data["week"]):
        return None
    return f"{link('work-board', week=form.cleaned_data['week'])}#order-{order.pk}"


class Board(View):
    rule = "work.view"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form, today = WeekForm(request.GET), timezone.localdate()
        week: list[date] = week_of((form.is_valid() and form.cleaned_data["week"]) or today)
        waiting = to_place(min(week[0], today))
        context = {
            "title": _("Week board"),
            "form": form,
            "week": week,
            "today": today,
            "previous": week[0] - WEEK,
            "next": week[0] + WEEK,
            "rows": board(week),
            "waiting": waiting[:SHOWN],
            "waiting_count": waiting.count(),
            "may_plan": access_of(request).may("work.plan"),
        }
        return render(request, "workorders/board.html", context)


class OrderSchedule(OrderEdit):
    form_class: type[forms.BaseForm] = ScheduleForm
    title = _("Assign and schedule")

    def perform(self, form: Any) -> Any:
        order = super().perform(form)
        return _board_url(self.request, order) or order


class OrderPlace(FormPage):
    """Where a card that was dragged on the board is sent."""

    rule = "work.plan"
    queryset = WorkOrder.objects.all()
    form_class = PlaceForm
    title = _("Move order")
    done = ""

    def perform(self, form: PlaceForm) -> Any:
        order = place_order(self.record, **form.cleaned_data)
        return _board_url(self.request, order) or order


def _mine(request: HttpRequest) -> QuerySet[WorkOrder]:
    started = Case(When(state=WorkOrder.State.IN_PROGRESS, then=0), default=1)
    orders = ORDERS.filter(state__in=UNFINISHED, assignees=access_of(request).member)
    return orders.order_by(started, Coalesce("scheduled_on", "due_on").asc(nulls_last=True), F("priority"), "number")


class MyWork(RecordList):
    rule = "work.do"
    table = MyOrderTable
    filterset = OrderFilter
    title = _("My work")
    intro = _("Unfinished orders that are assigned to you: those in progress first, then by day.")

    def get_queryset(self) -> QuerySet:
        return _mine(self.request)


def _unassigned(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    rows = ORDERS.filter(due_filter("week"), UNASSIGNED).order_by("due_on", "number")
    more, hidden = link("workorder-list", due="week", assignee="-"), ["assignee_names", "completed_at", "total_cost"]
    return table_panel(_("Due this week, unassigned"), OrderTable, rows, more, shown=5, exclude=hidden)


def _my_work(request: HttpRequest, home: HomePage) -> dict[str, Any] | None:
    return table_panel(_("My work"), MyOrderTable, _mine(request), link("my-work"), exclude=["type"])


def _schedule_url(order: WorkOrder) -> str | None:
    return link("workorder-schedule", order.pk) if order.is_open else None


urlpatterns = [
    path("board/", Board.as_view(), name="work-board"),
    path("my-work/", MyWork.as_view(), name="my-work"),
    path("work-orders/<int:pk>/schedule/", OrderSchedule.as_view(), name="workorder-schedule"),
    path("work-orders/<int:pk>/place/", OrderPlace.as_view(), name="workorder-place"),
]
menu = [MenuItem("work", _("My work"), "my-work", order=25), MenuItem("work", _("Week board"), "work-board", order=32)]
buttons = [Button(WorkOrder, _("Assign and schedule"), _schedule_url, 30)]
panels = [
    Panel(HomePage, "common/table_panel.html", _my_work, order=5),
    Panel(TechnicianHome, "common/table_panel.html", _unassigned, order=20),
]
