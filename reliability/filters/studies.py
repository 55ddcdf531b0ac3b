import django_filters
from django.utils.translation import gettext_lazy as _

from common.filters import FilterSet
from reliability.models.studies import Study
from reliability.studies.registry import kinds


def _kinds() -> list[tuple[str, str]]:
    return [(kind.name, str(kind.label)) for kind in kinds().values()]


class StudyFilter(FilterSet):
    search_fields = ("name",)
    kind = django_filters.ChoiceFilter(choices=_kinds, label=_("Kind"))

    class Meta:
        model = Study
        fields = ["kind"]
