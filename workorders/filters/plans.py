import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from workorders.models.orders import Occurrence
from workorders.models.plans import Plan


class PlanFilter(FilterSet):
    search_fields = ("code", "name", "asset__code", "model__code", "component__code")
    asset = django_filters.CharFilter("asset__code", label=_("Asset code"))
    model = django_filters.CharFilter("model__code", label=_("Model code"))
    component = django_filters.CharFilter("component__code", label=_("Component type code"))

    class Meta:
        model = Plan
        fields = ["kind", "is_active", "code"]


class OccurrenceFilter(FilterSet):
    search_fields = ("plan__code", "plan__name", "asset__code")
    updated_since = None
    plan = django_filters.CharFilter("plan__code", label=_("Plan code"))
    asset = django_filters.CharFilter("asset__code", label=_("Asset code"))

    class Meta:
        model = Occurrence
        fields = ["outcome"]
