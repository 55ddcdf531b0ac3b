from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from assets.filters.history import EventFilters
from assets.filters.tree import ComponentFilter, SubtreeFilter
from common.filters import FilterSet, YesNoFilter
from common.text import fold
from workorders.models.failures import COUNTED, Failure, FailureCode
from workorders.services.codes import with_subcodes
from workorders.services.failures import known_modes


class FailureFilters(EventFilters):
    search_fields = (
        "asset__search_text",
        "component__name",
        "mode",
        "cause",
        "description",
        "reference",
    )
    first = ("asset", "component", "failure_code", "mode", "since", "until", "counted", "open")
    asset = SubtreeFilter()
    component = ComponentFilter()
    failure_code = django_filters.ModelChoiceFilter(
        queryset=FailureCode.objects.all(), to_field_name="code", method="by_code", label=_("Failure code or group")
    )
    mode = django_filters.CharFilter(method="by_mode", label=_("Failure mode"))
    counted = YesNoFilter(method="by_counted", label=_("Counts as a failure"))
    open = YesNoFilter(method="by_open", label=_("Still down"))
    action = django_filters.ChoiceFilter(choices=Failure.Action.choices, label=_("What was done"))
    reference = django_filters.CharFilter(label=_("Reference"))

    def by_code(self, queryset: QuerySet, name: str, code: FailureCode) -> QuerySet:
        return queryset.filter(failure_code__in=with_subcodes(code))

    def by_mode(self, queryset: QuerySet, name: str, mode: str) -> QuerySet:
        return queryset.filter(mode=known_modes().get(fold(mode), mode))

    def by_counted(self, queryset: QuerySet, name: str, wanted: Any) -> QuerySet:
        return queryset.filter(COUNTED if wanted else ~COUNTED)

    def by_open(self, queryset: QuerySet, name: str, wanted: Any) -> QuerySet:
        down = Q(is_open=True, voided_at=None)
        return queryset.filter(down if wanted else ~down)


class FailureCodeFilters(FilterSet):
    search_fields = ("code", "name", "name_pt")
    counted = YesNoFilter(label=_("Counts as a failure"))
    is_active = YesNoFilter(label=_("Offered on the failure form"))
