from typing import Any

from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.extensions import Button, HomePage, MenuItem, Panel, PlannerHome
from common.forms import ReasonForm
from common.links import link
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from tenants.services.attachments import attach
from workorders.filters.requests import RequestFilter
from workorders.forms.orders import OrderForm
from workorders.forms.requests import RequestForm
from workorders.models.requests import WorkRequest
from workorders.services.requests import approve, decline, draft_order, save_request
from workorders.tables.requests import RequestTable

REQUESTS = WorkRequest.objects.select_related("asset", "requested_by", "order")


class RequestList(RecordList):
    rule = "work.view"
    queryset = REQUESTS
    table = RequestTable
    filterset = RequestFilter
    links = [(_("Request work"), "workrequest-add")]


class RequestDetail(RecordDetail):
    rule = "work.view"
    queryset = REQUESTS
    facts = [
        *("state", "asset", "priority", "requested_by", "created_at"),
        *("decided_by", "decided_at", "reason", "order"),
    ]
    template_name = "workorders/order_detail.html"


class RequestEdit(RecordEdit):
    rule = "work.plan"
    queryset = REQUESTS
    form_class = RequestForm
    service = save_request

    def perform(self, form: Any) -> WorkRequest:
        saved = super().perform(form)
        attach(saved, form.cleaned_data["attachments"])
        return saved


class RequestAdd(RequestEdit):
    rule = "requests.add"
    title = _("Request work")
    submit = _("Send request")
    done = _("Sent. A planner will approve or decline it.")


class RequestApprove(FormPage):
    rule = "work.plan"
    queryset = REQUESTS
    form_class = OrderForm
    title = _("Approve request")
    intro = _("This raises a work order, which keeps the request's comments and files.")
    submit = _("Approve and raise order")
    done = _("Approved.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": draft_order(self.record)}

    def perform(self, form: OrderForm) -> Any:
        return approve(self.record, form.instance, form.cleaned_data["assignees"]).order


class RequestDecline(FormPage):
    rule = "work.plan"
    queryset = REQUESTS
    form_class = ReasonForm
    title = submit = _("Decline request")
    done = _("Declined.")

    def perform(self, form: ReasonForm) -> WorkRequest:
        return decline(self.record, form.cleaned_data["reason"])


def _while_pending(label: Any, route: str, order: int) -> Button:
    return Button(WorkRequest, label, lambda row: link(route, row.pk) if row.is_pending else None, order, order == 10)


def _pending(request: HttpRequest, subject: HomePage | Asset) -> dict[str, Any] | None:
    rows, query = REQUESTS.filter(state=WorkRequest.State.PENDING).order_by("priority", "pk"), {"state": "pending"}
    if isinstance(subject, Asset):
        rows, query["asset"] = rows.filter(subject.subtree("asset")), subject.code
    more = link("workrequest-list", **query)
    return table_panel(_("Requests awaiting a decision"), RequestTable, rows, more, shown=5, exclude=["state", "order"])


def _request_url(asset: Asset) -> str | None:
    return None if asset.retired_at else link("workrequest-add", asset=asset.code)


urlpatterns = [
    path("requests/", RequestList.as_view(), name="workrequest-list"),
    path("requests/add/", RequestAdd.as_view(), name="workrequest-add"),
    path("requests/<int:pk>/", RequestDetail.as_view(), name="workrequest-detail"),
    path("requests/<int:pk>/edit/", RequestEdit.as_view(), name="workrequest-edit"),
    path("requests/<int:pk>/approve/", RequestApprove.as_view(), name="workrequest-approve"),
    path("requests/<int:pk>/decline/", RequestDecline.as_view(), name="workrequest-decline"),
]
menu = [MenuItem("work", _("Requests"), "workrequest-list", order=28)]
buttons = [
    _while_pending(_("Approve"), "workrequest-approve", 10),
    _while_pending(_("Decline"), "workrequest-decline", 20),
    _while_pending(_("Edit"), "workrequest-edit", 50),
    Button(HomePage, _("Request work"), lambda home: link("workrequest-add") if Asset.objects.exists() else None, 20),
    Button(Asset, _("Request work"), _request_url, 39),
]
panels = [
    Panel(PlannerHome, "common/table_panel.html", _pending, 18),
    Panel(Asset, "common/table_panel.html", _pending, 38),
]
