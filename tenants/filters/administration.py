from typing import Any

import django_filters
from django import forms
from django.apps import apps
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet, YesNoFilter
from tenants.models.changes import Change
from tenants.models.custom import CustomField
from tenants.models.members import Role


def record_types() -> dict[str, str]:
    return {model._meta.label_lower: capfirst(str(model._meta.verbose_name)) for model in apps.get_models()}


def _changed_types() -> list[Any]:
    names, used = record_types(), Change.objects.order_by().values_list("record_type", flat=True).distinct()
    return [("", "—"), *sorted(((each, names.get(each, each)) for each in used), key=lambda choice: choice[1])]


class TypeSelect(forms.Select):
    def get_context(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        self.choices = _changed_types()
        return super().get_context(*args, **kwargs)


class ChangeFilters(FilterSet):
    search_fields = ("record_name", "note", "user__username")
    record_type = django_filters.CharFilter(label=_("Kind of record"), widget=TypeSelect)
    record_id = django_filters.NumberFilter(min_value=0, max_value=2**62, decimal_places=0, widget=forms.HiddenInput)
    user = django_filters.CharFilter("user__username", lookup_expr="iexact", label=_("User name"))
    action = django_filters.ChoiceFilter(choices=Change.Action.choices, label=_("Action"))
    since = django_filters.DateFilter("time", lookup_expr="date__gte", label=_("From"))
    until = django_filters.DateFilter("time", lookup_expr="date__lte", label=_("Until"))
    updated_since = django_filters.IsoDateTimeFilter("time", lookup_expr="gte")


class MemberFilters(FilterSet):
    search_fields = ("user__username", "user__first_name", "user__last_name")
    role = django_filters.ChoiceFilter(choices=Role.choices, label=_("Role"))


class InvitationFilters(FilterSet):
    search_fields = ("email",)


class CustomFieldFilters(FilterSet):
    search_fields = ("label", "key")
    subject = django_filters.ChoiceFilter(choices=CustomField.Subject.choices, label=_("For"))


class NoticeFilters(FilterSet):
    search_fields = ("parameters",)
    unread = YesNoFilter("read_at", lookup_expr="isnull", label=_("Unread"))
