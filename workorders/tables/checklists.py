import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from common.tables import FigureColumn, Table


class ChecklistTable(Table):
    code = tables.Column(_("Code"), linkify=True)
    name = tables.Column(_("Name"))
    step_count = FigureColumn(_("Steps"))


class ResultTable(Table):
    text = tables.Column(_("Step"), linkify=True)
    order = tables.Column(_("Order"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="order__asset__code")
    result = tables.Column(_("Result"))
    value = FigureColumn(_("Measured"), digits=9)
    unit = tables.Column(_("Unit"))
    note = tables.Column(_("Note"))
    recorded_at = tables.DateTimeColumn(verbose_name=_("Recorded"))
    follow_up = tables.Column(_("Follow-up work"), linkify=True)
