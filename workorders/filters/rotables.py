import django_filters
from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from assets.filters.history import EventFilters
from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.rotables import Movement, Rotable
from assets.models.tree import Asset
from assets.services.rotables import IN_STORE
from common.filters import CodeFilter, FilterSet, YesNoFilter
from workorders.rotable_ages import limit_warnings

STATES = {"fitted": _("Fitted"), "store": _("In the store"), "scrapped": _("Scrapped")}


class RotableFilters(FilterSet):
    """For rotables `with_location`."""

    search_fields = ("serial", "component__code", "component__name", "supplier")
    serial = django_filters.CharFilter(label=_("Exact serial number"))
    component = ComponentFilter()
    state = django_filters.ChoiceFilter(choices=list(STATES.items()), method="in_state", label=_("Where"))
    asset = CodeFilter(queryset=Asset.objects.all(), lookup="asset-lookup", method="fitted_in", label=_("Fitted in"))
    warning = YesNoFilter(method="warned", label=_("Near or past its life limit"))
    warranty = YesNoFilter(method="under_warranty", label=_("Under warranty"))

    def in_state(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        if value == "store":
            return queryset.filter(IN_STORE)
        return queryset.filter(last_action="install" if value == "fitted" else "scrap")

    def fitted_in(self, queryset: QuerySet, name: str, value: Asset) -> QuerySet:
        return queryset.filter(fitted_in(value))

    def warned(self, queryset: QuerySet, name: str, value: bool) -> QuerySet:
        warned = Q(pk__in=[each.rotable.pk for each in limit_warnings()])
        return queryset.filter(warned if value else ~warned)

    def under_warranty(self, queryset: QuerySet, name: str, value: bool) -> QuerySet:
        covered = Q(warranty_end__gte=timezone.localdate())
        return queryset.filter(covered if value else ~covered)


def fitted_in(asset: Asset) -> Q:
    return Q(last_action="install") & (Q(last_position=asset.pk) | Q(last_path__startswith=asset.child_path))


class MovementFilters(EventFilters):
    search_fields = ("rotable__serial", "position__code", "reason", "reference")
    first = ("asset", "component", "action", "planned", "since", "until")
    asset = SubtreeFilter("position")
    component = ComponentFilter("rotable__component")
    action = django_filters.ChoiceFilter(choices=Movement.Action.choices, label=_("Action"))
    planned = YesNoFilter(label=_("Planned"))
    rotable = django_filters.ModelChoiceFilter(queryset=Rotable.objects.all(), widget=forms.HiddenInput)
