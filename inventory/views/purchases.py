from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from common.extensions import Button, MenuItem, Panel
from common.links import link, may_open
from common.tables import table_panel
from common.views.lists import RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes
from inventory.filters.stock import PurchaseFilters
from inventory.forms.purchases import DeliveryForm, LineForm, PurchaseForm
from inventory.models.parts import Part, Supplier
from inventory.models.purchases import AWAITED, UNFINISHED, PurchaseLine, PurchaseOrder
from inventory.services import purchases
from inventory.tables.purchases import LineTable, PurchaseTable

PURCHASES = PurchaseOrder.objects.select_related("supplier", "store").prefetch_related("lines")
DRAFT = PurchaseOrder.State.DRAFT


class PurchaseList(RecordList):
    rule = "stock.view"
    queryset = PURCHASES
    table = PurchaseTable
    filterset = PurchaseFilters
    links = [(_("Add purchase order"), "purchaseorder-add")]


class PurchaseDetail(RecordDetail):
    rule = "stock.view"
    queryset = PURCHASES
    facts = ["state", "supplier", "store", "ordered_on", "expected_on", (_("Total"), "total_text"), "reference", "note"]


class PurchaseEdit(RecordEdit):
    rule = "stock.change"
    queryset = PurchaseOrder.objects.all()
    form_class = PurchaseForm
    service = purchases.save_purchase


class PurchasePage(FormPage):
    rule = "stock.change"
    queryset = PurchaseOrder.objects.all()


class PurchasePlace(PurchasePage):
    title = submit = _("Mark as ordered")
    intro = _("Its parts then count as on order, and its lines are fixed. Rocof sends nothing to the supplier.")

    def perform(self, form: Any) -> PurchaseOrder:
        return purchases.place(self.record)


class PurchaseCancel(PurchasePage):
    title = submit = _("Cancel purchase order")
    intro = _("What has arrived stays in stock. The rest no longer counts as on order.")

    def perform(self, form: Any) -> PurchaseOrder:
        return purchases.cancel(self.record)


class PurchaseReceive(PurchasePage):
    form_class = DeliveryForm
    title = submit = _("Receive delivery")
    done = _("Booked.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "order": self.record}

    def perform(self, form: DeliveryForm) -> PurchaseOrder:
        typed = form.cleaned_data
        return purchases.receive_delivery(self.record, form.quantities(), note=typed["note"], key=typed["key"])


class LineAdd(PurchasePage):
    form_class = LineForm
    title = _("Add part")

    def perform(self, form: LineForm) -> PurchaseLine:
        form.instance.order = self.record
        return purchases.save_line(form.instance)


class LineEdit(RecordEdit):
    rule = "stock.change"
    queryset = PurchaseLine.objects.all()
    form_class = LineForm
    service = purchases.save_line


class LineDelete(FormPage):
    rule = "stock.change"
    queryset = PurchaseLine.objects.all()
    title = submit = _("Remove line")
    done = _("Removed.")

    def perform(self, form: Any) -> PurchaseOrder:
        purchases.delete_line(self.record)
        return self.record.order


class ReorderDraft(FormPage):
    rule = "stock.change"
    title = submit = _("Draft purchase orders")
    intro = _("The reorder list goes into one draft for each supplier and store. Parts with no supplier are left.")

    def perform(self, form: Any) -> PurchaseOrder | str:
        drafts = purchases.draft_reorders()
        if not drafts:
            raise ValidationError(_("All that is to be reordered is in a draft already, or has no usual supplier."))
        return drafts[0] if len(drafts) == 1 else link("purchaseorder-list", state=DRAFT)


def _lines(request: HttpRequest, order: PurchaseOrder) -> dict[str, Any]:
    editable = order.state == DRAFT and may_open(request, link("purchaseline-add", order.pk))
    table = LineTable(
        list(order.lines.select_related("part")), exclude=["received"] if editable else ["edit", "remove"]
    )
    return {"heading": _("Parts"), "table": table}


def _purchases(request: HttpRequest, record: Part | Supplier) -> dict[str, Any] | None:
    name, through = ("part", "lines__part") if isinstance(record, Part) else ("supplier", "supplier")
    more = link("purchaseorder-list", **{name: record.code})
    return table_panel(_("Purchase orders"), PurchaseTable, PURCHASES.filter(**{through: record}), more, shown=5)


def _while(route: str, *states: str) -> Callable[[PurchaseOrder], str | None]:
    return lambda order: link(route, order.pk) if order.state in states else None


urlpatterns = [
    *record_routes("purchases", "purchaseorder", PurchaseList, PurchaseDetail, PurchaseEdit),
    path("purchases/<int:pk>/place/", PurchasePlace.as_view(), name="purchaseorder-place"),
    path("purchases/<int:pk>/cancel/", PurchaseCancel.as_view(), name="purchaseorder-cancel"),
    path("purchases/<int:pk>/receive/", PurchaseReceive.as_view(), name="purchaseorder-receive"),
    path("purchases/<int:pk>/lines/add/", LineAdd.as_view(), name="purchaseline-add"),
    path("purchases/lines/<int:pk>/edit/", LineEdit.as_view(), name="purchaseline-edit"),
    path("purchases/lines/<int:pk>/delete/", LineDelete.as_view(), name="purchaseline-delete"),
    path("stock/reorder/draft/", ReorderDraft.as_view(), name="reorder-draft"),
]
menu = [MenuItem("stock", _("Purchase orders"), "purchaseorder-list", 40)]
buttons = [
    Button(PurchaseOrder, _("Add part"), _while("purchaseline-add", DRAFT), 10, primary=True),
    Button(PurchaseOrder, _("Mark as ordered"), _while("purchaseorder-place", DRAFT), 20),
    Button(PurchaseOrder, _("Receive delivery"), _while("purchaseorder-receive", *AWAITED), 20, primary=True),
    Button(PurchaseOrder, _("Edit"), _while("purchaseorder-edit", *UNFINISHED), 60),
    Button(PurchaseOrder, _("Cancel purchase order"), _while("purchaseorder-cancel", *UNFINISHED), 90),
    Button(Supplier, _("Add purchase order"), lambda supplier: link("purchaseorder-add", supplier=supplier.pk)),
]
panels = [
    Panel(PurchaseOrder, "common/table_panel.html", _lines, 10),
    Panel(Part, "common/table_panel.html", _purchases, 60),
    Panel(Supplier, "common/table_panel.html", _purchases, 20),
]
