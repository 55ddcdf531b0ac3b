import django_filters
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from common.filters import FilterSet, YesNoFilter
from reliability.filters.advice import ComponentFilter
from reliability.models.adopted import AdoptedModel
from reliability.models.lives import ImportedLife


class ImportedLifeFilter(FilterSet):
    search_fields = ("component__code", "component__name", "mode")
    component = ComponentFilter()
    failed = YesNoFilter(label=pgettext_lazy("a part", "Failed"))
    counts = YesNoFilter("voided_at", lookup_expr="isnull", label=_("Not void"))
    created_before = django_filters.DateFilter("created_at", lookup_expr="date__lt", label=_("Imported before"))

    class Meta:
        model = ImportedLife
        fields = ["mode"]


class AdoptedModelFilter(FilterSet):
    search_fields = ("component__code", "component__name", "mode", "source")
    component = ComponentFilter()

    class Meta:
        model = AdoptedModel
        fields = ["mode"]
