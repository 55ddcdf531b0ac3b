import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from imports.forms.runs import kind_choices
from imports.models.runs import ImportRun


class ImportFilter(FilterSet):
    search_fields = ("file_name", "sheet")
    kind = django_filters.ChoiceFilter(label=_("Kind"), choices=kind_choices)

    class Meta:
        model = ImportRun
        fields = ["kind", "state", "dry_run"]
