import django_filters
from django.db.models import Q, QuerySet
from django.db.models.functions import TruncDate
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from workorders.filters.orders import SubtreeFilter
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
    asset = SubtreeFilter()
    kept = django_filters.ChoiceFilter(
        label=_("Compliance"),
        method="filter_kept",
        choices=[
            ("any", _("All that count")),
            ("on_time", _("Done on time")),
            ("late", _("Done late")),
            ("not_done", _("Missed, skipped or overdue")),
        ],
    )
    due_from = django_filters.DateFilter("due_at", "date__gte", label=_("Due from"))
    due_until = django_filters.DateFilter("due_at", "date__lte", label=_("Due until"))

    class Meta:
        model = Occurrence
        fields = ["outcome"]

    def filter_kept(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        """An occurrence counts once its day is over. A visit included in a larger one counts as that one."""
        raised, missed = Q(outcome=Occurrence.Outcome.RAISED), Q(outcome=Occurrence.Outcome.MISSED)
        counted = queryset.filter(raised | missed, due_at__date__lt=timezone.localdate())
        parts = {
            "on_time": raised & Q(order__completed_at__date__lte=TruncDate("due_at")),
            "late": raised & Q(order__completed_at__date__gt=TruncDate("due_at")),
            "not_done": missed | Q(order__completed_at=None),
        }
        return counted.filter(parts.get(value, Q()))
