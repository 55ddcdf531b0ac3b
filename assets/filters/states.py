from datetime import date, datetime, time, timedelta

import django_filters
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.filters.tree import SubtreeFilter
from assets.models.states import StateClass
from common.filters import FilterSet, YesNoFilter
from common.validation import EARLIEST, LATEST


def day_start(day: date, later: int = 0) -> datetime:
    """In the organisation's zone, `later` days on."""
    day = min(max(day, EARLIEST.date()), LATEST.date())
    return timezone.make_aware(datetime.combine(day + timedelta(later), time.min))


class StateFilters(FilterSet):
    search_fields = ("code", "name")
    state_class = django_filters.ChoiceFilter(choices=StateClass.choices, label=_("Class"))
    unclassed = YesNoFilter(method="by_unclassed", label=_("Has no class"))

    def by_unclassed(self, queryset: QuerySet, name: str, wanted: bool) -> QuerySet:
        return queryset.filter(state_class="") if wanted else queryset.exclude(state_class="")


class EntryFilters(FilterSet):
    """Days are compared as times, which the index can answer."""

    search_fields = ("asset__code", "state__code", "state__name")
    first = ("asset", "state", "state_class", "since", "until")
    updated_since = None
    asset = SubtreeFilter()
    state = django_filters.CharFilter("state__code", label=_("State"))
    state_class = django_filters.ChoiceFilter("state__state_class", choices=StateClass.choices, label=_("Class"))
    since = django_filters.DateFilter(method="by_day", label=_("From"))
    until = django_filters.DateFilter(method="by_day", label=_("Until"))

    def by_day(self, queryset: QuerySet, name: str, day: date) -> QuerySet:
        return (
            queryset.filter(time__gte=day_start(day))
            if name == "since"
            else queryset.filter(time__lt=day_start(day, 1))
        )
