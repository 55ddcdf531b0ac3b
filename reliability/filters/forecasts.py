from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.catalogue import ComponentType
from common.filters import FilterSet
from reliability.forecasts import at_risk, spares
from reliability.models.results import AssetResult
from reliability.models.suggestions import Suggestion

LONGEST = 3660
SERVICE_LEVELS = {"min_value": 0.5, "max_value": 0.99}


@extend_schema_field(float)
class Option(django_filters.Filter):
    """A figure that the rows are worked out with. It leaves none out."""

    field_class: Any = forms.FloatField

    def filter(self, queryset: QuerySet, value: Any) -> QuerySet:
        return queryset


@extend_schema_field(int)
class Days(Option):
    field_class = forms.IntegerField

    def __init__(self, usual: int) -> None:
        super().__init__(label=_("Days ahead"), min_value=1, max_value=LONGEST, initial=usual)


class ForecastFilter(FilterSet):
    updated_since = None

    def options(self) -> dict[str, Any]:
        """Each option as given, or else its usual value."""
        self.is_valid()
        given, options = getattr(self.form, "cleaned_data", {}), self.filters.items()
        return {name: given.get(name) or each.extra["initial"] for name, each in options if isinstance(each, Option)}


class AtRiskFilter(ForecastFilter):
    search_fields = ("asset__search_text",)
    days = Days(at_risk.DAYS)
    within = SubtreeFilter(label=_("Within"))
    component = ComponentFilter("asset__component")

    class Meta:
        model = AssetResult
        fields: list[str] = []


class SparesFilter(ForecastFilter):
    search_fields = ("code", "name", "parts__code", "parts__name")
    days = Days(spares.DAYS)
    service_level = Option(
        label=_("Service level"),
        help_text=_("The chance of not running out during a lead time, from 0.5 to 0.99."),
        initial=spares.SERVICE_LEVEL,
        **SERVICE_LEVELS,
    )

    class Meta:
        model = ComponentType
        fields: list[str] = []

    def search(self, queryset: QuerySet, name: str, value: Any) -> QuerySet:
        return super().search(queryset, name, value).distinct()


class OutcomeFilter(ForecastFilter):
    search_fields = ("component__code", "component__name", "asset__search_text", "model__code", "model__name")
    component = ComponentFilter()
    asset = SubtreeFilter()

    class Meta:
        model = Suggestion
        fields = ["kind"]
