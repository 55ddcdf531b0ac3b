from typing import Any

from django.db.models import Sum
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import ComponentType
from common.extensions import MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.views.lists import Lookup, RecordList
from common.views.records import RecordDetail, RecordEdit
from common.views.routes import record_routes
from inventory.filters.stock import CodedFilters, PartFilters
from inventory.forms.parts import PartForm, StoreForm, SupplierForm
from inventory.models.parts import Part, Store, Supplier
from inventory.services.parts import save_part, save_store, save_supplier
from inventory.tables.parts import PartTable, StoreTable, SupplierTable

PARTS = Part.objects.select_related("supplier", "component").annotate(on_hand=Sum("levels__on_hand")).order_by("code")


class PartList(RecordList):
    rule = "stock.view"
    queryset = PARTS
    table = PartTable
    filterset = PartFilters
    links = [(_("Add part"), "part-add")]


class PartLookup(Lookup):
    rule = "stock.view"
    queryset = Part.objects.order_by("-is_active", "code")
    search_fields = ("code", "name", "supplier_code")


class PartDetail(RecordDetail):
    rule = "stock.view"
    queryset = Part.objects.all()
    facts = [
        *("unit", "component", "supplier", "supplier_code", (_("Price"), "price_text")),
        *("lead_time_days", "is_active", "description"),
    ]

    def get_context(self) -> dict[str, Any]:
        return {"fold_buttons": True}


class PartEdit(RecordEdit):
    rule = "stock.change"
    queryset = Part.objects.all()
    form_class = PartForm
    service = save_part


class StoreList(RecordList):
    rule = "stock.view"
    queryset = Store.objects.all()
    table = StoreTable
    filterset = CodedFilters
    links = [(_("Add store"), "store-add")]


class StoreDetail(RecordDetail):
    rule = "stock.view"
    queryset = Store.objects.all()
    facts = ["is_active"]


class StoreEdit(RecordEdit):
    rule = "stock.change"
    queryset = Store.objects.all()
    form_class = StoreForm
    service = save_store


class SupplierList(RecordList):
    rule = "stock.view"
    queryset = Supplier.objects.all()
    table = SupplierTable
    filterset = CodedFilters
    links = [(_("Add supplier"), "supplier-add")]


class SupplierLookup(Lookup):
    rule = "stock.view"
    queryset = Supplier.objects.all()


class SupplierDetail(RecordDetail):
    rule = "stock.view"
    queryset = Supplier.objects.all()
    facts = ["email", "phone", "address", "is_active"]


class SupplierEdit(RecordEdit):
    rule = "stock.change"
    queryset = Supplier.objects.all()
    form_class = SupplierForm
    service = save_supplier


def _spares(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    more = link("part-list", component=component.code)
    return table_panel(_("Spare parts"), PartTable, PARTS.filter(component=component), more, exclude=["component"])


def _supplied(request: HttpRequest, supplier: Supplier) -> dict[str, Any] | None:
    more = link("part-list", supplier=supplier.code)
    return table_panel(_("Parts"), PartTable, PARTS.filter(supplier=supplier), more, exclude=["supplier"])


urlpatterns = [
    *record_routes("parts", "part", PartList, PartDetail, PartEdit),
    *record_routes("stores", "store", StoreList, StoreDetail, StoreEdit),
    *record_routes("suppliers", "supplier", SupplierList, SupplierDetail, SupplierEdit),
    path("parts/lookup/", PartLookup.as_view(), name="part-lookup"),
    path("suppliers/lookup/", SupplierLookup.as_view(), name="supplier-lookup"),
]
menu = [
    MenuItem("stock", _("Parts"), "part-list", 20),
    MenuItem("stock", _("Suppliers"), "supplier-list", 70),
    MenuItem("stock", _("Stores"), "store-list", 80),
]
buttons = [
    record_button(Part, _("Edit"), "part-edit", 60),
    record_button(Store, _("Edit"), "store-edit", 60),
    record_button(Supplier, _("Edit"), "supplier-edit", 60),
]
panels = [
    Panel(ComponentType, "common/table_panel.html", _spares, 60),
    Panel(Supplier, "common/table_panel.html", _supplied, 30),
]
