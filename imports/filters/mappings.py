import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from imports.forms.runs import kind_choices
from imports.models.mappings import SavedMapping


class MappingFilter(FilterSet):
    search_fields = ("name",)
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=kind_choices)

    class Meta:
        model = SavedMapping
        fields = ["kind"]
