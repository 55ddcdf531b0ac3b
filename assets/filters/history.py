"""Filters of what happens to assets: meters and their readings, periods and replacements."""

import django_filters
from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.meters import Meter, Reading
from assets.models.periods import OutOfService
from common.filters import FilterSet, YesNoFilter


class VoidableFilters(FilterSet):
    first: tuple[str, ...] = ("asset", "component", "kind", "since", "until")
    void = YesNoFilter("voided_at", lookup_expr="isnull", exclude=True, label=pgettext_lazy("state", "Void"))


class EventFilters(VoidableFilters):
    """For records with a `time`. Both days are included, and are the organisation's."""

    since = django_filters.DateFilter("time", lookup_expr="date__gte", label=_("From"))
    until = django_filters.DateFilter("time", lookup_expr="date__lte", label=_("Until"))


class MeterFilters(FilterSet):
    search_fields = ("asset__search_text", "unit")
    asset = SubtreeFilter()
    stale = YesNoFilter("stale", label=_("Stale"))


class ReadingFilters(EventFilters):
    search_fields = ("meter__asset__search_text", "reference")
    asset = SubtreeFilter("meter__asset")
    meter = django_filters.ModelChoiceFilter(queryset=Meter.objects.all(), widget=forms.HiddenInput)
    held = YesNoFilter(method="only_held", label=_("Held for review"))
    kind = django_filters.ChoiceFilter(choices=Reading.Kind.choices, label=_("Kind"))

    def only_held(self, queryset: QuerySet, name: str, value: bool) -> QuerySet:
        return queryset.exclude(held_reason="") if value else queryset.filter(held_reason="")


class PeriodFilters(VoidableFilters):
    search_fields = ("asset__search_text", "reason")
    asset = SubtreeFilter()
    kind = django_filters.ChoiceFilter(choices=OutOfService.Kind.choices, label=_("Kind"))
    ongoing = YesNoFilter("end", lookup_expr="isnull", label=_("Has no end yet"))


class RenewalFilters(EventFilters):
    search_fields = ("asset__search_text", "reason", "reference")
    asset = SubtreeFilter()
    component = ComponentFilter("asset__component")
