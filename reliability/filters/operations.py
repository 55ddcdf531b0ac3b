"""Filters of rate tables, RCM lines, cause analyses, shift records and life-cycle costs."""

import django_filters
from django.utils.translation import gettext_lazy as _

from assets.filters.history import EventFilters
from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.catalogue import AssetModel
from common.filters import FilterSet
from reliability.models.causes import Cause
from reliability.models.rcm import RcmLine


class RateTableFilters(FilterSet):
    search_fields = ("name", "source")


class RcmLineFilters(FilterSet):
    search_fields = ("function", "mode", "effect", "task_description", "component__code", "component__name")
    model = django_filters.ModelChoiceFilter(
        queryset=AssetModel.objects.all(), to_field_name="code", label=_("Asset model")
    )
    component = ComponentFilter()
    consequence = django_filters.ChoiceFilter(choices=RcmLine.Consequence.choices, label=_("Consequence"))
    task = django_filters.ChoiceFilter(choices=RcmLine.Task.choices, label=_("Task"))


class CauseAnalysisFilters(FilterSet):
    search_fields = ("problem", "conclusion", "failure__asset__code")
    asset = SubtreeFilter("failure__asset")
    component = ComponentFilter("failure__component")


class CauseFilters(FilterSet):
    search_fields = ("text", "evidence", "analysis__problem")
    analysis = django_filters.NumberFilter(label=_("Number of the analysis"), max_value=2**62, decimal_places=0)
    asset = SubtreeFilter("analysis__failure__asset")
    category = django_filters.ChoiceFilter(choices=Cause.Category.choices, label=_("Group"))
    verdict = django_filters.ChoiceFilter(choices=Cause.Verdict.choices, label=_("Verdict"))


class FollowUpFilters(FilterSet):
    search_fields = ("order__title", "cause__text", "analysis__problem")
    analysis = django_filters.NumberFilter(label=_("Number of the analysis"), max_value=2**62, decimal_places=0)
    asset = SubtreeFilter("order__asset")


class ShiftFilters(EventFilters):
    search_fields = ("asset__search_text", "shift", "product")
    asset = SubtreeFilter()
    shift = django_filters.CharFilter(lookup_expr="iexact", label=_("Shift"))
    product = django_filters.CharFilter(lookup_expr="iexact", label=_("Product"))


class LifeCycleFilters(FilterSet):
    search_fields = ("asset__search_text",)
    asset = SubtreeFilter()
