import django_filters
from django import forms

from assets.filters.tree import ComponentFilter
from common.filters import FilterSet


class CatalogueFilters(FilterSet):
    search_fields = ("code", "name")
    code = django_filters.CharFilter(widget=forms.HiddenInput)


class BreakdownFilters(FilterSet):
    search_fields = ("component__code", "component__name")
    model = django_filters.CharFilter("model__code")
    component = ComponentFilter()
