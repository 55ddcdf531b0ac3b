import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from workorders.filters.orders import IdFilter, SubtreeFilter
from workorders.models.checklists import Checklist, OrderStep


class ChecklistFilter(FilterSet):
    search_fields = ("code", "name")

    class Meta:
        model = Checklist
        fields = ["code"]


class ChecklistStepFilter(FilterSet):
    search_fields = ("section", "text")
    checklist = django_filters.CharFilter("checklist__code", label=_("Checklist code"))


class OrderStepFilter(ChecklistStepFilter):
    order = IdFilter("order_id")
    asset = SubtreeFilter("order__asset")

    class Meta:
        model = OrderStep
        fields = ["result", "kind"]
