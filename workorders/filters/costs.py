import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet, YesNoFilter
from workorders.filters.orders import IdFilter, SubtreeFilter
from workorders.models.costs import CostLine


class CostFilter(FilterSet):
    search_fields = ("description", "order__number", "order__title")
    order = IdFilter("order_id")
    asset = SubtreeFilter("order__asset")
    worker = django_filters.CharFilter("worker__user__username", label=_("Worked by (user name)"))
    booked_from = django_filters.DateFilter("booked_on", "gte", label=_("From"))
    booked_until = django_filters.DateFilter("booked_on", "lte", label=_("Until"))
    counts = YesNoFilter("voided_at", "isnull", label=_("Counts (is not void)"))

    class Meta:
        model = CostLine
        fields = ["kind"]


class RateFilter(FilterSet):
    search_fields = ("member__user__username",)
