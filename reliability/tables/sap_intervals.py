import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table


class SapIntervalTable(Table):
    object = tables.Column(_("Equipment or functional location"))
    text = tables.Column(_("Maintenance plan text"), linkify=lambda record: record["plan"].get_absolute_url())
    task = tables.Column(_("Task"))
    basis = tables.Column(_("Scheduling"))
    cycle = FigureColumn(_("Cycle"), digits=9)
    unit = tables.Column(_("Unit"))
    counter = tables.Column(_("Counter on"))
    plan = tables.Column(_("Plan here"), accessor="plan__code", visible=False)
    accepted = tables.DateTimeColumn(verbose_name=_("Accepted"))
    warning = tables.Column(_("Warning"))

    class Meta(Table.Meta):
        orderable = False
        empty_text = _("No accepted interval is in force. Accept a suggestion that sets one, and it is listed here.")
