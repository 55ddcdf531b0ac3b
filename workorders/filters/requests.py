from common.filters import FilterSet
from workorders.filters.orders import SubtreeFilter
from workorders.models.requests import WorkRequest


class RequestFilter(FilterSet):
    search_fields = ("title", "description", "asset__code")
    asset = SubtreeFilter()

    class Meta:
        model = WorkRequest
        fields = ["state", "priority", "asset"]
