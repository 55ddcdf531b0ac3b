from datetime import timedelta
from typing import Any

import django_filters
from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.choices import CallableChoiceIterator
from django.utils.translation import gettext_lazy as _

from assets.models.tree import Asset
from common.filters import FilterSet, YesNoFilter
from common.forms import LookupInput
from tenants.models.members import Member, Role
from tenants.scoping import current_actor, in_scope
from workorders.models.orders import PLANNED, UNFINISHED, WorkOrder

SOON = timedelta(days=7)
UNASSIGNED = ~Exists(WorkOrder.assignees.through.objects.filter(workorder=OuterRef("pk")))


def due_filter(when: str) -> Q:
    today = timezone.localdate()
    last_day = {"overdue": today - timedelta(days=1), "today": today, "week": today + SOON}.get(when)
    return Q(state__in=UNFINISHED) & (Q(due_on__lte=last_day) if last_day else Q())


class SubtreeFilter(django_filters.CharFilter):
    def __init__(self, field_name: str = "asset") -> None:
        super().__init__(field_name, label=_("Asset, with all below it"), widget=LookupInput("asset-lookup"))

    def filter(self, queryset: QuerySet, value: str) -> QuerySet:
        if not value:
            return queryset
        asset = Asset.objects.filter(code=value).first()
        return queryset.filter(asset.subtree(self.field_name)) if asset else queryset.none()


class IdFilter(django_filters.NumberFilter):
    """For links and the API. The page keeps it, unseen."""

    def __init__(self, field_name: str) -> None:
        super().__init__(field_name, min_value=1, max_value=2**63 - 1, decimal_places=0, widget=forms.HiddenInput)


def _people() -> list[tuple[str, Any]]:
    members = Member.objects.filter(Q(is_active=True) & ~Q(role=Role.VIEWER)).select_related("user")
    named = [(each.user.username, str(each)) for each in members] if in_scope() else []
    return [("", "---------"), ("@me", _("Me")), ("-", _("Nobody")), *named]


class OrderFilter(FilterSet):
    search_fields = ("number", "title", "description", "asset__search_text", "reference")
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
    asset = SubtreeFilter()
    assignee = django_filters.CharFilter(
        label=_("Assigned to"), method="filter_assignee", widget=forms.Select(choices=CallableChoiceIterator(_people))
    )
    work = django_filters.ChoiceFilter(
        label=_("Kind of work"),
        method="filter_work",
        choices=[
            ("planned", _("Planned: preventive and inspection")),
            ("corrective", _("Corrective")),
            ("maintenance", _("Planned and corrective")),
            ("other", _("Improvement, accident and vandalism")),
        ],
    )
    failure = IdFilter("failure_id")
    plan = django_filters.CharFilter("plan__code", label=_("Plan code"))
    due_from = django_filters.DateFilter("due_on", "gte", label=_("Due from"))
    due_until = django_filters.DateFilter("due_on", "lte", label=_("Due until"))
    scheduled_from = django_filters.DateFilter("scheduled_on", "gte", label=_("Scheduled from"))
    scheduled_until = django_filters.DateFilter("scheduled_on", "lte", label=_("Scheduled until"))
    completed_from = django_filters.DateFilter("completed_at", "date__gte", label=_("Completed from"))
    completed_until = django_filters.DateFilter("completed_at", "date__lte", label=_("Completed until"))
    signed_off = YesNoFilter("signed_off_at", "isnull", exclude=True, label=_("Signed off"))
    estimated = YesNoFilter("estimated_hours", "isnull", exclude=True, label=_("Has an estimate"))
    costed = YesNoFilter("total_cost", "isnull", exclude=True, label=_("Has a cost"))

    class Meta:
        model = WorkOrder
        fields = ["due", "state", "type", "priority", "assignee", "asset", "plan", "reference"]

    def filter_due(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        return queryset.filter(due_filter(value)).order_by("due_on", "number")

    def filter_assignee(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        if value == "-":
            return queryset.filter(UNASSIGNED)
        username = getattr(current_actor(), "username", "") if value == "@me" else value
        return queryset.filter(assignees__user__username=username)

    def filter_work(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        planned, corrective = Q(type__in=PLANNED), Q(type=WorkOrder.Type.CORRECTIVE)
        kinds = {"planned": planned, "corrective": corrective, "maintenance": planned | corrective}
        return queryset.filter(kinds.get(value, ~kinds["maintenance"]))
