import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import Table
from reliability.models.studies import Study
from reliability.studies.registry import label_of


class StudyTable(Table):
    name = tables.Column(linkify=True, verbose_name=_("Name"))
    kind = tables.Column(verbose_name=_("Kind"))
    state = tables.Column(verbose_name=_("State"), orderable=False)
    computed_at = tables.DateTimeColumn(verbose_name=_("Computed"))
    user = tables.Column(verbose_name=_("Run by"))

    class Meta(Table.Meta):
        empty_text = _("No study has been run yet. A planner starts one with “New study”.")

    def render_kind(self, value: str) -> str:
        return label_of(value)

    def render_state(self, value: Study.State) -> str:
        return str(value.label)
