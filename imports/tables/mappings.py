import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import Table
from imports.tables.runs import kind_label


class MappingTable(Table):
    name = tables.Column(_("Name"), linkify=True)
    kind = tables.Column(_("Kind"))
    updated_at = tables.DateTimeColumn(verbose_name=_("Changed"), short=False)

    class Meta(Table.Meta):
        empty_text = _("No mapping has been saved yet. One is saved when you correct the mapping of a file.")

    def render_kind(self, value: str) -> str:
        return kind_label(value)
