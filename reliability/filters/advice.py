import django_filters
from django.db.models import QuerySet
from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _

from assets.filters.tree import ComponentFilter, SubtreeFilter
from assets.models.tree import Level
from common.filters import FilterSet, YesNoFilter
from reliability.models.results import AssetResult, ComponentResult
from reliability.models.settings import ChangesAnswer, ComponentPolicy, UnitPolicy
from reliability.models.suggestions import Suggestion, in_state


class ResultFilter(FilterSet):
    updated_since = django_filters.IsoDateTimeFilter("computed_at", lookup_expr="gte", label=_("Changed since"))


class UnitResultFilter(ResultFilter):
    search_fields = ("asset__search_text",)
    within = SubtreeFilter(label=_("Within"))

    class Meta:
        model = AssetResult
        fields = ["trend", "advice"]


class AssetResultFilter(UnitResultFilter):
    code = django_filters.CharFilter("asset__code")
    level = django_filters.ChoiceFilter("asset__level", choices=Level.choices)
    component = ComponentFilter("asset__component")
    alert = YesNoFilter()


class ComponentResultFilter(ResultFilter):
    search_fields = ("component__code", "component__name", "mode")
    code = django_filters.CharFilter("component__code", label=_("Component code"))
    rows = django_filters.ChoiceFilter(
        method="of_modes", label=_("Rows"), choices=[("parts", _("All modes together")), ("modes", _("Single modes"))]
    )

    class Meta:
        model = ComponentResult
        fields = ["advice"]

    def of_modes(self, queryset: QuerySet, name: str, value: str) -> QuerySet:
        return queryset.filter(mode="") if value == "parts" else queryset.exclude(mode="")


class SuggestionFilter(FilterSet):
    search_fields = ("component__code", "component__name", "asset__search_text")
    state = django_filters.ChoiceFilter(method="of_state", choices=Suggestion.State.choices, label=_("State"))
    component = ComponentFilter()
    asset = SubtreeFilter()

    class Meta:
        model = Suggestion
        fields = ["kind"]

    def of_state(self, queryset: QuerySet, name: str, state: str) -> QuerySet:
        return queryset.filter(in_state(state))


class InboxFilter(SuggestionFilter):
    """The page's tabs choose the state, which a search has to keep."""

    state = django_filters.CharFilter(method="of_state", widget=HiddenInput)


class ComponentPolicyFilter(FilterSet):
    search_fields = ("component__code", "component__name", "mode")
    component = ComponentFilter()

    class Meta:
        model = ComponentPolicy
        fields = ["mode"]


class ChangesAnswerFilter(FilterSet):
    search_fields = ("component__code", "component__name")
    component = ComponentFilter()

    class Meta:
        model = ChangesAnswer
        fields = ["component"]


class UnitPolicyFilter(FilterSet):
    search_fields = ("asset__search_text",)
    asset = SubtreeFilter()

    class Meta:
        model = UnitPolicy
        fields = ["asset"]
