from collections.abc import Callable
from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Panel
from common.views.records import FormPage
from inventory.forms.stock import BookingForm, ReserveForm
from inventory.services.ledger import amount
from workorders.models.orders import WorkOrder
from workorders.services.parts import issue_part, reserve_part, return_part


class PartsPage(FormPage):
    rule = "stock.issue"
    queryset = WorkOrder.objects.all()
    form_class: Any = BookingForm
    done = _("Booked.")
    service: Callable[..., Any]

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": self.request.GET.dict(), **super().get_form_kwargs()}

    def perform(self, form: Any) -> Any:
        return type(self).service(self.record, **form.cleaned_data)


class PartReserve(PartsPage):
    form_class = ReserveForm
    title = submit = _("Reserve parts")
    intro = _("What the store lacks is set aside when it arrives, and shows on the reorder list until it is ordered.")
    service = reserve_part


class PartIssue(PartsPage):
    title = submit = _("Issue parts")
    service = issue_part


class PartReturn(PartsPage):
    title = submit = _("Return parts")
    service = return_part


def _parts(request: HttpRequest, order: WorkOrder) -> dict[str, Any]:
    lines = []
    for line in order.parts.select_related("reservation__level__part", "reservation__level__store"):
        own, part = line.reservation, line.reservation.level.part
        if own.quantity or own.issued:
            names = ("quantity", "held", "missing", "issued")
            lines.append(
                {
                    "level": own.level,
                    "unpriced": own.issued and own.unit_cost is None,
                    "shown": {name: amount(getattr(own, name), part) for name in names if getattr(own, name)},
                    "typed": {name: f"{getattr(own, name).normalize():f}" for name in names},
                }
            )
    return {"lines": lines}


urlpatterns = [
    path("work-orders/<int:pk>/parts/reserve/", PartReserve.as_view(), name="orderpart-reserve"),
    path("work-orders/<int:pk>/parts/issue/", PartIssue.as_view(), name="orderpart-issue"),
    path("work-orders/<int:pk>/parts/return/", PartReturn.as_view(), name="orderpart-return"),
]
panels = [Panel(WorkOrder, "workorders/parts_panel.html", _parts, 35)]
