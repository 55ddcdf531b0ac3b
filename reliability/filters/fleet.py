import django_filters
from django.utils.translation import gettext_lazy as _

from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.catalogue import AssetModel
from common.filters import FilterSet


class ScenarioFilter(FilterSet):
    search_fields = ("name", "description")
    asset = SubtreeFilter()
    component = ComponentFilter("actions__component")


class ActionFilter(FilterSet):
    search_fields = ("description", "component__code", "component__name")
    scenario = django_filters.NumberFilter("scenario_id", label=_("Scenario"), max_value=2**62)
    component = ComponentFilter()


class RamSettingsFilter(FilterSet):
    search_fields = ("asset__search_text",)
    asset = SubtreeFilter()


class DiagramFilter(FilterSet):
    search_fields = ("name", "description", "model__code")
    model = django_filters.ModelChoiceFilter(
        queryset=AssetModel.objects.all(), to_field_name="code", label=_("Asset model")
    )


class BlockFilter(FilterSet):
    search_fields = ("name", "component__code", "component__name")
    diagram = django_filters.NumberFilter("diagram_id", label=_("Block diagram"), max_value=2**62)
    component = ComponentFilter()
