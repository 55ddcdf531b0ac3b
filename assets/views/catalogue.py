from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import Count
from django.http import HttpRequest
from django.urls import path
from django.utils.translation import gettext_lazy as _

from assets.filters.catalogue import CatalogueFilters
from assets.forms.catalogue import AssetModelForm, BreakdownItemForm, ComponentTypeForm, NewBreakdownItemForm
from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.services.catalogue import remove_breakdown_item, save_breakdown_item, save_component, save_model
from assets.tables.catalogue import AssetModelTable, ComponentTypeTable, UsedInTable
from assets.tables.tree import AssetTable
from common.extensions import Button, MenuItem, Panel, record_button
from common.links import link
from common.tables import table_panel
from common.text import fold
from common.views.lists import Lookup, RecordList
from common.views.records import FormPage, RecordDetail, RecordEdit
from common.views.routes import record_routes


class ModelList(RecordList):
    rule = "assets.view"
    queryset = AssetModel.objects.annotate(units=Count("assets")).order_by("code")
    table = AssetModelTable
    filterset = CatalogueFilters
    intro = _("A model's breakdown gives each of its units the same positions.")
    links = [(_("Add asset model"), "assetmodel-add")]


class ModelDetail(RecordDetail):
    rule = "assets.view"
    queryset = AssetModel.objects.all()


class ModelEdit(RecordEdit):
    rule = "assets.change"
    queryset = AssetModel.objects.all()
    form_class = AssetModelForm
    service = save_model


class ItemAdd(FormPage):
    rule = "assets.change"
    queryset = AssetModel.objects.all()
    form_class = NewBreakdownItemForm
    title = _("Add component")
    intro = _("Every unit of this model gets these positions.")

    def get_form_kwargs(self) -> dict[str, Any]:
        extra = {"instance": BreakdownItem(model=self.record), "initial": self.request.GET.dict()}
        return super().get_form_kwargs() | extra

    def perform(self, form: NewBreakdownItemForm) -> BreakdownItem:
        component = form.component_type()
        form.instance.component = component if component.pk else save_component(component)
        return save_breakdown_item(form.instance)


class ItemEdit(RecordEdit):
    rule = "assets.change"
    queryset = BreakdownItem.objects.all()
    form_class = BreakdownItemForm
    service = save_breakdown_item
    intro = _("Units get the positions that they lack. Those that they have are neither moved nor removed.")


class ItemRemove(FormPage):
    rule = "assets.change"
    queryset = BreakdownItem.objects.all()
    title = _("Remove from the breakdown")
    intro = _("New units will not get this component. Existing units keep their positions until you retire them.")
    submit = _("Remove")
    done = _("Removed.")

    def perform(self, form: Any) -> AssetModel:
        remove_breakdown_item(self.record)
        return self.record.model


class ComponentList(RecordList):
    rule = "assets.view"
    queryset = ComponentType.objects.annotate(position_count=Count("positions")).order_by("code")
    table = ComponentTypeTable
    filterset = CatalogueFilters
    intro = _("The positions of one type, across all units, share one life model.")
    links = [(_("Add component type"), "componenttype-add")]


class ComponentLookup(Lookup):
    rule = "assets.view"
    queryset = ComponentType.objects.all()

    def find(self, text: str) -> list[ComponentType]:
        # The catalogue is small, and SQLite cannot ignore accents.
        words = fold(text).split()
        found = [row for row in self.queryset.all() if all(word in fold(str(row)) for word in words)]
        return sorted(found, key=lambda row: fold(row.code) != fold(text))


class ComponentDetail(RecordDetail):
    rule = "assets.view"
    queryset = ComponentType.objects.all()


class ComponentEdit(RecordEdit):
    rule = "assets.change"
    queryset = ComponentType.objects.all()
    form_class = ComponentTypeForm
    service = save_component


def _breakdown(request: HttpRequest, model: AssetModel) -> dict[str, Any]:
    children: dict[int | None, list[BreakdownItem]] = defaultdict(list)
    for item in model.items.select_related("component"):
        children[item.parent_id].append(item)

    def nodes(parent_id: int | None, parents: int) -> Iterator[dict[str, Any]]:
        for item in children[parent_id]:
            total = parents * item.quantity
            yield {"item": item, "total": total, "children": list(nodes(item.pk, total))}

    return {"nodes": list(nodes(None, 1))}


def _units(request: HttpRequest, model: AssetModel) -> dict[str, Any] | None:
    rows = model.assets.select_related("parent", "model")
    return table_panel(_("Units"), AssetTable, rows, link("asset-list", model=model.code), exclude=["model", "level"])


def _used_in(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows = component.items.select_related("model", "parent__component")
    return table_panel(_("Used in"), UsedInTable, rows, shown=100)


def _positions(request: HttpRequest, component: ComponentType) -> dict[str, Any] | None:
    rows, more = component.positions.select_related("parent"), link("asset-list", component=component.code)
    return table_panel(_("Positions"), AssetTable, rows, more, exclude=["model", "level"])


urlpatterns = [
    *record_routes("models", "assetmodel", ModelList, ModelDetail, ModelEdit),
    path("models/<int:pk>/breakdown/add/", ItemAdd.as_view(), name="breakdownitem-add"),
    path("breakdown/<int:pk>/edit/", ItemEdit.as_view(), name="breakdownitem-edit"),
    path("breakdown/<int:pk>/remove/", ItemRemove.as_view(), name="breakdownitem-remove"),
    *record_routes("components", "componenttype", ComponentList, ComponentDetail, ComponentEdit),
    path("components/lookup/", ComponentLookup.as_view(), name="componenttype-lookup"),
]
menu = [
    MenuItem("assets", _("Asset models"), "assetmodel-list", 60),
    MenuItem("assets", _("Component types"), "componenttype-list", 61),
]
buttons = [
    Button(AssetModel, _("Add component"), lambda model: link("breakdownitem-add", model.pk), 10, primary=True),
    Button(AssetModel, _("Add unit"), lambda model: link("asset-add", model=model.pk), 20),
    record_button(AssetModel, _("Edit"), "assetmodel-edit", 60),
    record_button(ComponentType, _("Edit"), "componenttype-edit", 60),
]
panels = [
    Panel(AssetModel, "assets/breakdown_panel.html", _breakdown, 30),
    Panel(AssetModel, "common/table_panel.html", _units, 35),
    Panel(ComponentType, "common/table_panel.html", _used_in, 60),
    Panel(ComponentType, "common/table_panel.html", _positions, 61),
]
