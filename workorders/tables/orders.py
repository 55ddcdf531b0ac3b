from datetime import date

import django_tables2 as tables
from django.utils.formats import date_format
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from common.tables import Table
from workorders.models.orders import WorkOrder


class OrderTable(Table):
    number = tables.Column(_("Order"), linkify=True)
    asset = tables.Column(_("Asset"), accessor="asset__code", linkify=lambda record: record.asset.get_absolute_url())
    type = tables.Column(_("Type"))
    state = tables.Column(_("State"))
    due_on = tables.Column(_("Due"))
    completed_at = tables.DateTimeColumn(verbose_name=_("Completed"))

    class Meta(Table.Meta):
        empty_text = _("No work orders.")

    def render_number(self, record: WorkOrder) -> str:
        return str(record)

    def render_due_on(self, value: date, record: WorkOrder) -> str:
        if not record.is_overdue:
            return date_format(value)
        return format_html('<span>{} <b class="badge text-bg-danger">{}</b></span>', date_format(value), _("Overdue"))


class StateChangeTable(Table):
    state = tables.Column(_("State"))
    time = tables.DateTimeColumn(verbose_name=_("Time"))
    reason = tables.Column(_("Reason"))
    user = tables.Column(_("By"))

    class Meta(Table.Meta):
        orderable = False
