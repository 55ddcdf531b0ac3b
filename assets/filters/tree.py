from typing import Any

import django_filters
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from assets.models.catalogue import AssetModel, ComponentType
from assets.models.tree import Asset, Level
from common.filters import CodeFilter, FilterSet, YesNoFilter


class SubtreeFilter(CodeFilter):
    """Rows of an asset and of all below it. `through` leads from the row to its asset."""

    def __init__(self, through: str = "asset", **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Asset, with all below it"))
        super().__init__(queryset=Asset.objects.all(), lookup="asset-lookup", **kwargs)
        self.through = through

    def filter(self, queryset: QuerySet, value: Asset | None) -> QuerySet:
        return queryset.filter(value.subtree(self.through)) if value else queryset


class ComponentFilter(CodeFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        kwargs.setdefault("label", _("Component"))
        super().__init__(*args, queryset=ComponentType.objects.all(), lookup="componenttype-lookup", **kwargs)


class AssetFilters(FilterSet):
    search_fields = ("search_text",)
    code = django_filters.CharFilter(label=_("Exact code"))
    within = SubtreeFilter("", label=_("Within"))
    parent = CodeFilter(queryset=Asset.objects.all(), lookup="asset-lookup", label=_("Directly below"))
    level = django_filters.ChoiceFilter(choices=Level.choices, label=_("Level"))
    model = django_filters.ModelChoiceFilter(
        queryset=AssetModel.objects.all(), to_field_name="code", label=_("Asset model")
    )
    component = ComponentFilter()
    retired = YesNoFilter("retired_at", lookup_expr="isnull", exclude=True, label=_("Retired"))
