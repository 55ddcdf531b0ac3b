from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from rest_framework import mixins

from assets.filters.catalogue import BreakdownFilters, CatalogueFilters
from assets.models.catalogue import AssetModel, BreakdownItem, ComponentType
from assets.services.catalogue import remove_breakdown_item, save_breakdown_item, save_component, save_model
from tenants.api.base import CodeField, RecordSerializer, RecordViewSet


class AssetModelSerializer(RecordSerializer):
    class Meta:
        model = AssetModel
        fields = ["id", "code", "name", "created_at", "updated_at"]


class ComponentTypeSerializer(RecordSerializer):
    class Meta:
        model = ComponentType
        fields = ["id", "code", "name", "created_at", "updated_at"]


class ParentField(CodeField):
    """Written as the component of the parent item, which is unique within a model."""

    def get_attribute(self, instance: Any) -> Any:
        return instance.parent.component if instance.parent else None


class BreakdownItemSerializer(RecordSerializer):
    model = CodeField(queryset=AssetModel.objects.all())
    component = CodeField(queryset=ComponentType.objects.all())
    parent = ParentField(queryset=ComponentType.objects.all(), required=False, allow_null=True)  # type: ignore[assignment]

    class Meta:
        model = BreakdownItem
        fields = ["id", "model", "component", "parent", "quantity", "created_at", "updated_at"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if above := attrs.get("parent"):
            model = attrs.get("model") or getattr(self.instance, "model", None)
            attrs["parent"] = BreakdownItem.objects.filter(model=model, component=above).first()
            if attrs["parent"] is None:
                raise ValidationError({"parent": _("This model has no %(component)s.") % {"component": above.code}})
        return attrs


class AssetModelViewSet(RecordViewSet):
    """Asset models."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = AssetModel.objects.all()
    serializer_class = AssetModelSerializer
    filterset_class = CatalogueFilters
    service = staticmethod(save_model)


class ComponentTypeViewSet(RecordViewSet):
    """Component types."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = ComponentType.objects.all()
    serializer_class = ComponentTypeSerializer
    filterset_class = CatalogueFilters
    service = staticmethod(save_component)


class BreakdownItemViewSet(mixins.DestroyModelMixin, RecordViewSet):
    """The components of each model. Its units get the positions that they lack, and never lose one."""

    rule = "assets.view"
    write_rule = "assets.change"
    queryset = BreakdownItem.objects.select_related("model", "component", "parent__component")
    serializer_class = BreakdownItemSerializer
    filterset_class = BreakdownFilters
    service = staticmethod(save_breakdown_item)

    def perform_destroy(self, instance: BreakdownItem) -> None:
        remove_breakdown_item(instance)


routes = [
    ("asset-models", AssetModelViewSet, "assetmodel"),
    ("component-types", ComponentTypeViewSet, "componenttype"),
    ("breakdown-items", BreakdownItemViewSet, "breakdownitem"),
]
