from datetime import timedelta

import django_filters
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.filters import FilterSet
from common.forms import LookupInput
from workorders.models.orders import UNFINISHED, WorkOrder

SOON = timedelta(days=7)


def due_filter(when: str) -> Q:
    today = timezone.localdate()
    last_day = {"overdue": today - timedelta(days=1), "today": today, "week": today + SOON}.get(when)
    return Q(state__in=UNFINISHED) & (Q(due_on__lte=last_day) if last_day else Q())


class OrderFilter(FilterSet):
    search_fields = ("number", "title", "asset__code", "reference")
    due = django_filters.ChoiceFilter(
        label=_("Unfinished work"),
        method="filter_due",
        choices=[
            ("overdue", _("Overdue")),
            ("today", _("Due by today")),
            ("week", _("Due within a week")),
            ("any", _("All unfinished")),
        ],
    )
    asset = django_filters.CharFilter(
        label=_("Asset, with all below it"), method="filter_asset", widget=LookupInput("asset-lookup")
    )
    plan = django_filters.CharFilter("plan__code", label=_("Plan code"))
    due_from = django_filters.DateFilter("due_on", "gte", label=_("Due from"))
    due_until = django_filters.DateFilter("due_on", "lte", label=_("Due until"))

    class Meta:
        model = WorkOrder
        fields = ["due", "state", "type", "asset", "plan", "reference"]

    def filter_due(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        return queryset.filter(due_filter(value)).order_by("due_on", "number")

    def filter_asset(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        asset = Asset.objects.filter(code=value).first()
        return queryset.filter(asset.subtree("asset")) if asset else queryset.none()
