from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit, RecordVoid
from common.views.routes import record_routes
from tenants.middleware import access_of
from workorders.filters.costs import CostFilter, RateFilter
from workorders.forms.costs import CostForm, LabourForm, RateForm
from workorders.models.costs import CostLine, LabourRate
from workorders.models.orders import WorkOrder
from workorders.services.costs import save_cost, save_rate, void_cost
from workorders.tables.costs import CostTable, RateTable

COSTS = CostLine.objects.select_related("order", "worker__user")
RATES = LabourRate.objects.select_related("member__user")


class CostList(RecordList):
    rule = "work.view"
    queryset = COSTS
    table = CostTable
    filterset = CostFilter
    title = _("Labour and costs")
    links = [(_("Labour rates"), "labourrate-list")]


class CostDetail(RecordDetail):
    rule = "work.view"
    queryset = COSTS
    facts = ["order", "kind", "description", "worker", "booked_on", "quantity", "rate", "amount"]
    money_facts = ["rate", "amount"]


class CostAdd(FormPage):
    rule = "work.do"
    queryset = WorkOrder.objects.all()
    form_class: Any = CostForm
    title = _("Add cost")
    kind = CostLine.Kind.OTHER

    def get_form_kwargs(self) -> dict[str, Any]:
        line = CostLine(order=self.record, kind=self.kind, worker=access_of(self.request).member)
        return {**super().get_form_kwargs(), "instance": line}

    def perform(self, form: Any) -> str:
        if "worker" not in form.fields:
            form.instance.worker = None
        save_cost(form.instance)
        return f"{self.record.get_absolute_url()}#costs"


class LabourAdd(CostAdd):
    form_class = LabourForm
    title = _("Book labour")
    kind = CostLine.Kind.LABOUR


class CostVoid(RecordVoid):
    rule = "work.plan"
    queryset = COSTS

    def perform(self, form: Any) -> WorkOrder:
        return void_cost(self.record, form.cleaned_data["reason"]).order


class RateList(RecordList):
    rule = "work.plan"
    queryset = RATES
    table = RateTable
    filterset = RateFilter
    intro = _("Labour that is already booked keeps the rate it had.")
    links = [(_("Add rate"), "labourrate-add")]


class RateDetail(RecordDetail):
    rule = "work.plan"
    queryset = RATES
    facts = ["rate", "day_hours"]
    money_facts = ["rate"]


class RateEdit(RecordEdit):
    rule = "work.plan"
    queryset = RATES
    form_class = RateForm
    service = save_rate


def _costs(request: HttpRequest, order: WorkOrder) -> dict[str, Any] | None:
    lines = list(COSTS.filter(order=order).order_by("booked_on", "pk"))
    sums = [
        (label, sum(amounts))
        for kind, label in CostLine.Kind.choices
        if (amounts := [line.amount for line in lines if line.kind == kind and not line.voided_at])
    ]
    table = CostTable(lines, exclude=["order"], orderable=False) if lines else None
    return {"table": table, "sums": sums} if lines or access_of(request).may("work.do") else None


def _void_url(line: CostLine) -> str | None:
    return None if line.voided_at or line.is_automatic else link("costline-void", line.pk)


urlpatterns = [
    path("costs/", CostList.as_view(), name="costline-list"),
    path("costs/<int:pk>/", CostDetail.as_view(), name="costline-detail"),
    path("costs/<int:pk>/void/", CostVoid.as_view(), name="costline-void"),
    path("work-orders/<int:pk>/costs/add/", CostAdd.as_view(), name="workorder-cost"),
    path("work-orders/<int:pk>/labour/add/", LabourAdd.as_view(), name="workorder-labour"),
    *record_routes("labour-rates", "labourrate", RateList, RateDetail, RateEdit),
]
menu = [
    MenuItem("work", _("Labour and costs"), "costline-list", order=46),
    MenuItem("settings", _("Labour rates"), "labourrate-list"),
]
buttons = [Button(CostLine, _("Void"), _void_url), record_button(LabourRate, _("Edit"), "labourrate-edit")]
panels = [Panel(WorkOrder, "workorders/costs.html", _costs, order=60)]
